"""The beam decoder against exhaustive search."""

from itertools import product

import numpy as np
import pytest

from asrnorm.hmm import decoder as decoder_module
from asrnorm.hmm.decoder import BeamDecoder, Weights
from asrnorm.hmm.language.estimate import estimate_ngram
from asrnorm.hmm.language.grammar import word_grammar
from asrnorm.hmm.settings import DecodeSettings
from tests.toys import DICTIONARY, LEXICON, brute_force, random_model

WORDS = tuple(LEXICON)
FRAMES = 14
WEIGHTS = Weights(2.0, 1.5)


def language(rng, kind):
    if isinstance(kind, str):
        return word_grammar(WORDS, loop=kind == "loop")
    # So little text that most n-grams back off.
    sentences = [WORDS, *(tuple(rng.choice(WORDS, rng.integers(1, 4)).tolist()) for _ in range(4))]
    return estimate_ngram(sentences, order=kind).compile(WORDS)


def task(seed, kind, splits=25):
    rng = np.random.default_rng(seed)
    model, lm = random_model(rng, splits=splits), language(rng, kind)
    scores = rng.normal(-5, 4, (FRAMES, model.tying.pdf_count)).astype(np.float32)
    strings = [words for length in range(FRAMES // 3 + 1) for words in product(WORDS, repeat=length)]
    truth = {words: (brute_force(words, model, scores), lm.sentence_logp(words)) for words in strings}
    return model, lm, scores, {words: parts for words, parts in truth.items() if sum(parts) > -np.inf}


def ranked(truth, weights):
    totals = (a + weights.lm_weight * lm - weights.word_penalty * len(words) for words, (a, lm) in truth.items())
    return sorted(totals, reverse=True)


@pytest.fixture(params=["unpruned", "wide beam"])
def settings(request, monkeypatch):
    monkeypatch.setattr(decoder_module, "_EXACT_TOKENS", np.inf if request.param == "unpruned" else 0)
    return DecodeSettings(beam=1e4)


@pytest.mark.parametrize("kind", ["one-word", "loop", 1, 2, 3])
@pytest.mark.parametrize(("seed", "splits"), [(0, 0), (1, 10), (2, 25), (3, 60)])
def test_the_best_and_the_n_best_equal_exhaustive_search(seed, splits, kind, settings):
    model, lm, scores, truth = task(seed, kind, splits)
    decoder = BeamDecoder(model, DICTIONARY, lm, settings)
    for count in (1, 10, 100):
        found = decoder.n_best(scores, WEIGHTS, count)
        assert len({each.words for each in found}) == len(found)
        assert [WEIGHTS.total(each) for each in found] == pytest.approx(ranked(truth, WEIGHTS)[:count])
        for each in found:
            assert (each.acoustic, each.language) == pytest.approx(truth[each.words])
    (best,) = decoder.decode(scores, [WEIGHTS])
    assert WEIGHTS.total(best) == pytest.approx(ranked(truth, WEIGHTS)[0])
    assert best.acoustic == pytest.approx(truth[best.words][0])


def test_one_search_answers_for_other_weights(settings):
    model, lm, scores, truth = task(4, 2)
    candidates = [WEIGHTS, Weights(0.1, -30.0), Weights(20.0, 0.0), Weights(1.0, 50.0)]
    found = BeamDecoder(model, DICTIONARY, lm, settings).decode(scores, candidates)
    assert len({each.words for each in found}) > 1
    for weights, each in zip(candidates, found, strict=True):
        assert weights.total(each) == pytest.approx(ranked(truth, weights)[0])


@pytest.mark.parametrize("narrow", [DecodeSettings(beam=15), DecodeSettings(max_active=20)])
def test_a_pruned_search_gives_a_real_path(narrow, monkeypatch):
    monkeypatch.setattr(decoder_module, "_EXACT_TOKENS", 0)
    model, lm, scores, truth = task(5, 2)
    found = BeamDecoder(model, DICTIONARY, lm, narrow).n_best(scores, WEIGHTS, 100)
    assert 0 < len(found) < len(truth)
    assert all(each.acoustic <= truth[each.words][0] + 1e-6 for each in found)


@pytest.mark.parametrize("frames", [0, 2])
def test_too_few_frames_give_no_words(frames, settings):
    model, lm, scores, _ = task(0, "loop")
    decoder = BeamDecoder(model, DICTIONARY, lm, settings)
    assert decoder.decode(scores[:frames], [WEIGHTS, WEIGHTS]) == [None, None]
    assert decoder.n_best(scores[:frames], WEIGHTS, 5) == []


@pytest.mark.parametrize("frames", [49, 50, 51])
@pytest.mark.parametrize("narrow", [DecodeSettings(beam=1e4), DecodeSettings(beam=40, max_active=30)])
def test_a_search_in_stretches_equals_one_that_keeps_all_tokens(narrow, frames, monkeypatch):
    monkeypatch.setattr(decoder_module, "_EXACT_TOKENS", 0)
    rng = np.random.default_rng(6)
    model = random_model(rng, splits=25)
    decoder = BeamDecoder(model, DICTIONARY, language(rng, 2), narrow)
    scores = rng.normal(-5, 4, (frames, model.tying.pdf_count)).astype(np.float32)

    def answers():
        weights = [WEIGHTS, Weights(0.1, -30.0)]
        return decoder.decode(scores, weights[:1]), decoder.decode(scores, weights), decoder.n_best(scores, WEIGHTS, 20)

    whole = answers()
    monkeypatch.setattr(decoder_module, "_STRETCH_FRAMES", 10)
    assert answers() == whole
    monkeypatch.setattr(decoder_module, "_MOST_LINKS", 200)
    best, _, shorter = answers()
    assert best == whole[0]
    assert 0 < len(shorter) < 20
    assert [WEIGHTS.total(each) for each in shorter] == pytest.approx(
        list(map(WEIGHTS.total, whole[2][: len(shorter)]))
    )

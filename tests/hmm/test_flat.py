"""The flat decoder, with every engine, against the beam decoder."""

from itertools import islice, product

import numpy as np
import pytest

from asrnorm.errors import InputError
from asrnorm.hmm.alignment import Aligner
from asrnorm.hmm.decoder import BeamDecoder, Weights
from asrnorm.hmm.decoding import Decoder
from asrnorm.hmm.engine import NativeEngine
from asrnorm.hmm.flat import FlatDecoder
from asrnorm.hmm.language.estimate import estimate_ngram
from asrnorm.hmm.language.grammar import word_grammar
from asrnorm.hmm.libraries.choose import make_engine
from asrnorm.hmm.phones import Dictionary
from asrnorm.hmm.settings import DecodeSettings
from tests.hmm.libraries.helpers import ENGINES
from tests.hmm.test_decoder import language
from tests.toys import DICTIONARY, LEXICON, random_model

# The last two are the ends of the settings' ranges, where an arc's plain weight is beyond float64.
CANDIDATES = [Weights(2.0, 1.5), Weights(0.1, -20.0), Weights(1000.0, 1e4), Weights(1.0, -1e4)]


def assert_same_as_beam(model, dictionary, lm, engine, scores):
    beam = BeamDecoder(model, dictionary, lm, DecodeSettings(beam=1e7))
    found = FlatDecoder(model, dictionary, lm, make_engine(engine)).decode(scores, CANDIDATES)
    for weights, each in zip(CANDIDATES, found, strict=True):
        (best,) = beam.decode(scores, [weights])
        assert each.words == best.words
        assert (each.acoustic, each.language) == pytest.approx((best.acoustic, best.language))
    return found


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("kind", ["one-word", "loop", 1, 2, 3])
@pytest.mark.parametrize("splits", [0, 25])
def test_words_and_scores_equal_the_beam_decoders(engine, kind, splits):
    rng = np.random.default_rng(splits)
    model, lm = random_model(rng, splits=splits), language(rng, kind)
    scores = rng.normal(-5, 4, (30, model.tying.pdf_count)).astype(np.float32)
    assert_same_as_beam(model, DICTIONARY, lm, engine, scores)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("phones", [("a",), ("a", "b")])
@pytest.mark.parametrize("likelier", ["to", "two"])
def test_the_likelier_of_two_homophones_is_chosen(engine, phones, likelier):
    """A unigram puts both on arcs between the same two states, and a word of one phone on the start arcs."""
    rng = np.random.default_rng(0)
    dictionary = Dictionary({"to": (phones,), "two": (phones,)}, DICTIONARY.phones)
    lm = estimate_ngram([("to", "two"), (likelier,) * 3], order=1).compile(("to", "two"))
    scores = rng.normal(-5, 1, (12, 15)).astype(np.float32)
    scores[:, :3] -= 50
    found = assert_same_as_beam(random_model(rng), dictionary, lm, engine, scores)
    assert {word for each in found for word in each.words} == {likelier}


def test_a_small_task_is_searched_flat_on_the_states_in_use_and_a_long_utterance_is_not(monkeypatch):
    rng = np.random.default_rng(0)
    aligner, features = Aligner(random_model(rng, splits=25), DICTIONARY, NativeEngine()), rng.normal(0, 2, (40, 3))
    decoder = Decoder.build(aligner, word_grammar(("a", "ab"), loop=True), DecodeSettings())
    assert len(decoder.flat.pdfs) < aligner.model.tying.pdf_count
    (flat,) = decoder.decode(features, CANDIDATES[:1])
    monkeypatch.setattr("asrnorm.hmm.decoding._MOST_FLAT_CELLS", 0)
    monkeypatch.delattr(FlatDecoder, "decode")
    (beam,) = decoder.decode(features, CANDIDATES[:1])
    assert (flat.words, flat.acoustic) == (beam.words, pytest.approx(beam.acoustic))


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("frames", [0, 2])
def test_too_few_frames_give_no_words(engine, frames):
    model, lm = random_model(np.random.default_rng(0)), word_grammar(tuple(LEXICON), loop=True)
    decoder = FlatDecoder(model, DICTIONARY, lm, make_engine(engine))
    assert decoder.decode(np.zeros((frames, 15), np.float32), CANDIDATES[:2]) == [None, None]


@pytest.mark.parametrize("count", [200, 5000])
def test_a_large_task_is_refused_and_names_the_engine_for_it(count):
    lexicon = {"".join(phones): (phones,) for phones in islice(product("abc", repeat=8), count)}
    lm = estimate_ngram([tuple(lexicon)], order=2).compile(tuple(lexicon))
    model = random_model(np.random.default_rng(0))
    with pytest.raises(InputError, match=rf"{count:,} words.*too large.*engine=native"):
        FlatDecoder(model, Dictionary(lexicon, DICTIONARY.phones), lm, NativeEngine())

"""The acoustic look-ahead against its definition, and what it does for a narrow search."""

import numpy as np

from asrnorm.hmm import decoder as decoder_module
from asrnorm.hmm import prospects as prospects_module
from asrnorm.hmm.decoder import BeamDecoder
from asrnorm.hmm.network import START, build_network
from asrnorm.hmm.prospects import PdfGraph
from asrnorm.hmm.settings import DecodeSettings
from tests.hmm.test_decoder import WEIGHTS, WORDS, language
from tests.toys import DICTIONARY, random_model


def test_prospects_equal_a_dense_backward_pass():
    rng = np.random.default_rng(0)
    model = random_model(rng, splits=25)
    network, count = build_network(WORDS, DICTIONARY, model), model.tying.pdf_count
    steps = np.full((count, count), -np.inf)
    for node in set(range(len(network.pdf))) - {START}:
        pdf, following = network.pdf[node], network.arc_to[network.first_arc[node] : network.first_arc[node + 1]]
        steps[pdf, network.pdf[following]] = np.log1p(-model.stay[pdf]) - 3 * prospects_module._STEP_COST
    np.fill_diagonal(steps, np.log(model.stay))
    scores = rng.normal(-5, 4, (12, count)).astype(np.float32)
    expected = [np.zeros(count)]
    for frame in scores[:0:-1]:
        later = prospects_module._DECAY * expected[0] + frame
        expected.insert(0, (steps + later - later.max()).max(axis=1))
    np.testing.assert_allclose(PdfGraph.of(network, model.stay).prospects(scores, 3), expected, atol=1e-4)


def test_a_narrow_search_finds_better_paths_with_them(monkeypatch):
    rng = np.random.default_rng(1)
    model, lm = random_model(rng, splits=25), language(rng, 2)
    utterances = rng.normal(-5, 4, (40, 60, model.tying.pdf_count)).astype(np.float32)

    def total():
        decoder = BeamDecoder(model, DICTIONARY, lm, DecodeSettings(max_active=8))
        return sum(WEIGHTS.total(decoder.decode(scores, [WEIGHTS])[0]) for scores in utterances)

    monkeypatch.setattr(decoder_module, "_EXACT_TOKENS", np.inf)
    best = total()
    monkeypatch.setattr(decoder_module, "_EXACT_TOKENS", 0)
    with_them = total()
    monkeypatch.setattr(PdfGraph, "prospects", lambda _, scores, __: np.zeros_like(scores))
    assert 0 <= best - with_them < (best - total()) / 2

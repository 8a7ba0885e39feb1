"""The native searches that leave paths out, against the engine's own, which leave out none."""

import numpy as np
import pytest

from asrnorm.hmm import forced, trellis
from asrnorm.hmm.alignment import Aligner
from asrnorm.hmm.engine import NativeEngine
from asrnorm.hmm.graph import PackedGraphs
from asrnorm.hmm.phones import SILENCE
from tests.hmm.libraries.helpers import speak
from tests.toys import DICTIONARY, LEXICON, random_model


class Utterance:
    """Words with a pause now and then, drawn from a random model."""

    def __init__(self, splits, words, *, dimension=8):
        rng = np.random.default_rng(splits)
        self.model = random_model(rng, splits=splits, dimension=dimension)
        words = rng.choice(list(LEXICON), words).tolist()
        phones = [phone for word in words for phone in DICTIONARY[word][-1] + (SILENCE,) * rng.choice([0, 0, 1, 2])]
        self.features, _ = speak(rng, self.model, phones)
        self.aligner = Aligner(self.model, DICTIONARY, NativeEngine())
        self.graph = self.aligner.graph(words)
        self.search = forced.forced_search(self.model, NativeEngine())

    def exactly(self, search, features):
        states = self.graph.states
        return search(states.hmm(self.model.stay), self.aligner.score(features, states.pdfs))


@pytest.mark.parametrize("splits", [0, 60])
def test_a_band_finds_the_best_path_of_a_long_utterance(splits, monkeypatch):
    monkeypatch.setattr(forced, "EXACT_CELLS", 0)
    said = Utterance(splits, 150)
    assert len(said.graph.phone) > 6 * forced.LEAST_WIDTH
    versions = np.stack([said.features, 0.9 * said.features])
    exact = [said.exactly(trellis.viterbi, each) for each in versions]
    np.testing.assert_array_equal(said.aligner.align(said.graph, said.features).states, exact[0].states)
    assert said.aligner.log_likelihoods(said.graph, versions) == pytest.approx([each.logp for each in exact])


@pytest.mark.parametrize("splits", [0, 60])
def test_even_the_narrowest_band_on_noise_gives_a_whole_path(splits, monkeypatch):
    monkeypatch.setattr(forced, "EXACT_CELLS", 0)
    monkeypatch.setattr(forced, "LEAST_WIDTH", 0)
    said = Utterance(splits, 30)
    noise = np.random.default_rng(0).normal(size=said.features.shape)
    found = said.aligner.align(said.graph, noise)
    assert len(found.word_frames()) == 30
    assert said.aligner.fixed_log_likelihoods(found, noise[None]) == pytest.approx([found.logp])
    assert found.logp < said.exactly(trellis.viterbi, noise).logp


@pytest.mark.parametrize("splits", [0, 60])
def test_a_guided_search_is_no_worse_than_its_guide(splits, monkeypatch):
    said = Utterance(splits, 30)
    task = PackedGraphs.of([said.graph.states]), said.features, np.array([0, len(said.features)])
    guide, exact = said.aligner.align(said.graph, said.features[::-1]), said.exactly(trellis.viterbi, said.features)
    np.testing.assert_array_equal(said.search.best_paths(*task, guide.states)[1], exact.states)
    monkeypatch.setattr(forced, "BEAM", 10.0)
    assert said.search.best_paths(*task, guide.states)[0] >= said.aligner.fixed_log_likelihoods(guide, task[1][None])
    assert said.search.best_paths(*task, exact.states)[0] == pytest.approx([exact.logp])


@pytest.mark.parametrize("splits", [0, 60])
def test_the_pieces_of_a_long_utterance_add_up_to_the_sum_over_all_paths(splits, monkeypatch):
    monkeypatch.setattr(forced, "SUMMED_CELLS", 0)
    monkeypatch.setattr(forced, "PIECE_FRAMES", 100)
    said = Utterance(splits, 40, dimension=20)
    exact, pdfs = said.exactly(trellis.forward_backward, said.features), said.graph.states.state_pdfs
    starts, logps, parts = zip(*said.search.all_paths(said.graph.states, said.features), strict=True)
    assert len(starts) > 5
    assert sum(logps) == pytest.approx(exact.logp, abs=0.1)
    for name, expected in ("shares", exact.occupancy.sum(axis=0)), ("stays", exact.stays):
        found = sum(np.bincount(part.pdfs, getattr(part, name), len(said.model.stay)) for part in parts)
        np.testing.assert_allclose(found, np.bincount(pdfs, expected, len(found)), atol=0.1)

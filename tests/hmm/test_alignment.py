"""Forced alignment and forward-backward against brute force and a known truth."""

from dataclasses import replace

import numpy as np
import pytest

from asrnorm.hmm import trellis
from asrnorm.hmm.alignment import Aligner
from asrnorm.hmm.engine import NativeEngine
from tests.hmm.libraries.helpers import speak
from tests.toys import DICTIONARY, brute_force, random_model

TRANSCRIPTS = [(), ("a",), ("a", "a"), ("abc", "a"), ("ab", "unknown", "cb")]


def task(splits, words, frames=19):
    rng = np.random.default_rng(splits)
    aligner = Aligner(random_model(rng, splits=splits), DICTIONARY, NativeEngine())
    return aligner, aligner.graph(words), rng.normal(0, 2, (frames, 3))


@pytest.mark.parametrize("words", TRANSCRIPTS)
@pytest.mark.parametrize("splits", [0, 10, 60])
def test_the_best_path_and_the_sum_of_paths_equal_brute_force(splits, words):
    aligner, graph, features = task(splits, words)
    model, scores = aligner.model, aligner.score(features).astype(float)
    assert aligner.align(graph, features).logp == pytest.approx(brute_force(words, model, scores))
    found = trellis.forward_backward(graph.states.hmm(model.stay), scores[:, graph.states.pdfs])
    assert found.logp == pytest.approx(brute_force(words, model, scores, combine=np.logaddexp))


@pytest.mark.parametrize("splits", [0, 60])
def test_posteriors_are_the_derivatives_of_the_brute_force_sum(splits):
    words, step = ("abc", "a"), 1e-6
    aligner, graph, features = task(splits, words, frames=14)
    model, scores, pdfs = aligner.model, aligner.score(features).astype(float), graph.states.state_pdfs
    found = trellis.forward_backward(graph.states.hmm(model.stay), scores[:, graph.states.pdfs])
    rng = np.random.default_rng(0)

    def slope(model, scores):
        return (brute_force(words, model, scores, combine=np.logaddexp) - found.logp) / step

    push = rng.normal(size=scores.shape)
    assert slope(model, scores + step * push) == pytest.approx((found.occupancy * push[:, pdfs]).sum(), abs=1e-4)
    push = rng.normal(size=len(model.stay))
    leaves = found.occupancy.sum(axis=0) - found.stays
    expected = (found.stays / model.stay[pdfs] - leaves / (1 - model.stay[pdfs])) @ push[pdfs]
    assert slope(replace(model, stay=model.stay + step * push), scores) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("splits", [0, 60])
@pytest.mark.parametrize(
    "said",
    [
        [("a", "a"), ("a", "a"), ("a", "a")],
        [None, ("ab", "ab"), ("ab", "ab"), None, None, ("abc", "cb"), ("abc", "abc"), None],
        [None],
    ],
)
def test_word_frames_and_contexts_are_those_that_were_spoken(splits, said):
    """Each item is a word with its phones, or a pause."""
    rng = np.random.default_rng(1)
    model = random_model(rng, splits=splits, dimension=40)
    parts = [[DICTIONARY.phones.index(phone) for phone in item[1]] if item else [0] for item in said]
    features, contexts = speak(rng, model, [phone for part in parts for phone in part])
    phone_edges = [*np.flatnonzero(np.diff(contexts[:, 3], prepend=2) == -2), len(features)]
    edges = [phone_edges[count] for count in np.cumsum([0, *map(len, parts)])]

    aligner = Aligner(model, DICTIONARY, NativeEngine())
    alignment = aligner.align(aligner.graph([item[0] for item in said if item]), features)
    assert alignment.word_frames() == [slice(*edges[i : i + 2]) for i, item in enumerate(said) if item]
    np.testing.assert_array_equal(alignment.contexts(), contexts)


@pytest.mark.parametrize(("frames", "fits"), [(0, False), (8, False), (9, True)])
def test_each_state_of_the_shortest_pronunciation_needs_a_frame(frames, fits):
    aligner, graph, features = task(10, ("abc", "a"), frames)
    assert (aligner.align(graph, features) is not None) == fits
    assert np.isfinite(aligner.log_likelihoods(graph, np.stack([features, features]))).tolist() == [fits] * 2


def test_versions_of_the_features_are_scored_as_each_alone():
    aligner, graph, features = task(10, ("abc", "a"))
    versions = np.stack([features, 0.5 * features, features + 1])
    alone = [aligner.align(graph, version).logp for version in versions]
    assert aligner.log_likelihoods(graph, versions) == pytest.approx(alone)


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("splits", [0, 60])
def test_a_table_of_transcripts_equals_brute_force(splits, count):
    aligner, _, features = task(splits, (), frames=11)
    versions = np.stack([features, features + 1])[:count]
    table = aligner.log_likelihood_table([aligner.graph(words) for words in TRANSCRIPTS], versions)
    expected = [[brute_force(words, aligner.model, aligner.score(each)) for words in TRANSCRIPTS] for each in versions]
    np.testing.assert_allclose(table, expected, rtol=1e-5)
    assert np.isinf(table[:, -1]).all()


@pytest.mark.parametrize("splits", [0, 60])
def test_a_fixed_path_scores_its_own_frames_under_its_own_states(splits):
    aligner, graph, features = task(splits, ("abc", "a"), frames=40)
    alignment, versions = aligner.align(graph, features), np.stack([features, 0.5 * features, features[::-1]])
    pdfs = graph.states.state_pdfs[alignment.states]
    emitted = np.array([aligner.score(each)[np.arange(40), pdfs].sum(dtype=float) for each in versions])
    assert aligner.fixed_log_likelihoods(alignment, versions) == pytest.approx(alignment.logp + emitted - emitted[0])

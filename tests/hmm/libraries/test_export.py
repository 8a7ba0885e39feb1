"""Exported models, run by their libraries' own methods, against the native engine."""

import re
from pathlib import Path

import numpy as np
import pytest
from hmmlearn.hmm import GMMHMM

from asrnorm.errors import InputError
from asrnorm.hmm import load_model, to_hmmlearn, to_pomegranate, trellis
from asrnorm.hmm.phones import Dictionary, phone_set
from asrnorm.hmm.scoring import MatrixScorer
from asrnorm.hmm.transcript import transcript_graph
from tests.hmm.libraries.helpers import needs_pomegranate
from tests.toys import DICTIONARY, LEXICON, random_model

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

WORDS = ["ab", "abc", "a", "a"]
PAGE = Path(__file__).parents[3] / "docs" / "engines.md"


@pytest.fixture(params=[0, 10, 60], ids="{} splits".format)
def task(request):
    """A model and features, with the native engine's best path, its phones, and the posteriors."""
    rng = np.random.default_rng(request.param)
    model, features = random_model(rng, splits=request.param), rng.normal(0, 2, (45, 3)).astype(np.float32)
    graph = transcript_graph(WORDS, DICTIONARY, model.tying)
    hmm, scores = graph.states.hmm(model.stay), MatrixScorer(model.mixtures)(features, graph.states.pdfs)
    path = trellis.viterbi(hmm, scores)
    phones = [model.phones[phone] for phone in graph.phone[path.states]]
    return model, features, path, phones, trellis.forward_backward(hmm, scores)


def test_hmmlearn_gives_our_likelihood_path_and_posteriors(task):
    model, features, path, phones, posteriors = task
    exported = to_hmmlearn(model, LEXICON, WORDS)
    assert type(exported) is GMMHMM  # which refuses probabilities that do not sum to one
    ended = np.vstack([features, exported.means_[-1, 0]])
    logp, states = exported.decode(ended)
    assert logp == pytest.approx(path.logp, abs=1e-3)
    assert states.tolist() == [*path.states, exported.n_components - 1]
    assert [exported.state_phones[state] for state in states] == [*phones, "(the end)"]
    logp, occupancy = exported.score_samples(ended)
    assert logp == pytest.approx(posteriors.logp, abs=1e-3)
    np.testing.assert_allclose(occupancy[:-1, :-1], posteriors.occupancy, atol=1e-4)


def test_without_the_end_frame_hmmlearn_lets_a_path_stop_early(task):
    model, features, _, _, posteriors = task
    exported = to_hmmlearn(model, LEXICON, WORDS)
    assert exported.score(features) > posteriors.logp
    assert exported.score(features[:2]) > -100


@needs_pomegranate
def test_pomegranate_gives_our_likelihood_path_and_posteriors(task):
    model, features, path, phones, posteriors = task
    exported = to_pomegranate(model, LEXICON, WORDS)
    np.testing.assert_allclose(exported.edges.exp().sum(dim=1) + exported.ends.exp(), 1)
    states = exported.viterbi(features[None])[0].tolist()
    assert states == path.states.tolist()
    assert [exported.state_phones[state] for state in states] == phones
    assert exported.log_probability(features[None]).item() == pytest.approx(posteriors.logp, abs=1e-3)
    np.testing.assert_allclose(exported.predict_proba(features[None])[0], posteriors.occupancy, atol=1e-4)


@pytest.mark.parametrize("export", [to_hmmlearn, pytest.param(to_pomegranate, marks=needs_pomegranate)])
@pytest.mark.parametrize(
    ("lexicon", "words", "message"),
    [
        (LEXICON, ["a", "zebra"], "lacks the word 'zebra'"),
        ({"a": []}, ["a"], "lacks the word 'a'"),
        (LEXICON, "a", "list of one word or more"),
        (LEXICON, [], "list of one word or more"),
        ({"a": [["a", "z"]]}, ["a"], r"\['a', 'z'\].*a, b, c"),
        ({"a": ["a", "b"]}, ["a"], "list of the model's phones"),
        ({"a": [[]]}, ["a"], "list of the model's phones"),
        (LEXICON, ["abc"] * 300, "too large"),
    ],
)
def test_a_mistake_is_named(export, lexicon, words, message):
    with pytest.raises(InputError, match=message):
        export(random_model(np.random.default_rng(0)), lexicon, words)


def test_a_file_that_is_no_model_is_named(tmp_path):
    random_model(np.random.default_rng(0)).save(tmp_path / "whole.npz")
    (tmp_path / "cut.npz").write_bytes((tmp_path / "whole.npz").read_bytes()[:500])
    (tmp_path / "empty.npz").touch()
    (tmp_path / "text.npz").write_text("not a model")
    np.savez(tmp_path / "other.npz", numbers=[1])
    np.save(tmp_path / "array.npy", [1])
    for name in ("missing.npz", "cut.npz", "empty.npz", "text.npz", "other.npz", "array.npy"):
        with pytest.raises(InputError, match=name):
            load_model(tmp_path / name)


@pytest.mark.parametrize("blocks", [2, pytest.param(3, marks=needs_pomegranate)])
def test_the_manuals_example_runs(blocks, tmp_path, monkeypatch):
    lexicon = {"one": (("W", "AH", "N"),), "two": (("T", "UW"),)}
    dictionary = Dictionary(lexicon, phone_set(lexicon, lexicon))
    model = random_model(np.random.default_rng(0), dimension=39, dictionary=dictionary)
    (tmp_path / "runs" / "digits").mkdir(parents=True)
    model.save(tmp_path / "runs" / "digits" / "model.npz")
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", PAGE.read_text("utf-8"), re.S)[:blocks]), names)

    graph = transcript_graph(names["words"], dictionary, model.tying).states
    scores = MatrixScorer(model.mixtures)(names["features"], graph.pdfs)
    assert names["log_likelihood"] == pytest.approx(trellis.forward_backward(graph.hmm(model.stay), scores).logp)
    assert len(names["phones"]) == len(scores)

"""The libraries' engines against the native one."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from asrnorm.errors import InputError
from asrnorm.hmm.engine import NativeEngine
from asrnorm.hmm.graph import StateGraph
from asrnorm.hmm.libraries.choose import make_engine
from asrnorm.hmm.libraries.dense import MAX_DENSE_STATES
from asrnorm.hmm.settings import ModelSettings
from asrnorm.hmm.shard import Shard
from asrnorm.hmm.training import Trainer
from asrnorm.hmm.transcript import transcript_graph
from tests.hmm.libraries.helpers import ENGINES, LIBRARIES, needs_pomegranate, speak
from tests.toys import DICTIONARY, LEXICON, random_model

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def transcript_task(seed, *, splits=25, frames=40, spread=4):
    rng = np.random.default_rng(seed)
    model = random_model(rng, splits=splits)
    graph = transcript_graph(("abc", "a", "ab"), DICTIONARY, model.tying).states
    return graph.hmm(model.stay), rng.normal(-5, spread, (frames, len(graph.pdfs))).astype(np.float32)


def chain(states):
    arcs = [(state, state + 1, 0.0) for state in range(states - 1)]
    return StateGraph.build([0] * states, arcs, {0: 0.0}, {states - 1: 0.0}).hmm(np.array([0.5]))


def assert_same_as_native(engine, hmm, scores):
    ours, theirs = NativeEngine().viterbi(hmm, scores), engine.viterbi(hmm, scores)
    assert theirs.logp == pytest.approx(ours.logp)
    np.testing.assert_array_equal(theirs.states, ours.states)
    ours, theirs = NativeEngine().forward_backward(hmm, scores), engine.forward_backward(hmm, scores)
    assert theirs.logp == pytest.approx(ours.logp)
    np.testing.assert_allclose(theirs.occupancy, ours.occupancy, atol=1e-8)
    np.testing.assert_allclose(theirs.stays, ours.stays, atol=1e-8)


@pytest.mark.parametrize("name", LIBRARIES)
@pytest.mark.parametrize("splits", [0, 10, 60])
@pytest.mark.parametrize("spread", [4, 1000])
def test_searches_of_a_transcript_agree(name, splits, spread):
    """With the wide spread, the paths that end fall thousands of nats behind others on the way."""
    assert_same_as_native(make_engine(name), *transcript_task(splits, splits=splits, spread=spread))


@pytest.mark.parametrize("name", LIBRARIES)
@pytest.mark.parametrize("frames", [1, 2, 20])
def test_searches_agree_with_weights_above_one_and_parallel_arcs(name, frames):
    rng = np.random.default_rng(frames)
    arcs = [(*rng.choice(5, 2, replace=False), rng.normal(0, 2)) for _ in range(30)]
    graph = StateGraph.build(range(5), arcs, {0: 1.0, 3: -2.0}, {0: -1.0, 3: 3.0, 4: 0.5})
    scores = rng.normal(0, 2, (frames, 5)).astype(np.float32)
    assert_same_as_native(make_engine(name), graph.hmm(rng.uniform(0.2, 0.8, 5)), scores)


@pytest.mark.parametrize("name", ENGINES)
@pytest.mark.parametrize("frames", [0, 1, 5])
def test_too_few_frames_have_no_path(name, frames):
    engine, scores = make_engine(name), np.zeros((frames, 1), np.float32)
    assert engine.viterbi(chain(6), scores) is None
    assert engine.forward_backward(chain(6), scores) is None


@pytest.mark.parametrize("name", LIBRARIES)
@pytest.mark.parametrize("method", ["viterbi", "forward_backward"])
def test_a_large_graph_is_refused_before_its_matrix_is_made(name, method):
    search, hmm = getattr(make_engine(name), method), chain(MAX_DENSE_STATES + 1)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"4,001 states is too large.*engine=native"):
            search(hmm, np.zeros((5000, 1), np.float32))
        assert tracemalloc.get_traced_memory()[1] < 1e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("name", LIBRARIES)
def test_threads_can_share_an_engine(name):
    engine, tasks = make_engine(name), [transcript_task(seed) for seed in range(6)]
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda task: assert_same_as_native(engine, *task), tasks))


@needs_pomegranate
@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="threads are counted in Linux's /proc")
def test_torch_starts_no_threads():
    import torch

    engine, hmm, scores = make_engine("pomegranate"), chain(300), np.zeros((3, 1), np.float32)
    score = engine.scorer(random_model(np.random.default_rng(0)).mixtures)

    def threads_started(work):
        torch.set_num_threads(4)
        before = set(Path("/proc/self/task").iterdir())
        work()
        return set(Path("/proc/self/task").iterdir()) - before

    for work in (
        lambda: score(np.zeros((4096, 3))),
        lambda: engine.viterbi(hmm, scores),
        lambda: engine.forward_backward(hmm, scores),
    ):
        with ThreadPoolExecutor(1) as pool:
            assert not pool.submit(threads_started, work).result()


@pytest.mark.parametrize("name", LIBRARIES)
@pytest.mark.parametrize("training", ["viterbi", "baum-welch"])
@pytest.mark.parametrize("splits", [0, 6])
def test_training_gives_the_native_engines_model(name, training, splits, tmp_path):
    rng = np.random.default_rng(0)
    truth = random_model(rng, splits=splits)
    transcripts = [tuple(rng.choice(list(LEXICON), 2).tolist()) for _ in range(12)]
    spoken = [[0, *(phone for word in words for phone in DICTIONARY[word][0]), 0] for words in transcripts]
    shards = [Shard.write(tmp_path, zip(transcripts, (speak(rng, truth, phones)[0] for phones in spoken), strict=True))]

    def trained(engine):
        trainer = Trainer(shards, DICTIONARY, engine, ModelSettings(training=training))
        return trainer.refine(truth if splits else trainer.flat_start(), iterations=3)

    ours, theirs = trained(NativeEngine()), trained(make_engine(name))
    np.testing.assert_allclose(theirs.stay, ours.stay, atol=1e-3)
    for part in ("weights", "means", "variances"):
        np.testing.assert_allclose(getattr(theirs.mixtures, part), getattr(ours.mixtures, part), atol=1e-3)

"""Training on frames drawn from a known model."""

import pickle
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy.special import softmax
from scipy.stats import norm

from asrnorm.errors import InputError
from asrnorm.hmm import model as model_module
from asrnorm.hmm import recipes
from asrnorm.hmm.engine import NativeEngine
from asrnorm.hmm.mixtures import Mixtures
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.phones import NOISE, SILENCE, Dictionary
from asrnorm.hmm.settings import ModelSettings
from asrnorm.hmm.shard import Shard
from asrnorm.hmm.training import Trainer, can_align, mixture_size
from asrnorm.hmm.trees import ContextSums, grow_trees
from asrnorm.hmm.tying import Tying
from tests.toys import DICTIONARY, LEXICON

MONOPHONES = Tying.monophones(len(DICTIONARY.phones))
A, B, C = (DICTIONARY.phones.index(phone) for phone in "abc")
MEANS = np.random.default_rng(0).normal(0, 2, (MONOPHONES.pdf_count, 8))
MEANS[:, 0] = np.where(np.arange(len(MEANS)) < 3, -10, 10)  # the energy
SPOKEN = slice(3 * A, None)
STAY = 0.7


def examples(count, *, after_a=0.0):
    """With `after_a`, the first state of b moves by so much where it follows a."""
    rng = np.random.default_rng(1)
    for _ in range(count):
        words = tuple(rng.choice(list(LEXICON), rng.integers(1, 4)).tolist())
        phones = [SILENCE, *(phone for word in words for phone in DICTIONARY[word][0]), SILENCE]
        means = [
            MEANS[3 * phone + position] + after_a * ((left, phone, position) == (A, B, 0))
            for left, phone in pairwise([SILENCE, *phones])
            for position in range(3)
        ]
        frames = np.repeat(means, rng.geometric(1 - STAY, len(means)), axis=0)
        yield words, (frames + rng.normal(size=frames.shape)).astype(np.float32)


@pytest.fixture
def trainer(tmp_path_factory):
    def make(data, *, shards=1, **settings):
        settings, data = ModelSettings(**{"variance_floor": 1e-3, "iterations": 12, **settings}), list(data)
        written = [Shard.write(tmp_path_factory.mktemp("shard"), data[first::shards]) for first in range(shards)]
        return Trainer(written, DICTIONARY, NativeEngine(), settings)

    return make


def as_on_a_cluster(function, items):
    """Tasks and results travel as pickles, the last task comes first, and each is run twice."""
    tasks = [pickle.dumps((function, item)) for item in items]
    results = [pickle.dumps(function(item)) for function, item in map(pickle.loads, 2 * tasks[::-1])]
    assert max(map(len, tasks + results)) < 30_000  # a shard's features take several times that
    return map(pickle.loads, results[::-1][: len(tasks)])


@pytest.mark.parametrize("training", ["viterbi", "baum-welch"])
def test_tasks_may_travel_and_run_twice_and_leave_no_files(trainer, training):
    local = trainer(examples(300), shards=3, kind="triphone", training=training, iterations=2, gaussians=2)

    def means(own):
        model = recipes.retrain(recipes.train(own), plain=own, warped=own)
        return recipes.specialise(model, own).mixtures.means

    files = sorted(local.shards[0].folder.iterdir())
    np.testing.assert_array_equal(means(replace(local, map=as_on_a_cluster)), means(local))
    assert sorted(local.shards[0].folder.iterdir()) == files


def test_shards_even_empty_ones_add_up_to_the_whole(trainer):
    whole, parts = (recipes.train(trainer(examples(5), shards=shards, iterations=2)) for shards in (1, 7))
    np.testing.assert_allclose(parts.mixtures.means, whole.mixtures.means, atol=1e-4)


@pytest.mark.parametrize("training", ["viterbi", "baum-welch"])
def test_a_flat_start_finds_the_model_that_made_the_frames(trainer, training):
    model = recipes.train(trainer(examples(400), training=training, gaussians=1))
    np.testing.assert_allclose(model.mixtures.means[SPOKEN], MEANS[SPOKEN], atol=0.15)
    np.testing.assert_allclose(model.mixtures.variances[SPOKEN], 1, atol=0.2)
    np.testing.assert_allclose(model.stay[SPOKEN], STAY, atol=0.05)


@pytest.mark.parametrize("training", ["viterbi", "baum-welch"])
@pytest.mark.parametrize("utterances", [3, 60])
@pytest.mark.parametrize("gaussians", [1, 3])
def test_the_likelihood_never_falls_at_a_fixed_size(trainer, training, utterances, gaussians):
    scores = []
    plain_em = trainer(examples(utterances), training=training, variance_floor=0.05, posterior_scale=1)
    own = replace(plain_em, on_iteration=scores.append)
    start = own.flat_start()
    mixtures = start.mixtures.split(np.full(len(start.stay), gaussians), np.random.default_rng(0))
    own.refine(replace(start, mixtures=mixtures), iterations=15)
    assert np.diff(scores).min() > -1e-4
    assert scores[-1] > scores[0]


def test_mixtures_grow_only_as_far_as_their_data_allows(trainer):
    own = trainer(examples(200), gaussians=4, variance_floor=0.2)
    mixtures = recipes.train(own).mixtures
    everything = np.concatenate([shard.features() for shard in own.shards])
    assert mixtures.sizes[3 * A] == 4
    assert mixtures.sizes[3 * NOISE] == 1
    np.testing.assert_allclose(mixtures.means[mixtures.first[3 * NOISE]], everything.mean(axis=0), atol=1e-4)
    np.testing.assert_allclose(np.add.reduceat(mixtures.weights, mixtures.first[:-1]), 1)
    assert np.all(mixtures.variances >= 0.1999 * everything.var(axis=0))


@pytest.mark.parametrize("scale", [0.1, 0.4, 1])
def test_tempering_raises_the_posteriors_to_a_power(scale):
    rng = np.random.default_rng(0)
    mixtures = Mixtures(np.array([0, 1, 5]), np.array([1, 0.1, 0.2, 0.3, 0.4]), MEANS[:5], rng.uniform(0.2, 5, (5, 8)))
    frames = rng.normal(size=(20, 1, 8))

    def scores(own):
        return (np.log(own.weights) + norm.logpdf(frames, own.means, np.sqrt(own.variances)).sum(axis=2))[:, 1:]

    np.testing.assert_allclose(softmax(scores(mixtures.tempered(scale)), 1), softmax(scale * scores(mixtures), 1))


@pytest.mark.parametrize("gaussians", [2, 6, 16, 128])
@pytest.mark.parametrize("iterations", [1, 2, 16])
def test_mixtures_reach_their_size_in_any_number_of_iterations(gaussians, iterations):
    sizes = [mixture_size(gaussians, step / iterations) for step in range(1, iterations + 1)]
    assert sizes == sorted(sizes)
    assert sizes[-1] == gaussians
    assert set(sizes) <= {1, 2, 4, 8, 16, 32, 64, gaussians}


def test_a_split_keeps_the_mean():
    split = Mixtures.single(MEANS[:1], np.ones((1, 8))).split(np.array([5]), np.random.default_rng(0))
    assert len(np.unique(split.means, axis=0)) == 5
    np.testing.assert_allclose(split.weights @ split.means, MEANS[0])


def test_constant_frames_give_a_finite_model(trainer):
    model = recipes.train(trainer([(("ab",), np.zeros((300, 8), np.float32))], kind="triphone"))
    assert np.isfinite(model.mixtures.gaussians.terms).all()


def test_unknown_words_and_phones_are_noise():
    dictionary = Dictionary({"az": (("a", "z"),)}, DICTIONARY.phones)
    assert dictionary["az"] == ((A, NOISE),)
    assert dictionary["unknown"] == ((NOISE,),)


def test_an_utterance_needs_three_frames_a_phone():
    assert can_align(("abc", "a"), 9, DICTIONARY)
    assert not can_align(("abc", "a"), 8, DICTIONARY)
    assert not can_align((), 2, DICTIONARY)


def test_triphones_find_the_context_that_matters(trainer):
    own = trainer(examples(400, after_a=2.0), kind="triphone", states=MONOPHONES.pdf_count + 1, gaussians=1)
    model = recipes.train(own)
    assert model.tying.pdf_count == MONOPHONES.pdf_count + 1
    for left, shift in ((A, 2), (C, 0)):
        pdf = model.tying.pdfs(left, B, SILENCE)[0]
        np.testing.assert_allclose(model.mixtures.means[pdf], MEANS[3 * B] + shift, atol=0.2)


def test_trees_ask_about_phones_that_sound_alike_and_cover_every_context():
    # Phones 2 to 4 are low and 5 to 7 high. Phone 8 is raised after the high ones, but never seen after 4 or 7.
    levels = {(0, phone, 0, s): phone + 10 * (phone > 4) for phone in range(2, 8) for s in range(3)}
    levels |= {(left, 8, 0, 0): 50 + 5 * (left > 4) for left in (2, 3, 5, 6)}
    sums = np.array([[200, 200 * level, 200 * (level**2 + 1)] for level in levels.values()], float)
    tying = grow_trees(ContextSums(np.array(list(levels)), sums), phones=9, leaves=28, variance_floor=np.array([0.01]))
    first = [tying.pdfs(left, 8, 0)[0] for left in range(9)]
    assert first[2] == first[3] != first[5] == first[6]
    assert {pdf for context in np.ndindex(9, 9, 9) for pdf in tying.pdfs(*context)} == set(range(28))


def test_retraining_follows_a_known_change_of_the_features(trainer):
    plain = trainer(examples(200), gaussians=1)
    warped = trainer(((words, 2 * frames[:, ::-1]) for words, frames in examples(200)), gaussians=1)
    model = recipes.train(plain)
    retrained = recipes.retrain(model, plain=plain, warped=warped)
    np.testing.assert_allclose(retrained.mixtures.means[SPOKEN], 2 * model.mixtures.means[SPOKEN, ::-1], atol=0.05)


def test_specialising_moves_a_model_as_far_as_the_data_supports(trainer):
    model = recipes.train(trainer(examples(200), gaussians=1))

    def moved(count):
        special = recipes.specialise(model, trainer((words, frames + 1) for words, frames in examples(count)))
        return np.mean(special.mixtures.means[SPOKEN] - model.mixtures.means[SPOKEN])

    assert moved(2) < 0.6
    assert moved(200) == pytest.approx(1, abs=0.05)


def test_a_model_survives_its_file(trainer, tmp_path, monkeypatch):
    model, path = recipes.train(trainer(examples(60, after_a=2), kind="triphone")), tmp_path / "model.npz"
    model.save(path)
    loaded = AcousticModel.load(path)
    assert loaded.phones == model.phones
    assert all(loaded.tying.pdfs(*context) == model.tying.pdfs(*context) for context in np.ndindex(5, 5, 5))
    np.testing.assert_equal(
        {**vars(loaded.mixtures), "stay": loaded.stay}, {**vars(model.mixtures), "stay": model.stay}
    )
    monkeypatch.setattr(model_module, "FORMAT_VERSION", 0)
    with pytest.raises(InputError, match="format version 1"):
        AcousticModel.load(path)


def test_a_file_that_the_disk_cuts_short_is_not_published(tmp_path):
    resource = pytest.importorskip("resource")
    shard, limits = Shard.write(tmp_path, examples(1)), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2**22, limits[1]))
    try:
        with pytest.raises(OSError):
            shard.save("cut", {"values": np.zeros(2**22, np.uint8)})
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert not (tmp_path / "cut.npy").exists()

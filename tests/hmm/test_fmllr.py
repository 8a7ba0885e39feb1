import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import logsumexp
from scipy.stats import norm

from asrnorm.hmm.fmllr import Affine, FmllrStatistics, estimate, maximise
from tests.toys import drawn_frames, random_model

DIMENSION = 6
IDENTITY = Affine.identity(DIMENSION)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def mixtures(rng):
    return random_model(rng, dimension=DIMENSION).mixtures


@pytest.fixture
def truth(rng):
    return Affine(IDENTITY.rows + rng.normal(0, 0.15, IDENTITY.rows.shape))


def distorted(rng, mixtures, truth, frames):
    """Frames that `truth` takes back to the model's."""
    clean, pdfs = drawn_frames(rng, mixtures, frames)
    return np.linalg.solve(truth.rows[:, :-1], (clean - truth.rows[:, -1]).T).T, pdfs


def log_likelihood(mixtures, features, pdfs, transform):
    densities = norm.logpdf(transform(features)[:, None], mixtures.means, np.sqrt(mixtures.variances)).sum(axis=2)
    owner = np.repeat(np.arange(len(mixtures.sizes)), mixtures.sizes)
    weights = mixtures.weights * (owner == pdfs[:, None])
    return logsumexp(densities, b=weights, axis=1).mean() + np.log(abs(np.linalg.det(transform.rows[:, :-1])))


def test_a_known_distortion_is_recovered_and_the_likelihood_never_falls(rng, mixtures, truth):
    features, pdfs = distorted(rng, mixtures, truth, 10_000)
    transforms = [IDENTITY]
    for _ in range(6):
        transforms.append(
            estimate(FmllrStatistics.of_frames(mixtures, features, pdfs, current=transforms[-1]), block=2)
        )
    assert np.abs(IDENTITY.rows - truth.rows).max() > 0.3
    np.testing.assert_allclose(transforms[-1].rows, truth.rows, atol=0.04)
    assert np.all(np.diff([log_likelihood(mixtures, features, pdfs, each) for each in transforms]) > -1e-4)


@pytest.mark.parametrize("block", [1, 2, DIMENSION])
def test_the_rows_climb_to_the_maximum_that_a_general_optimiser_finds(rng, mixtures, truth, block):
    statistics = FmllrStatistics.of_frames(mixtures, *distorted(rng, mixtures, truth, 300))
    free = np.column_stack([np.kron(np.eye(DIMENSION // block), np.ones((block, block))), np.ones(DIMENSION)])

    def loss(numbers):
        return -statistics.objective(Affine(numbers.reshape(free.shape) * free)) / statistics.frames

    losses = [loss(maximise(statistics, block=block, sweeps=sweeps).rows) for sweeps in (0, 1, 2, 3, 20)]
    assert np.all(np.diff(losses) <= 1e-12)
    assert losses[-1] == pytest.approx(minimize(loss, IDENTITY.rows.ravel()).fun, abs=1e-3)


@pytest.mark.parametrize(("frames", "numbers"), [(0, 6), (20, 6), (60, 12), (100, 18), (400, 42)])
def test_less_speech_gets_a_simpler_transform(rng, mixtures, truth, frames, numbers):
    transform = estimate(FmllrStatistics.of_frames(mixtures, *distorted(rng, mixtures, truth, frames)), block=2)
    assert np.count_nonzero(transform.rows) == numbers


def test_frames_that_never_vary_get_the_identity(mixtures):
    statistics = FmllrStatistics.of_frames(mixtures, np.ones((1000, DIMENSION)), np.zeros(1000, int))
    np.testing.assert_array_equal(estimate(statistics, block=2).rows, IDENTITY.rows)


def test_the_prior_is_best_at_the_identity_and_pulls_towards_it(rng, mixtures, truth):
    prior = FmllrStatistics.of_model(mixtures, frames=500)
    own = FmllrStatistics.of_frames(mixtures, *distorted(rng, mixtures, truth, 500))
    distances = [np.linalg.norm(estimate(each, block=2).rows - IDENTITY.rows) for each in (prior, prior + own, own)]
    assert distances[0] < 1e-5
    assert 0.1 * distances[2] < distances[1] < 0.8 * distances[2]


def test_statistics_add_up(rng, mixtures):
    features, pdfs = drawn_frames(rng, mixtures, 5000)
    first, rest, whole = (
        FmllrStatistics.of_frames(mixtures, features[part], pdfs[part]) for part in np.s_[:70, 70:, :]
    )
    assert (first + rest).frames == whole.frames
    np.testing.assert_allclose((first + rest).linear, whole.linear, atol=1e-2)
    np.testing.assert_allclose((first + rest).quadratic, whole.quadratic, atol=1e-2)

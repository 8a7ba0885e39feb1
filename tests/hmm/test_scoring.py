"""Every engine's scorer against SciPy, and the native one against hmmlearn."""

import numpy as np
import pytest
from hmmlearn.hmm import GMMHMM
from scipy.special import logsumexp
from scipy.stats import norm

from asrnorm.hmm.libraries.choose import make_engine
from asrnorm.hmm.mixtures import Mixtures
from asrnorm.hmm.scoring import MatrixScorer
from tests.hmm.libraries.helpers import ENGINES
from tests.toys import random_model


def by_scipy(mixtures, features):
    gaussians = norm.logpdf(features[:, None], mixtures.means, np.sqrt(mixtures.variances)).sum(axis=2)
    owned = map(mixtures.owned_by, range(len(mixtures.sizes)))
    return np.column_stack([logsumexp(gaussians[:, each], b=mixtures.weights[each], axis=1) for each in owned])


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("dimension", "spread"), [(1, 2), (3, 2), (39, 2), (39, 300)])
def test_scores_of_near_and_far_frames_equal_scipys(engine, dimension, spread):
    rng = np.random.default_rng(0)
    mixtures = random_model(rng, splits=5, dimension=dimension).mixtures
    features = rng.normal(0, spread, (300, dimension)).astype(np.float32)
    scores = make_engine(engine).scorer(mixtures)(features)
    assert scores.dtype == np.float32
    np.testing.assert_allclose(scores, by_scipy(mixtures, features), rtol=1e-5, atol=1e-4)


@pytest.mark.parametrize("engine", ENGINES)
def test_named_pdfs_are_scored_in_their_order_over_many_blocks(engine):
    rng = np.random.default_rng(1)
    mixtures, features, pdfs = (
        random_model(rng).mixtures,
        rng.normal(0, 2, (4200, 3)),
        np.array([9, 0, 9, 14]),
    )
    scores = make_engine(engine).scorer(mixtures)(features, pdfs)
    np.testing.assert_allclose(scores, by_scipy(mixtures, features)[:, pdfs], atol=2e-4)


@pytest.mark.parametrize("engine", ENGINES)
def test_no_frames_have_no_scores(engine):
    score = make_engine(engine).scorer(random_model(np.random.default_rng(2)).mixtures)
    assert score(np.zeros((0, 3))).shape == (0, 15)
    assert score(np.zeros((0, 3)), np.array([4, 2])).shape == (0, 2)


@pytest.mark.parametrize("gaussians", [1, 8, 128, 256])
def test_native_scores_equal_hmmlearns(gaussians):
    rng = np.random.default_rng(3)
    mixtures, features = random_model(rng, gaussians=gaussians).mixtures, rng.normal(0, 3, (50, 3))
    peer = GMMHMM(n_components=15, n_mix=gaussians)
    peer.weights_ = mixtures.weights.reshape(15, gaussians)
    peer.means_, peer.covars_ = (each.reshape(15, gaussians, 3) for each in (mixtures.means, mixtures.variances))
    np.testing.assert_allclose(MatrixScorer(mixtures)(features), peer._compute_log_likelihood(features), atol=2e-4)


@pytest.mark.parametrize("copies", [2, 128, 256])
def test_copies_of_one_gaussian_score_as_it_does(copies):
    """The largest sum that the native scorer's logarithm can meet."""
    mixtures = Mixtures(np.array([0, copies]), np.full(copies, 1 / copies), *np.ones((2, copies, 1)))
    features = np.linspace(-3, 5, 9)[:, None]
    np.testing.assert_allclose(MatrixScorer(mixtures)(features), norm.logpdf(features, 1), atol=1e-4)


def test_features_far_from_zero_lose_no_precision():
    rng = np.random.default_rng(4)
    near = random_model(rng).mixtures
    mixtures = Mixtures(near.first, near.weights, near.means + 1000, near.variances)
    features = rng.normal(1000, 2, (50, 3)).astype(np.float32)  # steps of 6e-5; expanded squares would be off by 0.1
    np.testing.assert_allclose(MatrixScorer(mixtures)(features), by_scipy(mixtures, features), atol=1e-3)

import numpy as np
import pytest
from scipy.stats import norm

from asrnorm.hmm.mixtures import Mixtures
from asrnorm.hmm.projection import LdaStatistics, MlltStatistics, estimate_lda, estimate_mllt, splice, turned
from tests.toys import drawn_frames, random_model


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_splicing_repeats_the_end_frames():
    statics = np.array([[1, 2], [3, 4], [5, 6]])
    expected = [[1, 2, 1, 2, 3, 4], [1, 2, 3, 4, 5, 6], [3, 4, 5, 6, 5, 6]]
    assert splice(statics, context=1).tolist() == expected
    np.testing.assert_array_equal(splice(np.stack([-statics, statics]), context=1)[1], expected)
    assert splice(statics[:0], context=1).shape == (0, 6)


def test_lda_of_two_classes_is_fishers_direction_and_whitens_them(rng):
    labels = rng.choice([0, 2], 500)
    features = rng.normal(size=(500, 4)) @ rng.normal(size=(4, 4)) + rng.normal(size=(3, 4))[labels]
    first, rest = (LdaStatistics.of_frames(features[part], labels[part], classes=3) for part in np.s_[:99, 99:])
    rows = estimate_lda(first + rest, dimension=3)

    means = {label: features[labels == label].mean(axis=0) for label in (0, 2)}
    within = np.cov((features - [means[label] for label in labels]).T, bias=True)
    fisher = np.linalg.solve(within, means[2] - means[0])
    np.testing.assert_allclose(rows[0] / rows[0, 0], fisher / fisher[0], rtol=1e-3)
    np.testing.assert_allclose(rows @ within @ rows.T, np.eye(3), atol=1e-4)


def test_lda_gives_a_constant_feature_no_weight(rng):
    labels = rng.integers(2, size=200)
    features = np.column_stack([labels + rng.normal(size=200), np.full(200, 3.0)])
    (row,) = estimate_lda(LdaStatistics.of_frames(features, labels, classes=2), dimension=1)
    assert abs(row[1]) < 1e-4 * row[0]


def test_mllt_statistics_are_those_of_the_definition(rng):
    mixtures = random_model(rng).mixtures
    features, pdfs = drawn_frames(rng, mixtures, 60)
    expected = np.zeros((3, 3, 3))
    for x, pdf in zip(features, pdfs, strict=True):
        owned = mixtures.owned_by(pdf)
        errors, variances = x - mixtures.means[owned], mixtures.variances[owned]
        shares = mixtures.weights[owned] * norm.pdf(errors, scale=np.sqrt(variances)).prod(axis=1)
        expected += np.einsum("g,gi,gj,gk->ijk", shares / shares.sum(), 1 / variances, errors, errors)
    first, rest = (MlltStatistics.of_frames(mixtures, features[part], pdfs[part]) for part in np.s_[:9, 9:])
    assert (first + rest).frames == 60
    np.testing.assert_allclose((first + rest).scatters, expected, atol=1e-3)


def test_mllt_undoes_a_known_mixing(rng):
    truth = Mixtures.single(rng.normal(0, 2, (8, 4)), np.exp(rng.normal(size=(8, 4))))
    clean, pdfs = drawn_frames(rng, truth, 40_000)
    mixing = np.eye(4) + rng.normal(0, 0.2, (4, 4))
    mixed = Mixtures.single(truth.means @ mixing.T, truth.variances)
    mllt = estimate_mllt(MlltStatistics.of_frames(mixed, clean @ mixing.T, pdfs))
    np.testing.assert_allclose(mllt @ mixing, np.eye(4), atol=0.02)
    np.testing.assert_allclose(turned(mixed, mllt).means, truth.means, atol=0.1)

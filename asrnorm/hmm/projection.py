"""Features from spliced frames: the directions that tell pdfs apart (LDA), turned to suit diagonal Gaussians (MLLT)."""

from dataclasses import dataclass, replace

import numpy as np
import scipy.linalg

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm.mixtures import Mixtures
from asrnorm.hmm.shares import gaussian_shares, weighted_scatters

# Added to a scatter's diagonal as a share of its mean, so that a feature that never varies leaves it invertible.
_RIDGE = 1e-8
_MLLT_SWEEPS = 20


def splice(statics: FloatArray, *, context: int) -> FloatArray:
    """(…, frames, n) to (…, frames, n × (2 × context + 1)), earliest first, with the end frames repeated."""
    *outer, frames, width = statics.shape
    neighbours = np.clip(np.arange(frames)[:, None] + np.arange(-context, context + 1), 0, frames - 1)
    return statics[..., neighbours, :].reshape(*outer, frames, width * (2 * context + 1))


def project(features: FloatArray, matrix: FloatArray) -> FloatArray:
    """(…, frames, dimension) features that begin with their statics, through a (rows, frames, statics) matrix."""
    rows, frames, statics = matrix.shape
    return splice(features[..., :statics], context=frames // 2) @ matrix.reshape(rows, -1).T.astype(np.float32)


@dataclass(frozen=True, eq=False)
class LdaStatistics:
    """Those of separate data add up."""

    counts: FloatArray  # (classes,)
    sums: FloatArray  # (classes, dimension)
    scatter: FloatArray  # (dimension, dimension): the sum of x·xᵀ over all frames

    @classmethod
    def of_frames(cls, features: FloatArray, labels: IntArray, *, classes: int) -> "LdaStatistics":
        features = features.astype(float)
        sums = np.column_stack([np.bincount(labels, column, minlength=classes) for column in features.T])
        return cls(np.bincount(labels, minlength=classes).astype(float), sums.astype(float), features.T @ features)

    def __add__(self, other: "LdaStatistics") -> "LdaStatistics":
        return LdaStatistics(self.counts + other.counts, self.sums + other.sums, self.scatter + other.scatter)


def estimate_lda(statistics: LdaStatistics, *, dimension: int) -> FloatArray:
    """(dimension, spliced) rows, the most telling first. Within a class the results are white."""
    seen, frames = statistics.counts > 0, statistics.counts.sum()
    sums, mean = statistics.sums[seen], statistics.sums.sum(axis=0) / frames
    of_means = (sums / statistics.counts[seen, None]).T @ sums / frames
    within, between = statistics.scatter / frames - of_means, of_means - np.outer(mean, mean)
    rows = scipy.linalg.eigh(between, _ridged(within))[1].T[::-1][:dimension]
    # An eigenvector's sign is arbitrary, and libraries differ in it.
    return np.asarray(rows * np.sign(np.take_along_axis(rows, np.abs(rows).argmax(axis=1)[:, None], axis=1)))


@dataclass(frozen=True, eq=False)
class MlltStatistics:
    """Those of separate data add up."""

    frames: float
    scatters: FloatArray  # (dimension, dimension, dimension): matrix i sums (x − μ)·(x − μ)ᵀ / σᵢ²

    @classmethod
    def of_frames(cls, mixtures: Mixtures, features: FloatArray, pdfs: IntArray) -> "MlltStatistics":
        """From features as the mixtures model them, and each frame's pdf."""
        shares, features = gaussian_shares(mixtures, features, pdfs), features.astype(float)
        precisions, means = 1 / mixtures.variances, mixtures.means
        # Expanded, so that the work grows with the frames and not with frames × Gaussians.
        centred_sums = shares.T @ features - shares.sum(axis=0)[:, None] * means / 2
        cross = np.stack([(centred_sums * column[:, None]).T @ means for column in precisions.T])
        return cls(len(features), weighted_scatters(features, shares @ precisions) - cross - cross.transpose(0, 2, 1))

    def __add__(self, other: "MlltStatistics") -> "MlltStatistics":
        return MlltStatistics(self.frames + other.frames, self.scatters + other.scatters)


@np.errstate(invalid="raise")  # frames that do not vary must not give a matrix of NaN
def estimate_mllt(statistics: MlltStatistics, *, sweeps: int = _MLLT_SWEEPS) -> FloatArray:
    """The square matrix for features and means (Gales 1999). Each row in turn is set to its best given the others."""
    inverses = [np.linalg.inv(_ridged(scatter)) for scatter in statistics.scatters]
    identity = np.eye(len(inverses))
    matrix = identity.copy()
    for _ in range(sweeps):
        for i, inverse in enumerate(inverses):
            cofactors = np.linalg.solve(matrix, identity[i])
            direction = inverse @ cofactors
            matrix[i] = direction * np.sqrt(statistics.frames / (cofactors @ direction))
    return matrix


def turned(mixtures: Mixtures, mllt: FloatArray) -> Mixtures:
    """The mixtures for features that `mllt` has multiplied. The matrix was fitted to their variances, which stay."""
    return replace(mixtures, means=mixtures.means @ mllt.T)


def _ridged(scatter: FloatArray) -> FloatArray:
    return np.asarray(scatter + _RIDGE * max(scatter.diagonal().mean(), 1) * np.eye(len(scatter)))

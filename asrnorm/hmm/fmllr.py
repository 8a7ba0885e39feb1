"""The affine transform of a speaker's features under which a model finds them likeliest (fMLLR; Gales 1998)."""

from dataclasses import dataclass

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm.mixtures import Mixtures
from asrnorm.hmm.shares import gaussian_shares, weighted_scatters

_SWEEPS = 20
# Nats a frame.
_CONVERGED = 1e-4
# A row of the transform may have one free number for so many frames.
_FRAMES_PER_NUMBER = 25
# Beyond this the frames hardly vary in some direction, as in digital silence, and the transform would blow it up.
_WORST_CONDITION = 1e8


@dataclass(frozen=True, eq=False)
class Affine:
    """x′ = A·x + b."""

    rows: FloatArray  # (dimension, dimension + 1): [A, b]

    @classmethod
    def identity(cls, dimension: int) -> "Affine":
        return cls(np.eye(dimension, dimension + 1))

    def __call__(self, features: FloatArray) -> FloatArray:
        return np.asarray(features @ self.rows[:, :-1].T + self.rows[:, -1], np.float32)

    @property
    def log_determinant(self) -> float:
        """What each frame adds to its log-likelihood, to be comparable with one under another transform."""
        return float(np.linalg.slogdet(self.rows[:, :-1])[1])


@dataclass(frozen=True, eq=False)
class FmllrStatistics:
    """Sums over frames and Gaussians, with ξ = [x, 1]. Those of separate data add up."""

    frames: float
    linear: FloatArray  # (dimension, dimension + 1): row i sums ξ·μᵢ / σᵢ²
    quadratic: FloatArray  # (dimension, dimension + 1, dimension + 1): matrix i sums ξ·ξᵀ / σᵢ²

    @classmethod
    def of_frames(
        cls, mixtures: Mixtures, features: FloatArray, pdfs: IntArray, *, current: Affine | None = None
    ) -> "FmllrStatistics":
        """From untransformed features and each frame's pdf. The `current` transform decides the Gaussians' shares."""
        shares = gaussian_shares(mixtures, current(features) if current else features, pdfs)
        extended = np.column_stack([features, np.ones(len(features))])
        linear = (shares @ (mixtures.means / mixtures.variances)).T @ extended
        return cls(len(features), linear, weighted_scatters(extended, shares @ (1 / mixtures.variances)))

    @classmethod
    def of_model(cls, mixtures: Mixtures, *, frames: float) -> "FmllrStatistics":
        """What so many frames drawn evenly from the pdfs would give: a prior that pulls towards the identity."""
        counts = mixtures.weights * frames / mixtures.weights.sum()
        precisions = counts[:, None] / mixtures.variances
        extended = np.column_stack([mixtures.means, np.ones(len(counts))])
        quadratic, diagonal = weighted_scatters(extended, precisions), np.arange(mixtures.means.shape[1])
        quadratic[:, diagonal, diagonal] += precisions.T @ mixtures.variances
        return cls(frames, (precisions * mixtures.means).T @ extended, quadratic)

    def __add__(self, other: "FmllrStatistics") -> "FmllrStatistics":
        return FmllrStatistics(self.frames + other.frames, self.linear + other.linear, self.quadratic + other.quadratic)

    def objective(self, transform: Affine) -> float:
        """The frames' expected log-likelihood under the transform, but for a constant."""
        rows = transform.rows
        spread = np.vdot(rows, self.quadratic @ rows[:, :, None])
        return self.frames * transform.log_determinant + float(np.vdot(rows, self.linear) - spread / 2)


def estimate(statistics: FmllrStatistics, prior: FmllrStatistics | None = None, *, block: int) -> Affine:
    """The richest transform that the frames support: full, of square blocks, diagonal, or else the identity.

    `block` is the number of static features, so that a block holds them or one order of their derivatives.
    """
    dimension, both = len(statistics.linear), statistics + prior if prior else statistics
    for size in (dimension, block, 1):
        if statistics.frames >= _FRAMES_PER_NUMBER * (size + 1) and _is_determined(both, size):
            return maximise(both, block=size)
    return Affine.identity(dimension)


def maximise(statistics: FmllrStatistics, *, block: int, sweeps: int = _SWEEPS) -> Affine:
    """From the identity, set each row in turn to its best given the others, so that the objective never falls."""
    dimension, frames = len(statistics.linear), statistics.frames
    free, quadratic = _free_parts(statistics, block)
    inverses = np.linalg.inv(quadratic)
    fitted = (inverses @ np.take_along_axis(statistics.linear, free, axis=1)[:, :, None])[:, :, 0]
    rows = Affine.identity(dimension).rows
    reached = statistics.objective(Affine(rows))
    for _ in range(sweeps):
        inverse = np.linalg.inv(rows[:, :-1])
        for i, columns in enumerate(free):
            cofactors = inverse[columns[:-1], i]
            direction = inverses[i, :, :-1] @ cofactors
            a, b = cofactors @ direction[:-1], cofactors @ fitted[i, :-1]
            # Of the two roots of a·step² + b·step = frames, the one with the sign of b has the higher objective.
            step = 2 * frames / (b + np.copysign(np.sqrt(b * b + 4 * a * frames), b))
            old = rows[i, :-1].copy()
            rows[i, columns] = fitted[i] + step * direction
            change = (rows[i, :-1] - old) @ inverse
            inverse -= np.outer(inverse[:, i], change / (1 + change[i]))
        before, reached = reached, statistics.objective(Affine(rows))
        if reached - before < _CONVERGED * frames:
            break
    return Affine(rows)


def _free_parts(statistics: FmllrStatistics, block: int) -> tuple[IntArray, FloatArray]:
    """For each row, the columns that it may use, the offset's last, and its quadratic sums among those."""
    dimension = len(statistics.linear)
    if dimension % block:
        raise ValueError(f"blocks of {block} do not divide {dimension} dimensions")
    row = np.arange(dimension)
    free = np.column_stack([(row - row % block)[:, None] + np.arange(block), np.full(dimension, dimension)])
    return free, statistics.quadratic[row[:, None, None], free[:, :, None], free[:, None, :]]


def _is_determined(statistics: FmllrStatistics, block: int) -> bool:
    eigenvalues = np.linalg.eigvalsh(_free_parts(statistics, block)[1])
    return bool(np.all(eigenvalues[:, 0] * _WORST_CONDITION > eigenvalues[:, -1]))

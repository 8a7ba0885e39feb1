"""Mixtures of diagonal Gaussians, one for each pdf."""

from dataclasses import dataclass

import numpy as np

from asrnorm.arrays import FloatArray, IntArray

# How far the two halves of a split Gaussian move apart, in standard deviations each way, as in HTK.
_SPLIT_OFFSET = 0.2


@dataclass(frozen=True, eq=False)
class Mixtures:
    """Pdf p owns the Gaussians `first[p]:first[p + 1]`."""

    first: IntArray  # (pdfs + 1,)
    weights: FloatArray  # (gaussians,)
    means: FloatArray  # (gaussians, dimension)
    variances: FloatArray  # (gaussians, dimension)

    @classmethod
    def single(cls, means: FloatArray, variances: FloatArray) -> "Mixtures":
        return cls(np.arange(len(means) + 1), np.ones(len(means)), means, variances)

    @property
    def sizes(self) -> IntArray:
        return np.diff(self.first)

    def owned_by(self, pdf: int) -> slice:
        return slice(self.first[pdf], self.first[pdf + 1])

    def coefficients(self, origin: FloatArray) -> FloatArray:
        """Row g, times [x, x², 1] with x measured from `origin`, is the log of weighted Gaussian g at x.

        An origin near the data keeps the terms small enough for float32.
        """
        means = self.means - origin
        terms = np.log(2 * np.pi * self.variances) + means**2 / self.variances
        constant = np.log(self.weights) - terms.sum(axis=1) / 2
        return np.column_stack([means / self.variances, -0.5 / self.variances, constant]).astype(np.float32)

    def tempered(self, scale: float) -> "Mixtures":
        """Mixtures whose Gaussians have these ones' posteriors raised to the power `scale`, and normalized again."""
        logs = scale * np.log(self.weights) + (1 - scale) / 2 * np.log(self.variances).sum(axis=1)
        logs -= np.repeat(np.logaddexp.reduceat(logs, self.first[:-1]), self.sizes)
        return Mixtures(self.first, np.exp(logs), self.means, self.variances / scale)

    def split(self, sizes: IntArray, rng: np.random.Generator) -> "Mixtures":
        """Halve each pdf's heaviest Gaussian until it has at least its size."""
        first = np.concatenate([[0], np.cumsum(np.maximum(sizes, self.sizes))])
        weights = np.zeros(first[-1])
        means, variances = np.zeros((2, first[-1], self.means.shape[1]))
        for pdf, size in enumerate(self.sizes):
            old, kept = self.owned_by(pdf), slice(first[pdf], first[pdf] + size)
            weights[kept], means[kept], variances[kept] = (
                self.weights[old],
                self.means[old],
                self.variances[old],
            )
            for new in range(kept.stop, first[pdf + 1]):
                heaviest = kept.start + weights[kept.start : new].argmax()
                offset = _SPLIT_OFFSET * np.sqrt(variances[heaviest]) * rng.choice([-1, 1], means.shape[1])
                weights[new] = weights[heaviest] = weights[heaviest] / 2
                means[new], variances[new] = means[heaviest] + offset, variances[heaviest]
                means[heaviest] -= offset
        return Mixtures(first, weights, means, variances)

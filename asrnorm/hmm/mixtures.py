"""Mixtures of diagonal Gaussians, one for each pdf."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from asrnorm.arrays import FloatArray, IntArray

# How far the two halves of a split Gaussian move apart, in standard deviations each way, as in HTK.
_SPLIT_OFFSET = 0.2


class Gaussians(NamedTuple):
    """Mixtures as the kernels take them. The log of a weighted Gaussian at x is c − Σ (sᵢ·xᵢ − mᵢ)²."""

    first: IntArray  # (pdfs + 1,)
    terms: FloatArray  # (gaussians, 2 × dimension + 1): s₀, m₀, s₁, m₁, … and c
    most: int  # the size of the largest mixture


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

    @classmethod
    def joined(cls, parts: Sequence["Mixtures"]) -> "Mixtures":
        columns = zip(*((part.sizes, part.weights, part.means, part.variances) for part in parts), strict=True)
        sizes, *parameters = map(np.concatenate, columns)
        return cls(np.append(0, sizes.cumsum()), *parameters)

    @property
    def sizes(self) -> IntArray:
        return np.diff(self.first)

    def owned_by(self, pdf: int) -> slice:
        return slice(self.first[pdf], self.first[pdf + 1])

    @cached_property
    def gaussians(self) -> Gaussians:
        terms = np.empty((len(self.weights), 2 * self.means.shape[1] + 1), np.float32)
        terms[:, :-1:2] = scales = np.sqrt(0.5 / self.variances)
        terms[:, 1::2] = self.means * scales
        terms[:, -1] = np.log(self.weights) - np.log(2 * np.pi * self.variances).sum(axis=1) / 2
        return Gaussians(self.first.astype(np.int64), terms, int(self.sizes.max()))

    def between(self, low: int, high: int) -> "Mixtures":
        """Those of the pdfs from `low` up to `high`."""
        own = slice(self.first[low], self.first[high])
        return Mixtures(self.first[low : high + 1] - own.start, self.weights[own], self.means[own], self.variances[own])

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
        signs = rng.choice([-1, 1], means.shape)
        for pdf, size in enumerate(self.sizes):
            old, kept = self.owned_by(pdf), slice(first[pdf], first[pdf] + size)
            weights[kept], means[kept], variances[kept] = (
                self.weights[old],
                self.means[old],
                self.variances[old],
            )
            for new in range(kept.stop, first[pdf + 1]):
                heaviest = kept.start + weights[kept.start : new].argmax()
                offset = _SPLIT_OFFSET * np.sqrt(variances[heaviest]) * signs[new]
                weights[new] = weights[heaviest] = weights[heaviest] / 2
                means[new], variances[new] = means[heaviest] + offset, variances[heaviest]
                means[heaviest] -= offset
        return Mixtures(first, weights, means, variances)

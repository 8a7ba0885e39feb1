"""The sums from which a model is re-estimated."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm import kernels
from asrnorm.hmm.mixtures import Mixtures
from asrnorm.hmm.trellis import Posteriors

# Posteriors below this are most of the trellis and none of its mass.
_LEAST_POSTERIOR = 1e-6


class Assignment(NamedTuple):
    """Shares of frames given to pdfs, one entry each, and how many of each entry's frames ended in a self-loop."""

    frames: IntArray
    pdfs: IntArray
    shares: FloatArray
    stays: FloatArray

    @classmethod
    def of_path(cls, states: IntArray, pdfs: IntArray) -> "Assignment":
        """From each frame's state and pdf."""
        stays = np.diff(states, append=-1) == 0
        return cls(np.arange(len(states)), pdfs, np.ones(len(states), np.float32), stays.astype(np.float32))

    @classmethod
    def of_posteriors(cls, posteriors: Posteriors, state_pdfs: IntArray) -> "Assignment":
        frames, states = np.nonzero(posteriors.occupancy > _LEAST_POSTERIOR)
        shares = posteriors.occupancy[frames, states]
        stays = shares * posteriors.stays[states] / posteriors.occupancy.sum(axis=0)[states]
        return cls(frames, state_pdfs[states], shares.astype(np.float32), stays)

    @classmethod
    def by_pdf(cls, parts: Sequence["Assignment"], offsets: Sequence[int]) -> "Assignment":
        """Join utterances that begin at these frames, in rising order of pdf."""
        pdfs = np.concatenate([part.pdfs for part in parts]).astype(np.uint16)
        order = np.argsort(pdfs, kind="stable")  # a radix sort, for 16-bit keys
        return cls(
            np.concatenate([part.frames + offset for part, offset in zip(parts, offsets, strict=True)])[order],
            pdfs[order],
            np.concatenate([part.shares for part in parts])[order],
            np.concatenate([part.stays for part in parts])[order],
        )


@dataclass(frozen=True, eq=False)
class Statistics:
    """Sums over the frames of each Gaussian. Those of separate data add up."""

    counts: FloatArray  # (gaussians,)
    sums: FloatArray  # (gaussians, dimension)
    squares: FloatArray  # (gaussians, dimension)
    stays: FloatArray  # (pdfs,)

    def __add__(self, other: "Statistics") -> "Statistics":
        return Statistics(
            self.counts + other.counts,
            self.sums + other.sums,
            self.squares + other.squares,
            self.stays + other.stays,
        )


def accumulate(
    mixtures: Mixtures, features: FloatArray, assignment: Assignment, *, targets: FloatArray | None = None
) -> Statistics:
    """Share the frames of an assignment in order of pdf among each pdf's Gaussians, and sum them.

    With `targets`, another version of the same frames, `features` decide the shares and `targets` are summed.
    That is single-pass retraining.
    """
    features, origin = kernels.as_frames(features), mixtures.means[mixtures.first[:-1]].mean(axis=0).astype(np.float32)
    targets, totals = (
        features if targets is None else kernels.as_frames(targets),
        np.zeros(mixtures.gaussians.terms.shape),
    )
    bounds = np.searchsorted(assignment.pdfs, np.arange(len(mixtures.first), dtype=assignment.pdfs.dtype))
    kernels.add_moments(
        mixtures.gaussians, features, targets, origin, assignment.frames, assignment.shares, bounds, totals
    )
    origin = origin.astype(float)
    sums, squares, counts = np.split(totals, [len(origin), 2 * len(origin)], axis=1)
    return Statistics(
        counts=counts[:, 0],
        sums=sums + counts * origin,
        squares=squares + 2 * origin * sums + counts * origin**2,
        stays=np.bincount(assignment.pdfs, assignment.stays, minlength=len(bounds) - 1).astype(float),
    )

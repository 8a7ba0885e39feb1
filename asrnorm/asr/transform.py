"""What normalization does to an utterance's features."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import isqrt
from typing import Literal

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm.fmllr import Affine
from asrnorm.warps import Warp

Apply = Literal["filters", "matrix"]  # a warp moves the filter bank, or is a matrix on the unwarped cepstra


@dataclass(frozen=True)
class FeatureTransform:
    """One warp, or one for each region of the frames, and then perhaps fMLLR. Arrays are bytes, so it can be a key."""

    warps: tuple[Warp, ...]
    regions: bytes = b""  # each frame's region
    apply: Apply = "filters"
    affine: bytes = b""  # the float32 rows of the fMLLR transform

    @property
    def fmllr(self) -> Affine | None:
        numbers = np.frombuffer(self.affine, np.float32)
        return Affine(numbers.reshape(isqrt(len(numbers)), -1)) if self.affine else None

    def with_fmllr(self, affine: Affine | None) -> "FeatureTransform":
        return replace(self, affine=affine.rows.astype(np.float32).tobytes() if affine else b"")

    @property
    def frame_regions(self) -> IntArray:
        return np.frombuffer(self.regions, np.uint8)

    @property
    def region_weights(self) -> FloatArray:
        """The fraction of the frames that each warp serves."""
        if not self.regions:
            return np.ones(1)
        return np.bincount(self.frame_regions, minlength=len(self.warps)) / len(self.regions)


Transforms = Mapping[int, FeatureTransform]  # by an utterance's place among the speaker's; empty for none at all

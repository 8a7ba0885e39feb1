"""Eide's warp, whose factor grows or shrinks with frequency."""

import math
from dataclasses import dataclass

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.warps.base import Warp, parameter

_FACTOR_K_AT_HZ = 8000 / 3


@dataclass(frozen=True)
class Eide(Warp):
    """f′ = k^(3f/8000)·f (Dognin 2003, Eq. 1), whatever the sample rate. It does not keep Nyquist."""

    k: float = parameter(identity=1.0, grid=(0.64, 1.44, 0.02))

    def __call__(self, speaker_hz: FloatArray) -> FloatArray:
        return np.asarray(self.k ** (speaker_hz / _FACTOR_K_AT_HZ) * speaker_hz)

    def inverse(self, model_hz: FloatArray) -> FloatArray:
        from scipy.special import lambertw

        reached_hz = np.clip(model_hz, 0, self(np.asarray(self.band.nyquist_hz)))
        scaled = reached_hz * math.log(self.k) / _FACTOR_K_AT_HZ
        speaker_hz = reached_hz * np.exp(-lambertw(scaled).real)  # type: ignore[call-overload]
        return np.where(reached_hz < model_hz, self.band.nyquist_hz, speaker_hz)

    def is_valid(self) -> bool:
        """The slope has the sign of 1 + 3f·ln(k)/8000, which for k < 1 is least at Nyquist."""
        return math.exp(-_FACTOR_K_AT_HZ / self.band.nyquist_hz) < self.k < math.inf

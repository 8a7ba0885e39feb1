"""The bilinear transform."""

from dataclasses import dataclass

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.warps.base import Warp, parameter


@dataclass(frozen=True)
class Bilinear(Warp):
    """First-order all-pass warp (Dognin 2003, Eq. 3). Keeps 0 and Nyquist; a > 0 lowers the rest."""

    a: float = parameter(identity=0.0, grid=(-0.25, 0.25, 0.0125))

    def __call__(self, speaker_hz: FloatArray) -> FloatArray:
        return self._shifted(speaker_hz, self.a)

    def inverse(self, model_hz: FloatArray) -> FloatArray:
        return self._shifted(model_hz, -self.a)

    def is_valid(self) -> bool:
        return abs(self.a) < 1

    def _shifted(self, hz: FloatArray, a: float) -> FloatArray:
        angle = np.pi * hz / self.band.nyquist_hz
        shift = 2 * np.arctan2(a * np.sin(angle), 1 + a * np.cos(angle))
        return np.asarray(hz - shift * self.band.nyquist_hz / np.pi)

"""The band-pass transform."""

import math
from dataclasses import dataclass

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.warps.base import Warp, parameter


@dataclass(frozen=True)
class BandPass(Warp):
    """Takes the band from π/4 to 3π/4 to another (Dognin 2003, Eq. 13), and keeps 0 and Nyquist.

    α > 0 lowers that band and k > 1 narrows it. With ψ the speaker's angle and φ the model's, Eq. 13 comes to
    cot ψ = k·(cos φ − α) / sin φ, which can be solved for either.
    """

    # By Eq. 5, a factor of 0.75 at both cut-offs is (0.46, 1.50).
    alpha: float = parameter(identity=0.0, grid=(-0.5, 0.5, 0.025))
    k: float = parameter(identity=1.0, grid=(0.6, 1.6, 0.025))

    def __call__(self, speaker_hz: FloatArray) -> FloatArray:
        hz_per_radian = self.band.nyquist_hz / np.pi
        angle = np.clip(speaker_hz / hz_per_radian, 0, np.pi)
        narrowed = np.arctan2(self.k * np.sin(angle), np.cos(angle))
        return np.asarray((narrowed - np.arcsin(self.alpha * np.sin(narrowed))) * hz_per_radian)

    def inverse(self, model_hz: FloatArray) -> FloatArray:
        hz_per_radian = self.band.nyquist_hz / np.pi
        angle = np.clip(model_hz / hz_per_radian, 0, np.pi)
        return np.asarray(np.arctan2(np.sin(angle), self.k * (np.cos(angle) - self.alpha)) * hz_per_radian)

    def is_valid(self) -> bool:
        return abs(self.alpha) < 1 and 0 < self.k < math.inf

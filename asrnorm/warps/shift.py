"""Shifts along an auditory scale that keep the bank's edges (Wang 2009, Eq. 4 and 11)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.warps.base import parameter
from asrnorm.warps.piecewise import CutOff
from asrnorm.warps.scales import bark_to_hz, hz_to_bark, hz_to_mel, mel_to_hz

# The linear family's reach and step, at Wang's rate of 10 Mel or 0.07 Bark for 0.01.
MEL_GRID = (-360.0, 360.0, 20.0)
BARK_GRID = (-2.52, 2.52, 0.14)


@dataclass(frozen=True)
class Shift(CutOff):
    alpha: float

    def fitted(self, speaker_hz: Sequence[float], model_hz: Sequence[float]) -> Self:
        """Eq. 15."""
        shifts = self.to_axis(np.array(model_hz)) - self.to_axis(np.array(speaker_hz))
        return replace(self, alpha=float(shifts.mean()))

    def law(self, speaker: FloatArray) -> FloatArray:
        return speaker + self.alpha

    def inverse_law(self, model: FloatArray) -> FloatArray:
        return model - self.alpha


@dataclass(frozen=True)
class MelShift(Shift):
    """Adds α Mel between the cut-offs (Eq. 6)."""

    alpha: float = parameter(identity=0.0, grid=MEL_GRID)

    def to_axis(self, hz: FloatArray) -> FloatArray:
        return hz_to_mel(hz)

    def to_hz(self, position: FloatArray) -> FloatArray:
        return mel_to_hz(position)


@dataclass(frozen=True)
class BarkShift(Shift):
    """Adds α Bark between the cut-offs (Eq. 9)."""

    alpha: float = parameter(identity=0.0, grid=BARK_GRID)

    def to_axis(self, hz: FloatArray) -> FloatArray:
        return hz_to_bark(hz)

    def to_hz(self, position: FloatArray) -> FloatArray:
        return bark_to_hz(position)

"""The warp through three landmarks of a voice."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.errors import InputError
from asrnorm.warps.base import parameter
from asrnorm.warps.piecewise import Piecewise


@dataclass(frozen=True)
class Landmarks(Piecewise):
    """Takes Sg1, Sg2 and F3 or Sg3 to their references (Arsikere 2013, Eq. 1).

    The parameters are Eq. 2's refinements: each multiplies one of the speaker's measured frequencies.
    """

    k1: float = parameter(identity=1.0, grid=(0.9, 1.1, 0.05))
    k2: float = parameter(identity=1.0, grid=(0.9, 1.1, 0.05))
    k3: float = parameter(identity=1.0, grid=(0.9, 1.1, 0.05))
    speaker_hz: tuple[float, ...] = field(default=(601.0, 1419.0, 2614.0), kw_only=True)
    model_hz: tuple[float, ...] = field(default=(601.0, 1419.0, 2614.0), kw_only=True)

    def fitted(self, speaker_hz: Sequence[float], model_hz: Sequence[float]) -> Self:
        if len(speaker_hz) != 3:
            raise InputError("The family Landmarks needs three measures. Give three in the method's `measure`.")
        return replace(self, speaker_hz=tuple(speaker_hz), model_hz=tuple(model_hz))

    def knots(self) -> tuple[FloatArray, FloatArray]:
        refined, top = np.multiply(self.speaker_hz, [self.k1, self.k2, self.k3]), self.band.high_hz
        return np.array([0, *refined, top]), np.array([0, *self.model_hz, top])

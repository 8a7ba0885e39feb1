"""Linear scaling with one knee."""

from dataclasses import dataclass, field

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.warps.base import parameter
from asrnorm.warps.linear import FACTOR_GRID
from asrnorm.warps.piecewise import Piecewise


@dataclass(frozen=True)
class Knee(Piecewise):
    """f′ = α·f from 0 Hz up to a knee, then straight to the top of the band (Arsikere 2013, Figure 2).

    The knee lies at a share of the band on whichever axis is higher there, so that the last piece rises.
    """

    alpha: float = parameter(identity=1.0, grid=FACTOR_GRID)
    knee: float = field(default=0.9, kw_only=True)

    def knots(self) -> tuple[FloatArray, FloatArray]:
        top = self.band.high_hz
        knee_hz = self.knee * top / max(1.0, self.alpha)
        return np.array([0, knee_hz, top]), np.array([0, self.alpha * knee_hz, top])

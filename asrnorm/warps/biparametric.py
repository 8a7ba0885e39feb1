"""A scaling factor that changes with frequency."""

from dataclasses import dataclass

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.warps.base import Warp, parameter


@dataclass(frozen=True)
class Biparametric(Warp):
    """The factor runs from α at 0 Hz to α + tilt at the top of the band, which the warp does not keep.

    Reconstructed: Arsikere 2013 compares with it as BPAR and only cites it.
    """

    alpha: float = parameter(identity=1.0, grid=(0.70, 1.44, 0.02))
    tilt: float = parameter(identity=0.0, grid=(-0.06, 0.06, 0.03))

    def __call__(self, speaker_hz: FloatArray) -> FloatArray:
        return np.asarray((self.alpha + self.tilt * speaker_hz / self.band.high_hz) * speaker_hz)

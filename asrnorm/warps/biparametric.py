"""A scaling factor that changes with frequency."""

from dataclasses import dataclass, field

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.warps.base import Warp, parameter
from asrnorm.warps.linear import FACTOR_GRID


@dataclass(frozen=True)
class Biparametric(Warp):
    """The factor runs from α at 0 Hz towards α + tilt at the top of the band.

    Above a knee, placed as in `Knee`, the warp runs straight to that top, so that with no tilt the two are the same.
    With no knee the band is not kept. Reconstructed: Arsikere 2013 compares with it as BPAR and only cites it.
    """

    alpha: float = parameter(identity=1.0, grid=FACTOR_GRID)
    tilt: float = parameter(identity=0.0, grid=(-0.06, 0.06, 0.03))
    knee: float | None = field(default=0.9, kw_only=True)

    def __call__(self, speaker_hz: FloatArray) -> FloatArray:
        if self.knee is None:
            return self._scaled(speaker_hz)
        top, knee_hz = self.band.high_hz, self._knee_hz(self.knee)
        above = np.interp(speaker_hz, np.append(knee_hz, top), np.append(self._scaled(knee_hz), top))
        return np.where(speaker_hz <= knee_hz, self._scaled(speaker_hz), np.where(speaker_hz < top, above, speaker_hz))

    def inverse(self, model_hz: FloatArray) -> FloatArray:
        if self.knee is None:
            return super().inverse(model_hz)
        top, knee_hz = self.band.high_hz, self._knee_hz(self.knee)
        model_knee_hz = self._scaled(knee_hz)
        low_hz = np.minimum(model_hz, model_knee_hz)
        below = 2 * low_hz / (self.alpha + np.sqrt(self.alpha**2 + 4 * self.tilt * low_hz / top))
        above = np.interp(model_hz, np.append(model_knee_hz, top), np.append(knee_hz, top))
        return np.where(model_hz <= model_knee_hz, below, np.where(model_hz < top, above, model_hz))

    def _knee_hz(self, share: float) -> FloatArray:
        return np.asarray(share * self.band.high_hz / max(1.0, self.alpha))

    def _scaled(self, speaker_hz: FloatArray) -> FloatArray:
        return np.asarray((self.alpha + self.tilt * speaker_hz / self.band.high_hz) * speaker_hz)

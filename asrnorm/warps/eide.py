"""Eide's warp, whose factor grows or shrinks with frequency."""

import math
from dataclasses import dataclass, field

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.warps.base import Warp, parameter

_FACTOR_K_AT_HZ = 8000 / 3
_HIGHEST_KNEE = 7 / 8  # of Nyquist, so that a low sample rate leaves room for the last piece


@dataclass(frozen=True)
class Eide(Warp):
    """f′ = k^(3f/8000)·f (Dognin 2003, Eq. 1), whatever the sample rate. As published, it does not keep Nyquist.

    With `knee_hz` the law holds up to there, on whichever axis is higher, and a straight line leads on to Nyquist.
    """

    k: float = parameter(identity=1.0, grid=(0.64, 1.44, 0.02))
    knee_hz: float | None = field(default=None, kw_only=True)

    def __call__(self, speaker_hz: FloatArray) -> FloatArray:
        if self.knee_hz is None:
            return self._law(speaker_hz)
        speaker, model = self._last_piece()
        return np.where(speaker_hz < speaker[0], self._law(speaker_hz), np.interp(speaker_hz, speaker, model))

    def inverse(self, model_hz: FloatArray) -> FloatArray:
        speaker, model = self._last_piece()
        by_law = self._inverse_law(np.clip(model_hz, 0, model[0]))
        return np.where(model_hz > model[0], np.interp(model_hz, model, speaker), by_law)

    def is_valid(self) -> bool:
        """The slope has the sign of 1 + 3f·ln(k)/8000, which for k < 1 is least where the law ends."""
        end_hz = self._end_hz
        return end_hz > 0 and math.exp(-_FACTOR_K_AT_HZ / end_hz) < self.k < math.inf

    @property
    def _end_hz(self) -> float:
        nyquist_hz = self.band.nyquist_hz
        return nyquist_hz if self.knee_hz is None else min(self.knee_hz, _HIGHEST_KNEE * nyquist_hz)

    def _last_piece(self) -> tuple[list[float], list[float]]:
        """Its two ends on the speaker's axis, and on the model's. With no knee it has no length on the speaker's."""
        end, nyquist_hz = np.asarray(self._end_hz), self.band.nyquist_hz
        knee = self._inverse_law(end) if self.knee_hz is not None and self.k > 1 else end
        reached_hz = float(self._law(knee))
        return [float(knee), nyquist_hz], [reached_hz, max(reached_hz, nyquist_hz)]

    def _law(self, speaker_hz: FloatArray) -> FloatArray:
        return np.asarray(self.k ** (speaker_hz / _FACTOR_K_AT_HZ) * speaker_hz)

    def _inverse_law(self, model_hz: FloatArray) -> FloatArray:
        from scipy.special import lambertw

        scaled = model_hz * math.log(self.k) / _FACTOR_K_AT_HZ
        return np.asarray(model_hz * np.exp(-lambertw(scaled).real))  # type: ignore[call-overload]

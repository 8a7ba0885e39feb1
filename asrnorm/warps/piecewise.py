"""Warps made of straight pieces, which keep the filter bank's edges."""

from abc import abstractmethod
from dataclasses import dataclass, field

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.warps.base import Warp


@dataclass(frozen=True)
class Piecewise(Warp):
    """Straight lines between knots, on the Hz axis or another. Beyond the outer knots it changes nothing."""

    @abstractmethod
    def knots(self) -> tuple[FloatArray, FloatArray]:
        """The speaker's knots and the model's, on the axis. The first and the last are the same in both."""

    def to_axis(self, hz: FloatArray) -> FloatArray:
        return hz

    def to_hz(self, position: FloatArray) -> FloatArray:
        return position

    def __call__(self, speaker_hz: FloatArray) -> FloatArray:
        speaker, model = self.knots()
        return self._follow(speaker_hz, speaker, model)

    def inverse(self, model_hz: FloatArray) -> FloatArray:
        speaker, model = self.knots()
        return self._follow(model_hz, model, speaker)

    def is_valid(self) -> bool:
        with np.errstate(all="ignore"):
            return bool(np.all(np.diff(self.knots()) > 0))

    def _follow(self, hz: FloatArray, source: FloatArray, target: FloatArray) -> FloatArray:
        hz = np.asarray(hz, float)
        position = self.to_axis(hz)
        inside = (position > source[0]) & (position < source[-1])
        return np.where(inside, self.to_hz(np.interp(position, source, target)), hz)


@dataclass(frozen=True)
class CutOff(Piecewise):
    """The law holds wherever both the speaker's and the model's frequency lie between the cut-offs.

    That is Kaldi's rule for the linear warp. It keeps the two outer pieces increasing however far the law
    moves the middle, so all families can share one pair of cut-offs, as in Wang 2009.
    """

    cutoffs_hz: tuple[float, float] | None = field(default=None, kw_only=True)

    @abstractmethod
    def law(self, speaker: FloatArray) -> FloatArray:
        """The middle piece, on the axis."""

    @abstractmethod
    def inverse_law(self, model: FloatArray) -> FloatArray: ...

    def knots(self) -> tuple[FloatArray, FloatArray]:
        band = self.band
        cutoffs = self.to_axis(np.array(self.cutoffs_hz or (max(100, band.low_hz + 50), band.high_hz - 500.0)))
        heard_at = self.inverse_law(cutoffs)
        knees = np.array([max(cutoffs[0], heard_at[0]), min(cutoffs[1], heard_at[1])])
        low, high = self.to_axis(np.array([band.low_hz, band.high_hz]))
        return np.array([low, *knees, high]), np.array([low, *self.law(knees), high])

"""The Bark offset, which Wang 2009 compares with."""

from dataclasses import dataclass

from asrnorm.arrays import FloatArray
from asrnorm.warps.base import Warp, parameter
from asrnorm.warps.scales import bark_to_hz, hz_to_bark
from asrnorm.warps.shift import BARK_GRID


@dataclass(frozen=True)
class BarkOffset(Warp):
    """Adds α Bark everywhere, so one end of the band is lost. Reconstructed: Wang only cites it."""

    alpha: float = parameter(identity=0.0, grid=BARK_GRID)

    def __call__(self, speaker_hz: FloatArray) -> FloatArray:
        return bark_to_hz(hz_to_bark(speaker_hz) + self.alpha)

"""Warps: increasing maps from the speaker's Hz to the model's Hz. Each class is a family."""

from asrnorm.warps.bandpass import BandPass
from asrnorm.warps.base import Band, Warp, parameter
from asrnorm.warps.bilinear import Bilinear
from asrnorm.warps.biparametric import Biparametric
from asrnorm.warps.eide import Eide
from asrnorm.warps.knee import Knee
from asrnorm.warps.landmarks import Landmarks
from asrnorm.warps.linear import Linear
from asrnorm.warps.offset import BarkOffset
from asrnorm.warps.shift import BarkShift, MelShift

__all__ = [
    "Band",
    "BandPass",
    "BarkOffset",
    "BarkShift",
    "Bilinear",
    "Biparametric",
    "Eide",
    "Knee",
    "Landmarks",
    "Linear",
    "MelShift",
    "Warp",
    "parameter",
]

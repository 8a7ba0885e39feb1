"""Warps: increasing maps from the speaker's Hz to the model's Hz. Each class is a family."""

from asrnorm.warps.base import Band, Warp, parameter
from asrnorm.warps.linear import Linear
from asrnorm.warps.offset import BarkOffset
from asrnorm.warps.shift import BarkShift, MelShift

__all__ = ["Band", "BarkOffset", "BarkShift", "Linear", "MelShift", "Warp", "parameter"]

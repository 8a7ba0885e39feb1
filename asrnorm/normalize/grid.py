"""The warps that a grid search tries."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from math import floor, isfinite, prod

import numpy as np

from asrnorm.errors import InputError
from asrnorm.warps import Warp
from asrnorm.warps.base import Range

MAX_POINTS = 20_000


@dataclass(frozen=True)
class Grid:
    warps: tuple[Warp, ...]

    @classmethod
    def around(cls, start: Warp, ranges: Mapping[str, Range | None]) -> "Grid":
        """Every combination of parameters that gives an increasing warp; perhaps none."""
        defaults = start.default_grid()
        if unknown := ranges.keys() - defaults.keys():
            raise InputError(f"the family has no parameter {min(unknown)}, only {', '.join(defaults)}.")
        chosen = {name: ranges.get(name) or default for name, default in defaults.items()}
        sizes = [_size(*each) for each in chosen.values()]
        if prod(sizes) > MAX_POINTS:
            raise InputError(f"the grid has {prod(sizes):,} points, and the limit is {MAX_POINTS:,}. Raise the step.")
        axes = [
            [round(low + index * step, 9) + 0.0 for index in range(size)]
            for (low, _, step), size in zip(chosen.values(), sizes, strict=True)
        ]
        warps = (start.with_parameters(dict(zip(chosen, point, strict=True))) for point in product(*axes))
        return cls(tuple(warp for warp in warps if warp.is_valid()))

    def on_edge(self, warp: Warp) -> bool:
        """Whether a parameter that the grid varies is at the lowest or highest value tried."""
        for name, value in warp.parameters.items():
            tried = np.array([getattr(each, name) for each in self.warps])
            if tried.min() < tried.max() and value in (tried.min(), tried.max()):
                return True
        return False


def _size(low: float, high: float, step: float) -> int:
    if not (low <= high and step > 0 and isfinite((high - low) / step)):
        raise InputError(
            f"the range [{low:g}, {high:g}, {step:g}] must be [lowest, highest, step], with a step above 0."
        )
    return floor((high - low) / step + 1e-6) + 1

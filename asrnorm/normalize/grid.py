"""The ranges of a family's parameters, and the warps that a grid search tries in them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from math import floor, isfinite, prod

from asrnorm.errors import InputError
from asrnorm.warps import Warp
from asrnorm.warps.base import Range

MAX_POINTS = 20_000


def parameter_ranges(start: Warp, ranges: Mapping[str, Range | None]) -> dict[str, Range]:
    """A range for each parameter: the one given, or else the family's."""
    defaults = start.default_grid()
    if unknown := ranges.keys() - defaults.keys():
        raise InputError(f"the family has no parameter {min(unknown)}, only {', '.join(defaults)}.")
    chosen = {name: ranges.get(name) or default for name, default in defaults.items()}
    for low, high, step in chosen.values():
        if not (low <= high and step > 0 and isfinite((high - low) / step)):
            raise InputError(
                f"the range [{low:g}, {high:g}, {step:g}] must be [lowest, highest, step], with a step above 0."
            )
    return chosen


@dataclass(frozen=True, eq=False)
class Grid:
    warps: tuple[Warp, ...]

    @staticmethod
    def around(start: Warp, ranges: Mapping[str, Range | None]) -> "Grid":
        """Every combination of parameters that gives an increasing warp; perhaps none."""
        return _grid(start, tuple(parameter_ranges(start, ranges).items()))

    def on_edge(self, warp: Warp) -> bool:
        """Whether a parameter that the grid varies is at the lowest or highest value tried."""
        return any(getattr(warp, name) in ends for name, ends in self._ends.items())

    @cached_property
    def _ends(self) -> dict[str, tuple[float, float]]:
        tried = {name: {getattr(warp, name) for warp in self.warps} for name in self.warps[0].parameters}
        return {name: (min(values), max(values)) for name, values in tried.items() if len(values) > 1}


@lru_cache(maxsize=8)  # most methods search the same grid for every speaker
def _grid(start: Warp, ranges: tuple[tuple[str, Range], ...]) -> Grid:
    sizes = [floor((high - low) / step + 1e-6) + 1 for _, (low, high, step) in ranges]
    if prod(sizes) > MAX_POINTS:
        raise InputError(f"the grid has {prod(sizes):,} points, and the limit is {MAX_POINTS:,}. Raise the step.")
    axes = {
        name: [round(low + index * step, 9) + 0.0 for index in range(size)]
        for (name, (low, _, step)), size in zip(ranges, sizes, strict=True)
    }
    warps = (start.with_parameters(dict(zip(axes, point, strict=True))) for point in product(*axes.values()))
    return Grid(tuple(warp for warp in warps if warp.is_valid()))

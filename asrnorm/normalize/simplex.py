"""Nelder-Mead over a family's parameters, stopped after a set number of evaluations (Dognin 2003, section 3.1)."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.warps import Warp
from asrnorm.warps.base import Range

# The first simplex spans this share of each range. SciPy's own would be degenerate at a parameter of 0.
_FIRST_SIZE = 1 / 8
# Points that are refused cost no evaluation. This ends a simplex that finds nothing else.
_PROPOSALS_PER_EVALUATION = 20


class _SpentError(Exception):
    """All evaluations are made. SciPy's own limit would count the refused points too."""


@dataclass(frozen=True, eq=False)
class Simplex:
    start: Warp
    ranges: Mapping[str, Range]

    def climb(
        self,
        score: Callable[[Warp], float],
        evaluations: int,
        *,
        allowed: Callable[[Warp], bool] = lambda warp: warp.is_valid(),
    ) -> None:
        """Call `score` so many times, seeking its highest value, with allowed warps within the ranges only."""
        from scipy.optimize import minimize

        low, high, _ = np.transpose(list(self.ranges.values()))
        first = np.clip([getattr(self.start, name) for name in self.ranges], low, high)
        free, made = low < high, 0

        def cost(point: FloatArray) -> float:
            nonlocal made
            values = first.copy()
            values[free] = point
            warp = self.start.with_parameters(dict(zip(self.ranges, values.tolist(), strict=True)))
            if np.any((values < low) | (values > high)) or not allowed(warp):
                return np.inf
            if made == evaluations:
                raise _SpentError
            made += 1
            return -score(warp)

        if not free.any():
            cost(np.zeros(0))
            return
        steps = _FIRST_SIZE * (high - low) * np.where(high - first >= first - low, 1, -1)
        vertices = np.vstack([first, first + np.diag(steps)[free]])[:, free]
        limit = _PROPOSALS_PER_EVALUATION * evaluations
        with suppress(_SpentError), np.errstate(invalid="ignore"):
            minimize(
                cost,
                first[free],
                method="Nelder-Mead",
                options={"initial_simplex": vertices, "xatol": -1, "fatol": -1, "maxfev": limit, "maxiter": limit},
            )

    def on_edge(self, warp: Warp) -> bool:
        """Whether a parameter that may vary lies within half a grid step of an end of its range."""
        return any(
            low < high and not low + step / 2 < getattr(warp, name) < high - step / 2
            for name, (low, high, step) in self.ranges.items()
        )

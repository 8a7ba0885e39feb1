"""The best of the warps that a simplex tries (Dognin 2003, section 3.1)."""

from dataclasses import dataclass, replace
from typing import Annotated

from annotated_types import Interval

from asrnorm.normalize.curve import ObjectiveCurve, total
from asrnorm.normalize.estimate import Estimate
from asrnorm.normalize.grid import parameter_ranges
from asrnorm.normalize.simplex import Simplex
from asrnorm.normalize.speech import Speech
from asrnorm.steps.search import Search
from asrnorm.warps import Warp


@dataclass(frozen=True)
class NelderMead(Search):
    evaluations: Annotated[int, Interval(ge=1, le=10_000)] = 50

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.oracle:
            raise ValueError("criterion=errors needs search=grid, since errors change in steps")

    def __call__(self, speech: Speech, start: Estimate) -> Estimate | None:
        simplex, tried = Simplex(start.warp, parameter_ranges(start.warp, self.ranges(start))), list[ObjectiveCurve]()

        def score(warp: Warp) -> float:
            if not (point := total(self.curves(speech, [warp]).values())):
                return 0.0
            tried.append(point)
            return float(point.log_likelihoods[0])

        simplex.climb(score, self.evaluations, allowed=speech.allows)
        if not (tried and (best := (path := ObjectiveCurve.joined(tried)).best())):
            return None
        return start.with_warp(best, on_edge=simplex.on_edge(best), curve=replace(path, is_path=True))

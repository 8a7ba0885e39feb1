"""The best warp on a grid: by likelihood, VTLN as in Wang 2009, Eq. 3."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from asrnorm.errors import InputError
from asrnorm.normalize.coarse_to_fine import coarse_to_fine
from asrnorm.normalize.curve import total
from asrnorm.normalize.estimate import Estimate
from asrnorm.normalize.grid import Grid
from asrnorm.normalize.method import Method
from asrnorm.normalize.speech import SpeakerSpeech, Speech
from asrnorm.steps.search import Search
from asrnorm.warps import Warp

# The likelihood of less speech than this may have several peaks.
_SMOOTH_S = 2.0


@dataclass(frozen=True)
class GridSearch(Search):
    """The likelihoods are those of `criteria.Likelihood`, unless the settings name another criterion."""

    coarse_to_fine: bool = False  # skips points, where the curve is smooth and no later step needs all of it

    def __call__(self, speech: Speech, start: Estimate) -> Estimate | None:
        grid = Grid.around(start.warp, self.ranges(start))
        if not self.oracle:  # word errors cannot be fooled by smoother features
            grid = Grid(tuple(filter(speech.allows, grid.warps)))
        score = partial(self.curves, speech)
        found = coarse_to_fine(grid.warps, score) if self._may_skip(speech, grid) else score(grid.warps)
        # There is one speaker's curve, or with the scope `all` each speaker's. A flat one has no vote.
        curves = {name: curve for name, curve in found.items() if curve.best()}
        if not ((curve := total(curves.values())) and (best := curve.best())):
            return None
        return start.with_warp(best, on_edge=grid.on_edge(best), curve=replace(curve, by_speaker=curves))

    def _may_skip(self, speech: Speech, grid: Grid) -> bool:
        if not self.coarse_to_fine or self.oracle or not grid.warps:
            return False
        if any(step.needs_whole_grid for step in speech.system.method.steps):
            return False
        return sum(speech.by_speaker(_speech_s).values()) >= _SMOOTH_S

    def check(self, method: Method, identity: Warp) -> Iterator[str]:
        yield from super().check(method, identity)
        before = method.steps[: next(place for place, step in enumerate(method.steps) if step is self)]
        if before and before[-1].finds_warp and before[-1] is not method.measurement:
            yield f"steps: {type(before[-1]).__name__} has no effect, since a grid does not start from the last warp."
        if not all(Grid.around(identity, ranges).warps for ranges in (self.grid or {}, self.child_grid or {})):
            raise InputError("no point of the grid is an increasing warp. Check its range.")


def _speech_s(speech: SpeakerSpeech) -> float:
    return speech.objective.recogniser.features.speech_s(speech.segments)

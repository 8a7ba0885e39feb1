"""Applying a method to a speaker's speech."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import add

import numpy as np

from asrnorm.normalize.criteria import Criterion, Judge
from asrnorm.normalize.enrolment import Enrolment
from asrnorm.normalize.grid import Grid, parameter_ranges
from asrnorm.normalize.measuring import Meter
from asrnorm.normalize.method import Method
from asrnorm.normalize.profile import Profile
from asrnorm.normalize.regions import refine_regions
from asrnorm.normalize.simplex import Simplex
from asrnorm.normalize.speech import Excerpt, Heard, Speech, Warping
from asrnorm.warps import Warp
from asrnorm.warps.base import Range


@dataclass(frozen=True, eq=False)
class Estimate:
    """What a method found for some of a speaker's utterances. Where it found nothing, the warp is the identity."""

    utterances: tuple[int, ...]
    excerpts: tuple[Excerpt, ...]
    warping: Warping
    cut: bool = False  # the excerpts are some words only
    brief: bool = False  # judged by the model for brief speech
    found: bool = True
    searched: tuple[Excerpt, ...] = ()  # those of the excerpts that the search heard
    on_edge: bool = False
    child: bool = False
    rule: str = ""
    measured_hz: Mapping[str, float] = field(default_factory=dict)
    profile: Profile | None = None
    unaided: Warping | None = None  # what the speech alone gave, where other speakers have had a say

    @property
    def words_heard(self) -> int:
        return sum(len(excerpt.words) for excerpt in self.excerpts)


@dataclass(frozen=True, eq=False)
class Estimator:
    method: Method
    identity: Warp
    reference_hz: tuple[float, ...] = ()
    meter: Meter = field(default_factory=Meter)

    def estimate(
        self, speech: Speech, heard: Sequence[Heard], enrolments: Sequence[Enrolment], judge: Judge
    ) -> list[list[Estimate]]:
        """For each enrolment, the estimates that together cover the speaker's utterances."""
        every = tuple(range(len(heard)))
        units = [(index,) for index in every] if self.method.scope == "utterance" else [every]
        whole = self.method.criterion in ("decoding", "errors")  # these owe nothing to the first pass
        unwarped = Warping((replace(self.identity, band=speech.front_end.band),))
        estimates = [
            Estimate(
                unit,
                enrolment.excerpts(speech, heard, unit, whole=whole),
                unwarped,
                cut=enrolment.words is not None,
                brief=speech.brief,
                found=self.method.warps,
            )
            for enrolment in enrolments
            for unit in units
        ]
        if self.method.measure:
            estimates = [self._measured(speech, estimate) for estimate in estimates]
        frames = self.method.search_s and self.method.search_s * 1000 / speech.front_end.settings.shift_ms
        estimates = [replace(each, searched=_first(each.excerpts, frames)) for each in estimates]
        if self.method.search == "grid":
            estimates = self._on_grids(speech, estimates, judge)
        elif self.method.search:
            criterion = Criterion(self.method, speech, judge)
            estimates = [self._by_simplex(each, criterion) if each.found else each for each in estimates]
        return [estimates[first : first + len(units)] for first in range(0, len(estimates), len(units))]

    def pooled(self, estimates: Sequence[Estimate]) -> list[Estimate]:
        """Several speakers' estimates, each with the warp that suits them all together."""
        whole, grid = _total(each.profile for each in estimates), Grid.around(self.identity, self.method.grid)
        return [replace(self._decided(each, whole, grid), profile=each.profile) for each in estimates]

    def _measured(self, speech: Speech, estimate: Estimate) -> Estimate:
        reading = self.meter.read(speech, estimate.excerpts, self.method.measure)
        if reading is None:
            return replace(estimate, found=False)
        fitted = estimate.warping.warps[0].fitted(reading.hz, self.reference_hz)
        # The family's default grid spans all human voices, so a fit beyond it is an error of measurement.
        limits = fitted.default_grid()
        held = {name: float(np.clip(value, *limits[name][:2])) for name, value in fitted.parameters.items()}
        warp = fitted.with_parameters(held)
        if not (self.method.search or warp.is_valid()):
            return replace(estimate, found=False)
        return replace(
            estimate,
            warping=Warping((warp,), apply=self.method.apply),
            on_edge=warp != fitted,
            child=reading.child,
            rule=reading.rule,
            measured_hz=dict(zip(self.method.measure, reading.hz, strict=True)),
        )

    def _on_grids(self, speech: Speech, estimates: Sequence[Estimate], judge: Judge) -> list[Estimate]:
        """Estimates that start from the same warp share a grid, and each excerpt is scored on it once."""
        method, results = self.method, {estimate: estimate for estimate in estimates}
        criterion, aligner = Criterion(method, speech, judge), judge.recogniser.aligner
        groups: dict[tuple[Warp, bool], list[Estimate]] = {}
        for estimate in estimates:
            if estimate.found:
                groups.setdefault((estimate.warping.warps[0], estimate.child), []).append(estimate)
        for (start, child), group in groups.items():
            grid = Grid.around(start, self._ranges(child=child))
            scored = criterion.profiles((excerpt for each in group for excerpt in each.searched), grid.warps)
            for estimate in group:
                result = self._decided(estimate, _total(map(scored.get, estimate.searched)), grid)
                if result.found and method.regions > 1:
                    usable, single = [excerpt for excerpt in estimate.searched if excerpt in scored], result.warping
                    warping = refine_regions(speech, usable, single, count=method.regions, grid=grid, aligner=aligner)
                    result = replace(result, warping=warping, on_edge=any(map(grid.on_edge, warping.warps)))
                results[estimate] = result
        return list(results.values())

    def _by_simplex(self, estimate: Estimate, criterion: Criterion) -> Estimate:
        start, path = estimate.warping.warps[0], list[Profile]()
        simplex = Simplex(start, parameter_ranges(start, self._ranges(child=estimate.child)))

        def score(warp: Warp) -> float:
            if (profile := _total(criterion.profiles(estimate.searched, [warp]).values())) is None:
                return 0.0
            path.append(profile)
            return float(profile.log_likelihoods[0])

        simplex.climb(score, self.method.evaluations)
        return self._decided(estimate, Profile.in_turn(path) if path else None, simplex)

    def _ranges(self, *, child: bool) -> Mapping[str, Range | None]:
        return self.method.child_grid if child and self.method.child_grid else self.method.grid

    def _decided(self, estimate: Estimate, profile: Profile | None, search: Grid | Simplex) -> Estimate:
        if profile is None or (best := profile.best()) is None:
            identity = replace(self.identity, band=estimate.warping.warps[0].band)
            return replace(estimate, warping=Warping((identity,)), found=False, on_edge=False, rule="")
        warping = Warping((best,), apply=self.method.apply)
        return replace(estimate, warping=warping, found=True, on_edge=search.on_edge(best), profile=profile)


def _first(excerpts: tuple[Excerpt, ...], frames: float | None) -> tuple[Excerpt, ...]:
    """As few as reach so many frames."""
    if not frames:
        return excerpts
    return excerpts[: np.searchsorted(np.cumsum([each.stop - each.start for each in excerpts]), frames) + 1]


def _total(profiles: Iterable[Profile | None]) -> Profile | None:
    parts = [profile for profile in profiles if profile]
    return reduce(add, parts) if parts else None

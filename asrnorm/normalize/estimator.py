"""Applying a method to a speaker's speech."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import add

import numpy as np

from asrnorm.hmm.alignment import Aligner
from asrnorm.normalize.enrolment import Enrolment
from asrnorm.normalize.grid import Grid
from asrnorm.normalize.likelihood import Profile, profiles
from asrnorm.normalize.measuring import Meter
from asrnorm.normalize.method import Method
from asrnorm.normalize.regions import refine_regions
from asrnorm.normalize.speech import Excerpt, Heard, Speech, Warping
from asrnorm.warps import Warp


@dataclass(frozen=True, eq=False)
class Estimate:
    """What a method found for some of a speaker's utterances. Where it found nothing, the warp is the identity."""

    utterances: tuple[int, ...]
    excerpts: tuple[Excerpt, ...]
    warping: Warping
    found: bool = True
    on_edge: bool = False
    child: bool = False
    rule: str = ""
    measured_hz: Mapping[str, float] = field(default_factory=dict)
    profile: Profile | None = None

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
        self, speech: Speech, heard: Sequence[Heard], enrolments: Sequence[Enrolment], aligner: Aligner
    ) -> list[list[Estimate]]:
        """For each enrolment, the estimates that together cover the speaker's utterances."""
        every = tuple(range(len(heard)))
        units = [(index,) for index in every] if self.method.scope == "utterance" else [every]
        estimates = [
            Estimate(unit, enrolment.excerpts(speech, heard, unit), Warping((self.identity,)))
            for enrolment in enrolments
            for unit in units
        ]
        if self.method.measure:
            estimates = [self._measured(speech, estimate) for estimate in estimates]
        if self.method.search:
            estimates = self._searched(speech, estimates, aligner)
        return [estimates[first : first + len(units)] for first in range(0, len(estimates), len(units))]

    def pooled(self, estimates: Sequence[Estimate]) -> list[Estimate]:
        """Several speakers' estimates, each with the warp that suits them all together."""
        parts = [estimate.profile for estimate in estimates if estimate.profile]
        whole = reduce(add, parts) if parts else None
        return [replace(self._decided(estimate, whole), profile=estimate.profile) for estimate in estimates]

    def _measured(self, speech: Speech, estimate: Estimate) -> Estimate:
        reading = self.meter.read(speech, estimate.excerpts, self.method.measure)
        if reading is None:
            return replace(estimate, found=False)
        fitted = self.identity.fitted(reading.hz, self.reference_hz)
        # The family's default grid spans all human voices, so a fit beyond it is an error of measurement.
        limits = fitted.default_grid()
        held = {name: float(np.clip(value, *limits[name][:2])) for name, value in fitted.parameters.items()}
        warp = fitted.with_parameters(held)
        if not (self.method.search or warp.is_valid()):
            return replace(estimate, found=False)
        return replace(
            estimate,
            warping=Warping((warp,)),
            on_edge=warp != fitted,
            child=reading.child,
            rule=reading.rule,
            measured_hz=dict(zip(self.method.measure, reading.hz, strict=True)),
        )

    def _searched(self, speech: Speech, estimates: Sequence[Estimate], aligner: Aligner) -> list[Estimate]:
        """Estimates that start from the same warp share a grid, and each excerpt is scored on it once."""
        method, results = self.method, {estimate: estimate for estimate in estimates}
        groups: dict[tuple[Warp, bool], list[Estimate]] = {}
        for estimate in estimates:
            if estimate.found:
                groups.setdefault((estimate.warping.warps[0], estimate.child), []).append(estimate)
        for (start, child), group in groups.items():
            grid = Grid.around(start, method.child_grid if child and method.child_grid else method.grid)
            scored = profiles(speech, (excerpt for each in group for excerpt in each.excerpts), grid, aligner)
            for estimate in group:
                usable = [excerpt for excerpt in estimate.excerpts if excerpt in scored]
                result = self._decided(estimate, reduce(add, map(scored.__getitem__, usable)) if usable else None)
                if result.found and method.regions > 1:
                    single = result.warping.warps[0]
                    warping = refine_regions(speech, usable, single, count=method.regions, grid=grid, aligner=aligner)
                    result = replace(result, warping=warping, on_edge=any(map(grid.on_edge, warping.warps)))
                results[estimate] = result
        return list(results.values())

    def _decided(self, estimate: Estimate, profile: Profile | None) -> Estimate:
        if profile is None or (best := profile.best()) is None:
            return replace(estimate, warping=Warping((self.identity,)), found=False, on_edge=False, rule="")
        return replace(
            estimate,
            warping=Warping((best,)),
            found=True,
            on_edge=profile.grid.on_edge(best),
            profile=profile,
        )

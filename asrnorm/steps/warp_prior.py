"""What the other speakers' warps tell about that of someone who says very little."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

import numpy as np
from scipy.special import softmax

from asrnorm.asr.recogniser import Recogniser
from asrnorm.asr.short_utterances import is_short
from asrnorm.asr.speaker import SpeakerData
from asrnorm.asr.speaker_set import SpeakerSet
from asrnorm.normalize.estimate import Estimate, Estimates
from asrnorm.normalize.grid import Grid
from asrnorm.normalize.step import BaseStep
from asrnorm.normalize.system import System
from asrnorm.warps import Warp

# Frames are far from independent, so a log-likelihood overstates the evidence by about this factor.
_OVERSTATED = 50.0


@dataclass(frozen=True)
class WarpPrior(BaseStep):
    """After a grid search, for the speakers who have the model for short utterances."""

    finds_warp: ClassVar[bool] = False  # it only chooses again where a search has found one
    uses_other_speakers: ClassVar[bool] = True

    def run(self, system: System, speakers: SpeakerSet, draws: Sequence[Estimates]) -> list[Estimates]:
        if not system.method.brief_model or system.method.scope == "all":
            return list(draws)
        short, improved = speakers.map("", partial(_is_short, system.recogniser)), list[Estimates]()
        for draw in draws:
            chosen = with_prior({each: speakers.person(name) for name in draw if short[name] for each in draw[name]})
            improved.append({name: [chosen.get(each, each) for each in own] for name, own in draw.items()})
        return improved

    def for_training(self) -> None:
        return None


def with_prior(person_of: Mapping[Estimate, str]) -> dict[Estimate, Estimate]:
    """Choose each warp again, with a prior from those of other people on the same grid.

    The prior is the histogram of their posteriors, plus one at every point. So it suits a mix of men and children,
    and a few other words count for little.
    """
    by_grid: dict[tuple[Warp, ...], list[Estimate]] = {}
    for estimate in person_of:
        if estimate.curve and not (estimate.curve.is_path or estimate.limited_enrolment or estimate.transform.regions):
            by_grid.setdefault(tuple(estimate.curve.warps), []).append(estimate)
    chosen = {estimate: estimate for estimate in person_of}
    for warps, group in by_grid.items():
        chosen |= zip(group, _on_one_grid(Grid(warps), group, [person_of[each] for each in group]), strict=True)
    return chosen


def _on_one_grid(grid: Grid, estimates: Sequence[Estimate], people: Sequence[str]) -> list[Estimate]:
    evidence = np.array([each.curve.log_likelihoods for each in estimates if each.curve]) / _OVERSTATED
    names, person = np.unique(people, return_inverse=True)
    posteriors = np.zeros((len(names), len(grid.warps)))
    np.add.at(posteriors, person, softmax(evidence, axis=1))
    places = (evidence + np.log1p(posteriors.sum(axis=0) - posteriors)[person]).argmax(axis=1)
    return [
        replace(each, transform=replace(each.transform, warps=(warp,)), on_edge=grid.on_edge(warp))
        for each, warp in zip(estimates, (grid.warps[place] for place in places), strict=True)
    ]


def _is_short(recogniser: Recogniser, speaker: SpeakerData) -> bool:
    return is_short(recogniser.for_speaker(speaker))

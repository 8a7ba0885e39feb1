"""What the other speakers' warps tell about that of someone who says very little."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import softmax

from asrnorm.normalize.estimator import Estimate
from asrnorm.normalize.grid import Grid
from asrnorm.warps import Warp

# Frames are far from independent, so a log-likelihood overstates the evidence by about this factor.
_OVERSTATED = 50.0


def towards_population(person_of: Mapping[Estimate, str]) -> dict[Estimate, Estimate]:
    """Choose each brief estimate's warp again, with a prior from those of other people on the same grid.

    The prior is the histogram of their posteriors, plus one at every point. So it suits a mix of men and children,
    and a few other words count for little.
    """
    by_grid: dict[tuple[Warp, ...], list[Estimate]] = {}
    for estimate in person_of:
        if estimate.brief and estimate.profile and not (estimate.cut or estimate.warping.regions):
            by_grid.setdefault(tuple(estimate.profile.warps), []).append(estimate)
    chosen = {estimate: estimate for estimate in person_of}
    for warps, group in by_grid.items():
        chosen |= zip(group, _with_prior(Grid(warps), group, [person_of[each] for each in group]), strict=True)
    return chosen


def _with_prior(grid: Grid, estimates: Sequence[Estimate], people: Sequence[str]) -> list[Estimate]:
    evidence = np.array([each.profile.log_likelihoods for each in estimates if each.profile]) / _OVERSTATED
    names, person = np.unique(people, return_inverse=True)
    shares = np.zeros((len(names), len(grid.warps)))
    np.add.at(shares, person, softmax(evidence, axis=1))
    places = (evidence + np.log1p(shares.sum(axis=0) - shares)[person]).argmax(axis=1)
    return [
        replace(each, warping=replace(each.warping, warps=(warp,)), on_edge=grid.on_edge(warp), unaided=each.warping)
        for each, warp in zip(estimates, (grid.warps[place] for place in places), strict=True)
    ]

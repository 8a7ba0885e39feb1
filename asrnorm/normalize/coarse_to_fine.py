"""Which points of a grid to try, so as to find the peak of a smooth objective without trying all."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from asrnorm.normalize.curve import ObjectiveCurve, total
from asrnorm.warps import Warp

Curves = Mapping[str, ObjectiveCurve]  # by speaker

_COARSE_POINTS = 6  # of each parameter, at least


def coarse_to_fine(warps: Sequence[Warp], score: Callable[[Sequence[Warp]], Curves]) -> Curves:
    """Try evenly spaced points, then halve the spacing about the best, until none of its neighbours is better.

    The curves hold the points that were tried, in the grid's order.
    """
    values = np.array([list(warp.parameters.values()) for warp in warps])
    places = np.column_stack([np.unique(column, return_inverse=True)[1] for column in values.T])
    last = places.max(axis=0)
    spacing = 1 << np.log2(np.maximum(last // (_COARSE_POINTS - 1), 1)).astype(int)
    wanted, tried = ((places % spacing == 0) | (places == last)).all(axis=1), np.zeros(len(warps), bool)
    wanted |= not wanted.any()  # a grid may have holes
    order: list[int] = []
    curves: Curves = {}
    while (new := np.flatnonzero(wanted & ~tried)).size or spacing.max() > 1:
        if new.size:
            found = score([warps[index] for index in new.tolist()])
            curves = {name: ObjectiveCurve.joined([curves[name], found[name]]) for name in curves} if order else found
            tried[new], order = True, [*order, *new.tolist()]
        if not (curve := total(curves.values())):
            return {}
        spacing = np.maximum(spacing // 2, 1)
        offsets = np.abs(places - places[order[curve.log_likelihoods.argmax()]])
        wanted = ((offsets == 0) | (offsets == spacing)).all(axis=1)
    rising, kept = np.argsort(order), [warps[index] for index in sorted(order)]
    return {
        name: replace(curve, warps=kept, log_likelihoods=curve.log_likelihoods[rising])
        for name, curve in curves.items()
    }

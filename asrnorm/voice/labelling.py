"""Which poles are F1, F2 and F3: the cheapest path through every frame's choices."""

import numpy as np

from asrnorm.arrays import BoolArray, FloatArray, IntArray
from asrnorm.jit import vector_kernel

_BEAM = 8.0  # a choice that costs this much more than the frame's best is dropped
_MOST_CHOICES = 12


@vector_kernel
def label_poles(
    log_hz: FloatArray,
    counts: IntArray,
    costs: FloatArray,
    skip_costs: FloatArray,
    joined: BoolArray,
    merge_cost: float,
    jump_cost: float,
) -> tuple[IntArray, FloatArray]:
    """The poles chosen as F1 to F3, (frames, models, 3), and the cost of each model's path, (models,).

    Of a frame's poles, `log_hz` (frames, models, poles), the first `counts` (frames, models) are
    candidates. Taking one as a formant costs `costs` (3, frames, models, poles), and passing over one
    below F3 `skip_costs`. Two formants may share a pole for `merge_cost`. Where a frame is `joined` to
    the one before, each formant pays `jump_cost` times its change in `log_hz`.
    """
    frames, models, _ = log_hz.shape
    chosen = np.empty((frames, models, 3), np.intp)
    path_costs = np.empty(models)
    choices = np.empty((frames, _MOST_CHOICES, 3), np.intp)
    totals = np.empty((frames, _MOST_CHOICES))
    origins = np.empty((frames, _MOST_CHOICES), np.intp)
    for model in range(models):
        kept_before = 0
        for frame in range(frames):
            kept, cheapest = 0, 1e30
            skipped = 0.0
            for third in range(max(counts[frame, model], 1)):
                for second in range(third + 1):
                    for first in range(second + 1):
                        cost = skipped + costs[0, frame, model, first] + costs[1, frame, model, second]
                        cost += costs[2, frame, model, third]
                        cost += merge_cost if first == second else -skip_costs[frame, model, first]
                        cost += merge_cost if second == third else -skip_costs[frame, model, second]
                        if cost > cheapest + _BEAM:
                            continue
                        cheapest = min(cheapest, cost)
                        # Insert in order of cost, pushing the dearest out.
                        if kept == _MOST_CHOICES and cost > totals[frame, kept - 1]:
                            continue
                        kept = min(kept + 1, _MOST_CHOICES)
                        slot = kept - 1
                        while slot and totals[frame, slot - 1] > cost:
                            totals[frame, slot] = totals[frame, slot - 1]
                            for formant in range(3):
                                choices[frame, slot, formant] = choices[frame, slot - 1, formant]
                            slot -= 1
                        totals[frame, slot] = cost
                        choices[frame, slot, 0], choices[frame, slot, 1] = first, second
                        choices[frame, slot, 2] = third
                skipped += skip_costs[frame, model, third]
            while totals[frame, kept - 1] > cheapest + _BEAM:
                kept -= 1

            for now in range(kept if frame else 0):
                best = 1e30
                for then in range(kept_before):
                    cost = totals[frame - 1, then]
                    for formant in range(3 if joined[frame] else 0):
                        here = log_hz[frame, model, choices[frame, now, formant]]
                        there = log_hz[frame - 1, model, choices[frame - 1, then, formant]]
                        cost += jump_cost * abs(here - there)
                    if cost < best:
                        best, origins[frame, now] = cost, then
                totals[frame, now] += best
            kept_before = kept

        last = 0
        for choice in range(kept_before):
            if totals[frames - 1, choice] < totals[frames - 1, last]:
                last = choice
        path_costs[model] = totals[frames - 1, last]
        for frame in range(frames - 1, -1, -1):
            for formant in range(3):
                chosen[frame, model, formant] = choices[frame, last, formant]
            last = origins[frame, last]
    return chosen, path_costs

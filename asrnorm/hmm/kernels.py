"""The loops that score frames: for their own sake, for statistics, and inside a forced alignment.

All take a block of frames, one in each lane of a vector, and score it under one pdf at a time. So nothing leaves the
processor's cache, and a search pays only for the pdfs that it visits. They share kernels, and so a module.
"""

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm.graph import PackedGraphs
from asrnorm.hmm.mixtures import Gaussians
from asrnorm.jit import inlined_kernel, kernel
from asrnorm.simd import LANES, Vector, load, maximum, splat, sqrt, store

_SUMMED_FRAMES = 4 * LANES  # in float32, before they join the float64 totals
_NEVER = 1 << 30


def as_frames(features: FloatArray) -> FloatArray:
    """Rows of the one array type for which the kernels are compiled."""
    return np.require(features, np.float32, ["C", "W", "E"]).reshape(-1, features.shape[-1])


@kernel
def score(gaussians: Gaussians, features: FloatArray, frames: IntArray, pdfs: IntArray, scores: FloatArray) -> None:
    """Fill (frames, pdfs) `scores` for these rows of the features."""
    block, likelihoods, out = _scratch(gaussians)
    for start in range(0, len(frames), LANES):
        count = min(LANES, len(frames) - start)
        _gather(features, frames, start, count, block)
        for index in range(len(pdfs)):
            store(out, 0, 0, _log_likelihood(gaussians, pdfs[index], block, likelihoods))
            for lane in range(count):
                scores[np.uint64(start + lane), index] = out[0, lane]


@kernel
def score_own(
    gaussians: Gaussians, features: FloatArray, frames: IntArray, bounds: IntArray, scores: FloatArray
) -> None:
    """Fill `scores[bounds[p]:bounds[p + 1]]` for the same part of `frames`, under pdf p alone."""
    block, likelihoods, out = _scratch(gaussians)
    for pdf in range(len(bounds) - 1):
        for start in range(bounds[pdf], bounds[pdf + 1], LANES):
            count = min(LANES, bounds[pdf + 1] - start)
            _gather(features, frames, start, count, block)
            store(out, 0, 0, _log_likelihood(gaussians, pdf, block, likelihoods))
            for lane in range(count):
                scores[start + lane] = out[0, lane]


@kernel
def posteriors(
    gaussians: Gaussians, features: FloatArray, frames: IntArray, bounds: IntArray, first: IntArray, shares: FloatArray
) -> None:
    """For each frame t of `frames[bounds[p]:bounds[p + 1]]`, those of pdf p's Gaussians, from `shares[first[t]]` on."""
    block, likelihoods, out = _scratch(gaussians)
    for pdf in range(len(bounds) - 1):
        for start in range(bounds[pdf], bounds[pdf + 1], LANES):
            count = min(LANES, bounds[pdf + 1] - start)
            _gather(features, frames, start, count, block)
            store(out, 0, 0, _mix(gaussians, pdf, block, likelihoods)[1])
            for lane in range(count):
                place = first[frames[start + lane]]
                for g in range(gaussians.first[pdf + 1] - gaussians.first[pdf]):
                    shares[np.uint64(place + g)] = likelihoods[g, lane] / out[0, lane]


@kernel
def add_moments(
    gaussians: Gaussians,
    features: FloatArray,
    targets: FloatArray,
    origin: FloatArray,
    frames: IntArray,
    weights: FloatArray,
    bounds: IntArray,
    totals: FloatArray,
) -> None:
    """Share `frames[bounds[p]:bounds[p + 1]]` among pdf p's Gaussians by the posteriors of `features`.

    The `totals` of each Gaussian get the sums of [x, x², 1], where x is the row of `targets` less the `origin`.
    """
    block, likelihoods, out = _scratch(gaussians)
    dimension, width = len(origin), -(-totals.shape[1] // LANES) * LANES
    powers, sums = np.zeros((_SUMMED_FRAMES, width), np.float32), np.zeros((4, width), np.float32)
    posteriors = np.zeros((gaussians.most + 3, _SUMMED_FRAMES), np.float32)
    for pdf in range(len(bounds) - 1):
        low, size = gaussians.first[pdf], gaussians.first[pdf + 1] - gaussians.first[pdf]
        for start in range(bounds[pdf], bounds[pdf + 1], _SUMMED_FRAMES):
            count = min(_SUMMED_FRAMES, bounds[pdf + 1] - start)
            for first in range(0, count, LANES):
                for lane in range(min(LANES, count - first)):
                    out[0, lane] = weights[start + first + lane]
                if size == 1:
                    store(posteriors, 0, first, load(out, 0, 0))
                    continue
                _gather(features, frames, start + first, min(LANES, count - first), block)
                scale = load(out, 0, 0) / _mix(gaussians, pdf, block, likelihoods)[1]
                for g in range(size):
                    store(posteriors, g, first, load(likelihoods, g, 0) * scale)
            for t in range(count):
                frame = np.uint64(frames[start + t])
                for d in range(dimension):
                    x = targets[frame, d] - origin[d]
                    powers[t, d], powers[t, np.uint64(dimension + d)] = x, x * x
                powers[t, 2 * dimension] = 1
            for g in range(0, size, 4):
                _weighted_sums(posteriors, np.uint64(g), powers, count, sums)
                for row in range(min(4, size - g)):
                    for k in range(totals.shape[1]):
                        totals[np.uint64(low + g + row), k] += sums[row, k]


@kernel
def best_paths(
    gaussians: Gaussians,
    graphs: PackedGraphs,
    features: FloatArray,
    frames: IntArray,
    bounds: IntArray,
    widths: IntArray,
    beam: float,
    logps: FloatArray,
    paths: IntArray,
) -> None:
    """Align weighted graph i with the rows `frames[bounds[i]:bounds[i + 1]]`, and fill `logps` and `paths`.

    A state lives while it is within `widths[i]` states of the best one, and can still reach the
    end in the frames that are left. So some path is found whenever one fits, and -inf is given otherwise.
    With a finite `beam`, `paths` hold earlier paths, and a state dies that falls so many nats behind those.
    """
    lanes, likelihoods, _ = _scratch(gaussians)
    pdfs = len(gaussians.first) - 1
    scores, scored_at = np.empty((pdfs, LANES), np.float32), np.full(pdfs, -1)
    arc_from, arc_logp = graphs.arc_from, graphs.arc_logp
    for graph in range(len(logps)):
        base, states = graphs.first_state[graph], graphs.first_state[graph + 1] - graphs.first_state[graph]
        pdf, stay_logp, first_arc = graphs.pdf[base:], graphs.stay_logp[base:], graphs.first_arc[base:]
        begin, count, width = bounds[graph], bounds[graph + 1] - bounds[graph], widths[graph]

        # For each state: the fewest frames from it to the end, and the last state that follows it or an earlier one.
        need, reach, back, jump = np.full(states, _NEVER), np.full(states, 0), 0, 0
        for s in range(states - 1, -1, -1):
            need[s] = 0 if graphs.end_logp[base + s] > -np.inf else need[s]
            for arc in range(first_arc[s], first_arc[s + 1]):
                source = arc_from[arc]
                need[source], reach[source] = min(need[source], need[s] + 1), max(reach[source], s)
                back, jump = max(back, source - s), max(jump, s - source)
        high = 0
        for s in range(states):
            reach[s] = max(s, reach[s], reach[max(s - 1, 0)])
            high = s + 1 if graphs.start_logp[base + s] > -np.inf else high

        # The arc by which state s was entered at frame t is `came_by[offsets[t] + s]` - 1; 0 is the self-loop.
        came_by = np.empty(high + count * min(states, 2 * width + 1 + back + jump), np.uint16)
        offsets, before, now = np.full(count, 0), np.full(states, -np.inf), np.full(states, -np.inf)
        low, used, floor, block = 0, 0, -np.inf, begin
        for t in range(count):
            if t % LANES == 0:
                block = begin + t
                _gather(features, frames, block, min(LANES, count - t), lanes)
            offset, top, leader = used - low, -np.inf, low
            offsets[t], used = offset, used + high - low
            for s in range(np.uint64(low), np.uint64(high)):  # unsigned indices skip the test for a negative one
                best, entry = before[s] + stay_logp[s] if t else graphs.start_logp[base + np.int64(s)], 0
                first = first_arc[s]
                for arc in range(first, first_arc[s + np.uint64(1)]):
                    logp = before[np.uint64(arc_from[np.uint64(arc)])] + arc_logp[np.uint64(arc)]
                    entry = arc - first + 1 if logp > best else entry
                    best = max(best, logp)
                if best > floor and need[s] < count - t:
                    own = np.uint64(pdf[s])
                    if scored_at[own] != block:
                        scored_at[own] = block
                        store(scores, own, 0, _log_likelihood(gaussians, pdf[s], lanes, likelihoods))
                    best += scores[own, t & (LANES - 1)]
                    leader, top = np.int64(s) if best > top else leader, max(top, best)  # type: ignore[assignment]
                else:
                    best = -np.inf
                now[s], came_by[np.uint64(offset + np.int64(s))] = best, entry
            floor = now[paths[begin + t]] - beam
            first, last = max(low, leader - width), min(high - 1, leader + width)
            for s in range(np.uint64(low), np.uint64(high)):
                before[s] = now[s] if first <= np.int64(s) <= last else -np.inf
            while first < leader and before[first] <= floor:
                before[first], first = -np.inf, first + 1
            while last > leader and before[last] <= floor:
                before[last], last = -np.inf, last - 1
            low, high = max(0, first - back), reach[last] + 1

        total, state = -np.inf, 0
        for s in range(states):
            if before[s] + graphs.end_logp[base + s] > total:
                total, state = before[s] + graphs.end_logp[base + s], s
        logps[graph] = total
        for t in range(count - 1 if total > -np.inf else -1, -1, -1):
            paths[begin + t], entry = state, came_by[offsets[t] + state]
            state = arc_from[first_arc[state] + entry - 1] if entry else state


@kernel
def _scratch(gaussians: Gaussians) -> tuple[FloatArray, FloatArray, FloatArray]:
    """A row of lanes for each dimension of a block, for each Gaussian of a mixture, and one more."""
    dimension = gaussians.terms.shape[1] // 2
    room = np.zeros((dimension + gaussians.most + 2, LANES), np.float32)
    return room[:dimension], room[dimension:-1], room[-1:]


@kernel
def _gather(features: FloatArray, frames: IntArray, start: int, count: int, block: FloatArray) -> None:
    """Put the rows `frames[start : start + count]` into the first lanes of the block."""
    for lane in range(count):
        frame = np.uint64(frames[start + lane])
        for d in range(len(block)):
            block[d, lane] = features[frame, d]


@inlined_kernel
def _log_likelihood(gaussians: Gaussians, pdf: int, block: FloatArray, likelihoods: FloatArray) -> Vector:
    best, total = _mix(gaussians, pdf, block, likelihoods)
    return best + _log(total)


@inlined_kernel
def _mix(gaussians: Gaussians, pdf: int, block: FloatArray, likelihoods: FloatArray) -> tuple[Vector, Vector]:
    """The log-likelihood of the pdf's best Gaussian, and the sum of `likelihoods`, which get each one's over that."""
    low, high, terms = gaussians.first[pdf], gaussians.first[pdf + 1], gaussians.terms
    best, total = splat(-np.inf), splat(0)
    dimension = len(block)
    for g in range(
        low, high, 2
    ):  # pairs of Gaussians and of dimensions, so that the processor has four sums to work on
        one, two = np.uint64(g), np.uint64(min(g + 1, high - 1))
        a, b, c, e = splat(terms[one, 2 * dimension]), splat(terms[two, 2 * dimension]), splat(0), splat(0)
        for d in range(0, dimension - 1, 2):
            x, y = load(block, d, 0), load(block, d + 1, 0)
            a, b = _less_square(a, x, terms, one, d), _less_square(b, x, terms, two, d)
            c, e = _less_square(c, y, terms, one, d + 1), _less_square(e, y, terms, two, d + 1)
        if dimension & 1:
            x = load(block, dimension - 1, 0)
            a, b = _less_square(a, x, terms, one, dimension - 1), _less_square(b, x, terms, two, dimension - 1)
        a, b = a + c, b + e
        store(likelihoods, g - low, 0, a)
        store(likelihoods, g - low + 1, 0, b)
        best = maximum(best, maximum(a, b))
    for g in range(high - low):
        likelihood = _exp(load(likelihoods, g, 0) - best)
        store(likelihoods, g, 0, likelihood)
        total = total + likelihood
    return best, total


@inlined_kernel
def _less_square(total: Vector, x: Vector, terms: FloatArray, gaussian: np.uint64, d: int) -> Vector:
    y = x * splat(terms[gaussian, np.uint64(2 * d)]) - splat(terms[gaussian, np.uint64(2 * d + 1)])
    return total - y * y


@kernel
def _weighted_sums(weights: FloatArray, row: np.uint64, values: FloatArray, count: int, sums: FloatArray) -> None:
    """`weights[row : row + 4, :count] @ values[:count]`."""
    for column in range(0, values.shape[1], LANES):
        a = b = c = d = splat(0)
        for t in range(count):
            x = load(values, t, column)
            a, b = a + x * splat(weights[row, t]), b + x * splat(weights[row + np.uint64(1), t])
            c, d = c + x * splat(weights[row + np.uint64(2), t]), d + x * splat(weights[row + np.uint64(3), t])
        store(sums, 0, column, a)
        store(sums, 1, column, b)
        store(sums, 2, column, c)
        store(sums, 3, column, d)


# The C library's exp and log take one number at a time. These are arithmetic alone, and good to about 1e-5.


@inlined_kernel
def _exp(x: Vector) -> Vector:
    """For x ≤ 0: the series of exp(x / 32), squared five times."""
    y = maximum(x, splat(-20)) * splat(1 / 32)
    y = splat(1) + y * (splat(1) + y * (splat(1 / 2) + y * (splat(1 / 6) + y * splat(1 / 24))))
    for _ in range(5):
        y = y * y
    return y


@inlined_kernel
def _log(x: Vector) -> Vector:
    """For 1 ≤ x ≤ 256: eight times the series of 2·atanh for the eighth root."""
    root = sqrt(sqrt(sqrt(x)))
    z = (root - splat(1)) / (root + splat(1))
    q = z * z
    return splat(16) * z * (splat(1) + q * (splat(1 / 3) + q * (splat(1 / 5) + q * (splat(1 / 7) + q * splat(1 / 9)))))

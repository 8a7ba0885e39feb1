"""The loops that score frames: for their own sake, for statistics, and inside a forced alignment.

All take a block of frames, its lanes, and make one float32 matrix product for each pdf. So nothing leaves the
processor's cache, and a search pays only for the pdfs that it visits. They share kernels, and so a module.
"""

from typing import NamedTuple

import numpy as np
import scipy.linalg.cython_blas  # noqa: F401  # Numba's BLAS must be loaded before a run limits its threads

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm.graph import PackedGraphs
from asrnorm.hmm.mixtures import Mixtures
from asrnorm.jit import kernel, vector_kernel

_LANES = 64
_SEARCH_LANES = 32  # fewer, since a search scores a whole block for a pdf that it needs in one frame
_NEVER = 1 << 30


class Gaussians(NamedTuple):
    """Mixtures as the kernels take them."""

    first: IntArray  # (pdfs + 1,)
    coefficients: FloatArray  # (gaussians, 2 × dimension + 1)
    origin: FloatArray  # (dimension,)
    most: int  # the size of the largest mixture

    @classmethod
    def of(cls, mixtures: Mixtures) -> "Gaussians":
        origin = mixtures.means.mean(axis=0).astype(np.float32)
        return cls(mixtures.first.astype(np.int64), mixtures.coefficients(origin), origin, int(mixtures.sizes.max()))


def as_frames(features: FloatArray) -> FloatArray:
    """Rows of the one array type for which the kernels are compiled."""
    return np.require(features, np.float32, ["C", "W", "E"]).reshape(-1, features.shape[-1])


@kernel
def score(gaussians: Gaussians, features: FloatArray, frames: IntArray, pdfs: IntArray, scores: FloatArray) -> None:
    """Fill (pdfs, frames) `scores` for these rows of the features."""
    rows, products, lanes = _scratch(gaussians, np.int64(_LANES))
    for start in range(0, len(frames), _LANES):
        count = min(_LANES, len(frames) - start)
        _powers(features, frames[start : start + count], gaussians.origin, rows)
        for index in range(len(pdfs)):
            _mix(gaussians, pdfs[index], rows, products, lanes)
            out = scores[index, start:]
            for lane in range(count):
                out[lane] = lanes[2, lane]


@kernel
def score_own(
    gaussians: Gaussians, features: FloatArray, frames: IntArray, bounds: IntArray, scores: FloatArray
) -> None:
    """Fill `scores[bounds[p]:bounds[p + 1]]` for the same part of `frames`, under pdf p alone."""
    rows, products, lanes = _scratch(gaussians, np.int64(_LANES))
    for pdf in range(len(bounds) - 1):
        for start in range(bounds[pdf], bounds[pdf + 1], _LANES):
            block = frames[start : min(start + _LANES, bounds[pdf + 1])]
            _powers(features, block, gaussians.origin, rows)
            _mix(gaussians, pdf, rows, products, lanes)
            for lane in range(len(block)):
                scores[start + lane] = lanes[2, lane]


@vector_kernel
def add_moments(
    gaussians: Gaussians,
    features: FloatArray,
    targets: FloatArray,
    frames: IntArray,
    shares: FloatArray,
    bounds: IntArray,
    totals: FloatArray,
) -> None:
    """Share `frames[bounds[p]:bounds[p + 1]]` among pdf p's Gaussians, and add [x, x², 1] to their `totals`.

    `features` decide the shares. If there are `targets`, those are summed in their place.
    """
    rows, products, lanes = _scratch(gaussians, np.int64(_LANES))
    sums = np.empty((gaussians.most, len(rows)), np.float32)
    for pdf in range(len(bounds) - 1):
        low, size = gaussians.first[pdf], gaussians.first[pdf + 1] - gaussians.first[pdf]
        own_products, own_sums, own_totals = products[:size], sums[:size], totals[low : low + size]
        for start in range(bounds[pdf], bounds[pdf + 1], _LANES):
            block = frames[start : min(start + _LANES, bounds[pdf + 1])]
            _powers(features, block, gaussians.origin, rows)
            _mix(gaussians, pdf, rows, products, lanes)
            for lane in range(_LANES):
                lanes[0, lane] = shares[start + lane] / lanes[1, lane] if lane < len(block) else 0
            for g in range(size):
                for lane in range(lanes.shape[1]):
                    products[g, lane] *= lanes[0, lane]
            if len(targets):
                _powers(targets, block, gaussians.origin, rows)
            np.dot(own_products, rows.T, own_sums)
            for g in range(size):
                for k in range(len(rows)):
                    own_totals[g, k] += own_sums[g, k]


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
    rows, products, lanes = _scratch(gaussians, np.int64(_SEARCH_LANES))
    pdfs = len(gaussians.first) - 1
    scores, scored_at = np.empty((pdfs, _SEARCH_LANES), np.float32), np.full(pdfs, -1)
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
            if t % _SEARCH_LANES == 0:
                block = begin + t
                _powers(features, frames[block : begin + min(t + _SEARCH_LANES, count)], gaussians.origin, rows)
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
                        _mix(gaussians, pdf[s], rows, products, lanes)
                        for lane in range(_SEARCH_LANES):
                            scores[own, lane] = lanes[2, lane]
                    best += scores[own, t & (_SEARCH_LANES - 1)]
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
def _scratch(gaussians: Gaussians, width: np.int64) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Room for the `rows`, `products` and `lanes` of `_mix`."""
    terms = gaussians.coefficients.shape[1]
    room = np.empty((terms + gaussians.most + 3, width), np.float32)
    return room[:terms], room[terms + 3 :], room[terms : terms + 3]


@vector_kernel
def _powers(features: FloatArray, frames: IntArray, origin: FloatArray, rows: FloatArray) -> None:
    """Make each lane of `rows` the [x, x², 1] of a frame, from the origin. The last frame fills spare lanes."""
    dimension = len(origin)
    for lane in range(rows.shape[1]):
        frame = np.uint64(frames[min(lane, len(frames) - 1)])
        for d in range(dimension):
            rows[d, lane] = features[frame, d]
        rows[2 * dimension, lane] = 1
    for d in range(dimension):
        centre = origin[d]
        for lane in range(rows.shape[1]):
            x = rows[d, lane] - centre
            rows[d, lane], rows[np.uint64(dimension + d), lane] = x, x * x


@vector_kernel
def _mix(gaussians: Gaussians, pdf: int, rows: FloatArray, products: FloatArray, lanes: FloatArray) -> None:
    """Leave each Gaussian's likelihood, as a share of the best one's, in `products`.

    The rows of `lanes` get the log of that best one, the sum of the shares, and the mixture's log-likelihood.
    """
    low, high = gaussians.first[pdf], gaussians.first[pdf + 1]
    np.dot(gaussians.coefficients[low:high], rows, products[: high - low])
    width = lanes.shape[1]  # a constant would have the loops unrolled before they are vectorised
    for lane in range(width):
        lanes[0, lane], lanes[1, lane] = products[0, lane], 0
    for g in range(1, high - low):
        for lane in range(width):
            lanes[0, lane] = max(lanes[0, lane], products[np.uint64(g), lane])
    for g in range(high - low):
        for lane in range(width):
            share = _exp(products[g, lane] - lanes[0, lane])
            products[g, lane] = share
            lanes[1, lane] += share
    for lane in range(width):
        lanes[2, lane] = lanes[0, lane] + _log(lanes[1, lane])


# The C library's exp and log take one number at a time. These are arithmetic alone, and good to about 1e-5.


@vector_kernel
def _exp(x: np.float32) -> np.float32:
    """For x ≤ 0: the series of exp(x / 32), squared five times."""
    one = np.float32(1)
    y = max(x, np.float32(-20)) * np.float32(1 / 32)
    y = one + y * (one + y * (np.float32(1 / 2) + y * (np.float32(1 / 6) + y * np.float32(1 / 24))))
    for _ in range(5):
        y *= y
    return y


@vector_kernel
def _log(x: np.float32) -> np.float32:
    """For 1 ≤ x ≤ 256: eight times the series of 2·atanh for the eighth root."""
    root = np.sqrt(np.sqrt(np.sqrt(x)))
    z: np.float32 = (root - np.float32(1)) / (root + np.float32(1))
    q = z * z
    tail = np.float32(1 / 5) + q * (np.float32(1 / 7) + q * np.float32(1 / 9))
    return np.float32(16) * z * (np.float32(1) + q * (np.float32(1 / 3) + q * tail))

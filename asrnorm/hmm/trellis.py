"""Viterbi and forward-backward over every state of a small HMM, with no pruning."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.jit import kernel


class Hmm(NamedTuple):
    """States and their log weights. The arcs into state s, self-loop aside, are `first_arc[s]:first_arc[s + 1]`."""

    column: IntArray  # (states,): the column of the scores that the state emits by
    start_logp: FloatArray  # (states,)
    stay_logp: FloatArray  # (states,)
    end_logp: FloatArray  # (states,)
    first_arc: IntArray  # (states + 1,)
    arc_from: IntArray  # (arcs,)
    arc_logp: FloatArray  # (arcs,)

    def path_logp(self, states: IntArray) -> float:
        """The weights along a path, without the frames' scores. No two arcs may join the same states."""
        count, moves = len(self.column), states[1:] != states[:-1]
        arcs = np.repeat(np.arange(count), np.diff(self.first_arc)) * count + self.arc_from
        order, steps = np.argsort(arcs), states[1:].astype(int) * count + states[:-1]
        taken = order[np.searchsorted(arcs, steps[moves], sorter=order)]
        within = self.stay_logp[states[1:][~moves]].sum() + self.arc_logp[taken].sum()
        return float(self.start_logp[states[0]] + within + self.end_logp[states[-1]])

    def piece(self, path: IntArray, start: int, stop: int) -> "Hmm":
        """The states that a path spans in the frames `start:stop`, to be entered and left only as it does.

        The weight of the step into a piece is its own, so the pieces of a path add up to the whole.
        """
        low, high = path[start:stop].min(), path[start:stop].max() + 1
        targets = np.repeat(np.arange(len(self.column)), np.diff(self.first_arc))
        kept = (np.minimum(targets, self.arc_from) >= low) & (np.maximum(targets, self.arc_from) < high)
        start_logp, end_logp = np.full((2, high - low), -np.inf)
        if start == 0:
            start_logp = self.start_logp[low:high]
        elif path[start] == path[start - 1]:
            start_logp[path[start] - low] = self.stay_logp[path[start]]
        else:
            step = (self.arc_from == path[start - 1]) & (targets == path[start])
            start_logp[path[start] - low] = self.arc_logp[step].max()
        if stop == len(path):
            end_logp = self.end_logp[low:high]
        else:
            end_logp[path[stop - 1] - low] = 0
        weights = start_logp, self.stay_logp[low:high], end_logp
        first_arc = np.searchsorted(targets[kept], np.arange(low, high + 1))
        return Hmm(self.column[low:high], *weights, first_arc, self.arc_from[kept] - low, self.arc_logp[kept])


@dataclass(frozen=True, eq=False)
class BestPath:
    logp: float
    states: IntArray  # (frames,)


@dataclass(frozen=True, eq=False)
class Posteriors:
    logp: float
    occupancy: FloatArray  # (frames, states)
    stays: FloatArray  # (states,): the expected number of self-loops taken


def viterbi(hmm: Hmm, scores: FloatArray) -> BestPath | None:
    """The best path for (frames, columns) log-likelihoods; None if the frames are too few for any."""
    if len(scores) == 0:
        return None
    states = np.empty(len(scores), np.int32)
    logp = _viterbi(hmm, scores, states)
    return BestPath(logp, states) if logp > -np.inf else None


def forward_backward(hmm: Hmm, scores: FloatArray) -> Posteriors | None:
    """The sum over all paths; None if there is none."""
    if len(scores) == 0:
        return None
    occupancy, stays = np.empty((len(scores), len(hmm.column))), np.zeros(len(hmm.column))
    logp = _forward_backward(hmm, scores, occupancy, stays)
    return Posteriors(logp, occupancy, stays) if logp > -np.inf else None


@kernel
def _viterbi(hmm: Hmm, scores: FloatArray, path: IntArray) -> float:
    column, start_logp, stay_logp, end_logp, first_arc, arc_from, arc_logp = hmm
    frames, states = len(scores), len(column)
    came_from = np.empty((frames, states), np.int32)
    both = np.empty((2, states))
    for s in range(states):
        both[0, s] = start_logp[s] + scores[0, column[s]]
    for t in range(1, frames):
        before, now = both[(t - 1) & 1], both[t & 1]
        for s in range(states):
            best, source = before[s] + stay_logp[s], s
            for arc in range(first_arc[s], first_arc[s + 1]):
                other = np.uint32(arc_from[np.uint32(arc)])  # unsigned indices skip the test for a negative one
                logp = before[other] + arc_logp[np.uint32(arc)]
                source = np.int64(other) if logp > best else source  # type: ignore[assignment]
                best = max(best, logp)
            now[s] = best + scores[t, np.uint32(column[s])]
            came_from[t, s] = source
    best, state = -np.inf, 0
    for s in range(states):
        if both[(frames - 1) & 1, s] + end_logp[s] > best:
            best, state = both[(frames - 1) & 1, s] + end_logp[s], s
    for t in range(frames - 1, -1, -1):
        path[t] = state
        state = came_from[t, state]
    return float(best)


@kernel
def _log_add(a: float, b: float) -> float:
    high, low = max(a, b), min(a, b)
    return high if low == -np.inf or high - low > 37 else float(high + np.log1p(np.exp(low - high)))


@kernel
def _forward_backward(hmm: Hmm, scores: FloatArray, occupancy: FloatArray, stays: FloatArray) -> float:
    column, start_logp, stay_logp, end_logp, first_arc, arc_from, arc_logp = hmm
    frames, states = occupancy.shape
    forward = occupancy  # each row is overwritten once the backward pass is done with it
    for s in range(states):
        forward[0, s] = start_logp[s] + scores[0, column[s]]
    for t in range(1, frames):
        for s in range(states):
            logp = forward[t - 1, s] + stay_logp[s]
            for arc in range(first_arc[s], first_arc[s + 1]):
                logp = _log_add(logp, forward[t - 1, arc_from[arc]] + arc_logp[arc])
            forward[t, s] = logp + scores[t, column[s]]
    total = -np.inf
    for s in range(states):
        total = _log_add(total, forward[frames - 1, s] + end_logp[s])
    if total == -np.inf:
        return total

    backward, onward = end_logp.copy(), np.empty(states)
    for t in range(frames - 1, -1, -1):
        for s in range(states):
            logp = forward[t, s] + backward[s] - total
            occupancy[t, s] = np.exp(logp) if logp > -50 else 0.0
            onward[s] = backward[s] + scores[t, column[s]]
            backward[s] = onward[s] + stay_logp[s]
            if t > 0 and logp > -50:
                stays[s] += np.exp(forward[t - 1, s] + backward[s] - total)
        for s in range(states):
            for arc in range(first_arc[s], first_arc[s + 1]):
                backward[arc_from[arc]] = _log_add(backward[arc_from[arc]], onward[s] + arc_logp[arc])
    return total

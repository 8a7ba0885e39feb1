"""An HMM in the form that both libraries take: a full matrix of transitions, and a score for every state."""

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.errors import InputError
from asrnorm.hmm.trellis import Hmm, Posteriors

# At this size a matrix takes 128 MB, and a search keeps several and visits one in full for every frame.
MAX_DENSE_STATES = 4000


def transition_logp(hmm: Hmm, *, combine: np.ufunc) -> FloatArray:
    """(from, to) log weights. `combine` makes one of the arcs that join the same two states."""
    states = np.arange(len(hmm.column))
    if len(states) > MAX_DENSE_STATES:
        raise InputError(
            f"An HMM of {len(states):,} states is too large for the dense matrices of hmmlearn and "
            f"pomegranate, which are given at most {MAX_DENSE_STATES:,}. Use engine=native, or shorter utterances."
        )
    matrix = np.full((len(states), len(states)), -np.inf)
    matrix[states, states] = hmm.stay_logp
    combine.at(matrix, (hmm.arc_from, np.repeat(states, np.diff(hmm.first_arc))), hmm.arc_logp)
    return matrix


def emission_logp(hmm: Hmm, scores: FloatArray) -> FloatArray:
    """(frames, states) in float64, with the start weights in the first frame and the end weights in the last.

    There they need not sum to one, and hmmlearn has no other place for end weights.
    """
    emissions = scores.take(hmm.column, axis=1).astype(np.float64)
    emissions[0] += hmm.start_logp
    emissions[-1] += hmm.end_logp
    return emissions


def posteriors(hmm: Hmm, forward: FloatArray, backward: FloatArray, emissions: FloatArray) -> Posteriors | None:
    """From a library's log lattices, each (frames, states). A frame's own score is in `forward` alone."""
    logp = float(np.logaddexp.reduce(forward[-1]))
    if logp == -np.inf:
        return None
    stays = np.exp(forward[:-1] + hmm.stay_logp + emissions[1:] + backward[1:] - logp)
    return Posteriors(logp, np.exp(forward + backward - logp), stays.sum(axis=0))

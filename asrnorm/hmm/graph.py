"""A graph of HMM states, apart from the model's transition probabilities."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm.trellis import Hmm

# Silence may come before, between and after words, and may repeat, since a long pause is not one sound.
# The transcript's graph and the decoder's network both use these weights, so a path scores the same in each.
PAUSE_LOGP = NO_PAUSE_LOGP = float(np.log(0.5))
PAUSE_AGAIN_LOGP, PAUSE_OVER_LOGP = float(np.log(0.1)), float(np.log(0.9))


@dataclass(frozen=True, eq=False)
class StateGraph:
    """The weights here are those of choices, such as a pause or a pronunciation. They outlast training."""

    pdfs: IntArray  # the distinct pdfs: what must be scored, and the meaning of `choices.column`
    choices: Hmm

    @classmethod
    def build(
        cls,
        state_pdfs: Sequence[int],
        arcs: Sequence[tuple[int, int, float]],
        starts: Mapping[int, float],
        ends: Mapping[int, float],
    ) -> "StateGraph":
        """From each state's pdf, arcs as (from, to, log weight), and the log weights of starting and ending."""
        states = len(state_pdfs)
        pdfs, column = np.unique(state_pdfs, return_inverse=True)
        table = np.array(arcs, float).reshape(-1, 3)
        source, target, logp = table[np.argsort(table[:, 1], kind="stable")].T.copy()
        start_logp, end_logp = np.full((2, states), -np.inf)
        start_logp[list(starts)], end_logp[list(ends)] = list(starts.values()), list(ends.values())
        first_arc = np.searchsorted(target, np.arange(states + 1))
        return cls(pdfs, Hmm(column, start_logp, np.zeros(states), end_logp, first_arc, source.astype(int), logp))

    @property
    def state_pdfs(self) -> IntArray:
        return self.pdfs[self.choices.column]

    def hmm(self, stay: FloatArray) -> Hmm:
        """Add a model's probabilities of staying in a state and of leaving it."""
        choices, staying = self.choices, stay[self.state_pdfs]
        leave_logp = np.log1p(-staying)
        return choices._replace(
            stay_logp=np.log(staying),
            end_logp=choices.end_logp + leave_logp,
            arc_logp=choices.arc_logp + leave_logp[choices.arc_from],
        )


class PackedGraphs(NamedTuple):
    """Graphs end to end. Each numbers its own states from 0."""

    first_state: IntArray  # (graphs + 1,)
    pdf: IntArray  # (states,)
    start_logp: FloatArray  # (states,)
    stay_logp: FloatArray  # (states,)
    end_logp: FloatArray  # (states,)
    first_arc: IntArray  # (states + 1,)
    arc_from: IntArray  # (arcs,)
    arc_logp: FloatArray  # (arcs,)

    @classmethod
    def of(cls, graphs: Sequence[StateGraph]) -> "PackedGraphs":
        choices = [graph.choices for graph in graphs]
        return cls(
            np.cumsum([0, *(len(each.column) for each in choices)]),
            np.concatenate([graph.state_pdfs for graph in graphs]),
            np.concatenate([each.start_logp for each in choices]),
            np.concatenate([each.stay_logp for each in choices]),
            np.concatenate([each.end_logp for each in choices]),
            np.cumsum(np.concatenate([[0], *(each.first_arc[1:] - each.first_arc[:-1] for each in choices)])),
            np.concatenate([each.arc_from for each in choices]),
            np.concatenate([each.arc_logp for each in choices]),
        )

    def weighted(self, stay: FloatArray) -> "PackedGraphs":
        """Add a model's probabilities of staying in a state and of leaving it."""
        leave_logp, arcs = np.log1p(-stay)[self.pdf], np.diff(self.first_arc[self.first_state])
        return self._replace(
            stay_logp=np.log(stay)[self.pdf],
            end_logp=self.end_logp + leave_logp,
            arc_logp=self.arc_logp + leave_logp[self.arc_from + np.repeat(self.first_state[:-1], arcs)],
        )

    def graph(self, index: int) -> StateGraph:
        low, high = self.first_state[index : index + 2]
        first_arc, (pdfs, column) = self.first_arc[low : high + 1], np.unique(self.pdf[low:high], return_inverse=True)
        arcs = slice(first_arc[0], first_arc[-1])
        weights = self.start_logp[low:high], self.stay_logp[low:high], self.end_logp[low:high]
        return StateGraph(
            pdfs, Hmm(column, *weights, first_arc - first_arc[0], self.arc_from[arcs], self.arc_logp[arcs])
        )

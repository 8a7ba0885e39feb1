"""A graph of HMM states, apart from the model's transition probabilities."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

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

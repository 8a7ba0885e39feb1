"""Acoustic look-ahead: how well the coming frames can go on from each pdf, whatever the words.

It only ranks the beam search's tokens, and is no part of any path's score.
"""

from typing import NamedTuple

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm.network import START, Network
from asrnorm.jit import kernel

# Each frame counts so much of the one before, since the further a path goes, the more its words will bind it.
_DECAY = np.float32(0.9)
# What a step to another state costs in a typical language model, in nats before its weight.
_STEP_COST = 0.5


class PdfGraph(NamedTuple):
    """The network with all nodes of a pdf made one. Self-loops aside, arc i leads from `source[i]` to `target[i]`."""

    stay_logp: FloatArray
    source: IntArray
    target: IntArray
    logp: FloatArray

    @classmethod
    def of(cls, network: Network, stay: FloatArray) -> "PdfGraph":
        pairs = np.column_stack([np.repeat(network.pdf, np.diff(network.first_arc)), network.pdf[network.arc_to]])
        codes = np.unique(pairs[network.first_arc[START + 1] :] @ [1, len(stay)])
        target, source = np.divmod(codes[codes % (len(stay) + 1) > 0], len(stay))
        stay = stay.astype(np.float32)
        return cls(np.log(stay), source.astype(np.uint32), target.astype(np.uint32), np.log1p(-stay)[source])

    def prospects(self, scores: FloatArray, lm_weight: float) -> FloatArray:
        """For (frames, pdfs) scores: the best score of the frames after each one, less the best of any pdf."""
        prospects = np.zeros_like(scores)
        _backward(self._replace(logp=self.logp - np.float32(_STEP_COST * lm_weight)), scores, prospects)
        return prospects


@kernel
def _backward(graph: PdfGraph, scores: FloatArray, prospects: FloatArray) -> None:
    stay_logp, source, target, logp = graph
    later = np.empty(len(stay_logp), scores.dtype)
    for t in range(len(scores) - 2, -1, -1):
        now, best = prospects[t], -np.inf
        for p in range(len(now)):
            later[p] = _DECAY * prospects[t + 1, p] + scores[t + 1, p]
            best = max(best, later[p])
        for p in range(len(now)):
            later[p] -= best
            now[p] = later[p] + stay_logp[p]
        for arc in range(len(source)):
            now[source[arc]] = max(now[source[arc]], later[target[arc]] + logp[arc])

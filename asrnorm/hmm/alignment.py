"""Forced alignment of features with words."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm.engine import Engine
from asrnorm.hmm.forced import forced_search
from asrnorm.hmm.graph import PackedGraphs
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.phones import SILENCE, STATES_PER_PHONE, Dictionary
from asrnorm.hmm.transcript import NO_WORD, TranscriptGraph, transcript_graph


@dataclass(frozen=True, eq=False)
class Alignment:
    graph: TranscriptGraph
    logp: float
    states: IntArray  # (frames,)

    def word_frames(self) -> list[slice]:
        """The frames of each word of the transcript."""
        word = self.graph.word[self.states]
        edges = np.flatnonzero(np.diff(word, prepend=-2, append=-2)).tolist()
        return [slice(start, stop) for start, stop in pairwise(edges) if word[start] != NO_WORD]

    def contexts(self) -> IntArray:
        """For each frame: the phone before, the phone, the phone after, and the state's position in the phone."""
        position = self.states % STATES_PER_PHONE
        begins = (position == 0) & (np.diff(self.states, prepend=-1) != 0)
        phones = np.concatenate([[SILENCE], self.graph.phone[self.states[begins]], [SILENCE]])
        index = np.cumsum(begins)
        return np.column_stack([phones[index - 1], phones[index], phones[index + 1], position])


class Aligner:
    def __init__(self, model: AcousticModel, dictionary: Dictionary, engine: Engine) -> None:
        self.model, self.dictionary, self.engine = model, dictionary, engine
        self._search = forced_search(model, engine)
        self.score = self._search.score

    def __reduce__(self) -> tuple[type["Aligner"], tuple[AcousticModel, Dictionary, Engine]]:
        return Aligner, (self.model, self.dictionary, self.engine)

    def graph(self, words: Sequence[str]) -> TranscriptGraph:
        return transcript_graph(words, self.dictionary, self.model.tying)

    def align(self, graph: TranscriptGraph, features: FloatArray) -> Alignment | None:
        """None if the frames are too few for the words."""
        packed, bounds = PackedGraphs.of([graph.states]), np.array([0, len(features)])
        (logp,), states = self._search.best_paths(packed, features, bounds)
        return Alignment(graph, float(logp), states) if logp > -np.inf else None

    def log_likelihoods(self, graph: TranscriptGraph, versions: FloatArray) -> FloatArray:
        """The best path's score in each version of some features: (versions, frames, dimension) to (versions,)."""
        return self.log_likelihood_table([graph], versions)[:, 0]

    def log_likelihood_table(self, graphs: Sequence[TranscriptGraph], versions: FloatArray) -> FloatArray:
        """The best path's score for each version and graph, (versions, graphs); -inf where no path fits."""
        if not graphs or not len(versions):
            return np.zeros((len(versions), len(graphs)))
        return self._search.best_scores([graph.states for graph in graphs], versions)

    def fixed_log_likelihoods(self, alignment: Alignment, versions: FloatArray) -> FloatArray:
        """The score of this one path in each version: (versions, frames, dimension) to (versions,)."""
        graph, states = alignment.graph.states, alignment.states
        return graph.hmm(self.model.stay).path_logp(states) + self._search.along(graph.state_pdfs[states], versions)

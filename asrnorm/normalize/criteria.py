"""How well a warp serves a segment: by the likelihood of given words or of the best ones, or by word errors.

A criterion prepares what does not depend on the warp, and gives a `Score`. With no words to go by it gives None.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING, Protocol

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.asr.speaker import Segment
from asrnorm.corpus.data import Words
from asrnorm.evaluate.word_errors import count_errors

if TYPE_CHECKING:
    from asrnorm.normalize.objective import Objective

# From (warps, frames, dimension) features to each warp's log-likelihood and, for an oracle, its errors.
Score = Callable[[FloatArray], tuple[FloatArray, IntArray | None]]


class Criterion(Protocol):
    def prepare(self, segment: Segment, objective: "Objective") -> Score | None: ...


@dataclass(frozen=True)
class Likelihood:
    """Of the segment's words, aligned afresh at every warp (Wang 2009, Eq. 3)."""

    def prepare(self, segment: Segment, objective: "Objective") -> Score | None:
        if not segment.words:
            return None
        aligner = objective.recogniser.speaker_independent.aligner
        graph = aligner.graph(segment.words)
        return lambda features: (aligner.log_likelihoods(graph, features), None)


@dataclass(frozen=True)
class FixedAlignment:
    """The same along the one path that suits the unwarped speech."""

    def prepare(self, segment: Segment, objective: "Objective") -> Score | None:
        aligner = objective.recogniser.speaker_independent.aligner
        unwarped = objective.recogniser.features.unwarped[segment.utterance][segment.start : segment.stop]
        if not (path := aligner.align(aligner.graph(segment.words), unwarped) if segment.words else None):
            return None
        return lambda features: (aligner.fixed_log_likelihoods(path, features), None)


@dataclass(frozen=True)
class NBest:
    """The acoustic score of the first pass's hypothesis that has the best total (Dognin 2003, section 3)."""

    count: int

    def prepare(self, segment: Segment, objective: "Objective") -> Score | None:
        if not (segment.words and (entries := objective.first_pass_list(segment, self.count))):
            return None
        aligner, weights = objective.recogniser.speaker_independent.aligner, objective.system.weights
        graphs = [aligner.graph(entry.words) for entry in entries]
        language = np.array([weights.total(replace(entry, acoustic=0.0)) for entry in entries])

        def score(features: FloatArray) -> tuple[FloatArray, None]:
            acoustic = aligner.log_likelihood_table(graphs, features)
            return acoustic[np.arange(len(acoustic)), (acoustic + language).argmax(axis=1)], None

        return score


@dataclass(frozen=True)
class Decoding:
    """Decode at every warp: the best words' total score and, for an oracle, their errors."""

    oracle: bool = False

    def prepare(self, segment: Segment, objective: "Objective") -> Score:
        decoder, system = objective.recogniser.speaker_independent, objective.system

        @cache
        def errors(words: Words) -> int:
            reference = objective.recogniser.speaker.references[segment.utterance]
            return count_errors(reference, system.as_scored(words), sclite=system.sclite).errors

        def score(features: FloatArray) -> tuple[FloatArray, IntArray | None]:
            found = [decoder.decode(warped, [system.weights])[0] for warped in features]
            # A warp under which the beam lost every path is no better than the worst of the others.
            worst = min((system.weights.total(each) for each in found if each), default=0.0)
            totals = np.array([system.weights.total(each) if each else worst for each in found])
            return totals, np.array([errors(each.words if each else ()) for each in found]) if self.oracle else None

        return score

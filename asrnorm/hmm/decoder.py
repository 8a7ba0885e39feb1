"""Recognising words: the best string, the best under each of many weights, or the N best."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.corpus.data import Words
from asrnorm.hmm.beam import Automaton, Records, Task, links_near_best, search
from asrnorm.hmm.language.model import LanguageModel
from asrnorm.hmm.lattice import Lattice
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.network import build_network
from asrnorm.hmm.phones import Dictionary
from asrnorm.hmm.settings import DecodeSettings

# A task with at most this many possible tokens is searched without pruning.
_EXACT_TOKENS = 800
# The lattice from which other weights are answered holds the paths this near to the best, as a share of the beam.
_DEPTH_FOR_WEIGHTS = 0.4
# An N-best list starts from the paths within so many nats, and goes deeper until it has enough strings.
_FIRST_DEPTH = 50.0


class Weights(NamedTuple):
    """A path scores acoustic + lm_weight × language − word_penalty × words, in nats."""

    lm_weight: float
    word_penalty: float

    def total(self, hypothesis: "Hypothesis") -> float:
        language = self.lm_weight * hypothesis.language - self.word_penalty * len(hypothesis.words)
        return hypothesis.acoustic + language


@dataclass(frozen=True)
class Hypothesis:
    words: Words
    acoustic: float  # the score of the words' forced alignment
    language: float

    @classmethod
    def of_path(cls, lm: LanguageModel, total: float, indices: Sequence[int], weights: Weights) -> "Hypothesis":
        """From a path's score under the weights, and its words as the language model numbers them."""
        words = tuple(lm.words[index] for index in indices)
        language = lm.sentence_logp(words)
        return cls(words, total - weights.total(cls(words, 0.0, language)), language)


class _Pass(NamedTuple):
    task: Task
    best: float
    last_first: list[int]
    past: Records
    first: IntArray

    def lattice(self, depth: float) -> tuple[Lattice, bool]:
        """Of the paths within `depth` of the best, and whether there are more."""
        links, dropped = links_near_best(self.task, self.past, self.first, self.best - depth)
        return Lattice.of_links(links), dropped


class BeamDecoder:
    """Its methods take the (frames, pdfs) log-likelihoods of all pdfs."""

    def __init__(self, model: AcousticModel, dictionary: Dictionary, lm: LanguageModel, settings: DecodeSettings):
        self._lm, self._max_active = lm, settings.max_active
        self._network = build_network(lm.words, dictionary, model)
        self._automaton = Automaton.build(lm, self._network)
        exact = len(self._network.pdf) * len(lm.end_logp) <= _EXACT_TOKENS
        self._beam = np.inf if exact else float(settings.beam)

    def decode(self, scores: FloatArray, candidates: Sequence[Weights]) -> list[Hypothesis | None]:
        """The best words under each of the weights; None where no path fits the frames.

        The search runs once, with the first weights. The others are answered from its lattice, which is exact
        where nothing is pruned.
        """
        weights = candidates[0]
        found = self._search(scores, weights, keep_past=len(candidates) > 1)
        if found is None:
            return [None] * len(candidates)
        if len(candidates) == 1:
            return [Hypothesis.of_path(self._lm, found.best, found.last_first[::-1], weights)]
        lattice, _ = found.lattice(_DEPTH_FOR_WEIGHTS * self._beam)
        return [Hypothesis.of_path(self._lm, *lattice.best(*each), each) for each in candidates]

    def n_best(self, scores: FloatArray, weights: Weights, count: int) -> list[Hypothesis]:
        """The best distinct word strings among the paths in the beam, best first."""
        found = self._search(scores, weights, keep_past=True)
        if found is None:
            return []
        depth = _FIRST_DEPTH
        while True:
            lattice, dropped = found.lattice(depth)
            floor = found.best - depth if dropped else -np.inf
            strings = list(islice(lattice.strings(*weights, floor=floor), count))
            if len(strings) == count or not dropped:
                return [Hypothesis.of_path(self._lm, total, words, weights) for total, words in strings]
            depth *= 1.5

    def _search(self, scores: FloatArray, weights: Weights, *, keep_past: bool) -> _Pass | None:
        task = Task(self._network, self._automaton, scores, *weights)
        toll = abs(weights.word_penalty)  # paths differ by it from a word's start, and that alone must not prune
        for beam, max_active in self._widenings():
            found = _Pass(task, *search(task, beam + toll, max_active, keep_past))
            if found.best > -np.inf:
                return found
        return None

    def _widenings(self) -> Iterator[tuple[float, int]]:
        """If the beam has lost every path that ends, as it may when audio stops in mid-word, try wider."""
        for factor in (1, 2, 8) if self._beam < np.inf else (1,):
            yield self._beam * factor, self._max_active * factor

"""Recognising words: the best string, the best under each of many weights, or the N best."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from math import ceil
from typing import NamedTuple

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.corpus.data import Words
from asrnorm.hmm.beam import (
    Automaton,
    Front,
    Records,
    Task,
    best_words,
    links_near_best,
    live_history,
    no_history,
    no_tokens,
    outlook_table,
    search,
)
from asrnorm.hmm.language.model import LanguageModel
from asrnorm.hmm.lattice import Lattice
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.network import build_network
from asrnorm.hmm.phones import Dictionary
from asrnorm.hmm.prospects import PdfGraph
from asrnorm.hmm.settings import DecodeSettings

# A task with at most this many possible tokens is searched without pruning.
_EXACT_TOKENS = 800
# The lattice from which other weights are answered holds the paths this near to the best, as a share of the beam.
_DEPTH_FOR_WEIGHTS = 0.4
# An N-best list starts from the paths within so many nats, and goes deeper until it has enough strings.
_FIRST_DEPTH = 50.0
# The tokens of only so many frames are kept. Those of earlier stretches are found again when a lattice needs them.
_STRETCH_FRAMES = 2000
# A lattice of several stretches with more links than this, at 32 bytes each, is made again at half the depth.
_MOST_LINKS = 5_000_000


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


class _Pass:
    """One search through an utterance, a stretch at a time."""

    def __init__(self, task: Task, beam: float, max_active: int, *, keep_past: bool) -> None:
        self._task, self._limits = task, (beam, max_active)
        self._fronts, history, end = [Front.at_start(task, beam)], no_history(), len(task.scores) + 1
        stretches = ceil(end / _STRETCH_FRAMES)
        for stop in (end * index // stretches for index in range(1, stretches)):
            tokens, width, history, _, _ = search(task, self._fronts[-1], history, stop, *self._limits, False)
            history = live_history(tokens, history)
            self._fronts.append(Front(stop, tokens, width))
        tokens, _, history, self._past, self._first = search(
            task, self._fronts[-1], history, end, *self._limits, keep_past
        )
        self.best, self.words = best_words(task, tokens, history)

    def lattice(self, depth: float) -> tuple[Lattice, bool, float]:
        """Of the paths within `depth` of the best: also whether there are more, and the depth that had room."""
        parts: list[Records] = []
        later, nodes, dropped = no_tokens(), 1, False
        for start, past, first in self._stretches_backwards():
            links, lost, later, nodes = links_near_best(self._task, start, past, first, self.best - depth, later, nodes)
            parts.append(links.copy() if start else links)  # a view would hold on to its spare room
            dropped = dropped or lost
            # At the pace so far, since each further stretch costs a search.
            expected = sum(map(len, parts)) * len(self._fronts) / len(parts)
            if len(self._fronts) > 1 and expected > _MOST_LINKS and depth > 1:
                parts.clear()
                return self.lattice(min(depth / 2, 2 * _FIRST_DEPTH))
        return Lattice.of_links(np.concatenate(parts, dtype=links.dtype) if len(parts) > 1 else links), dropped, depth

    def _stretches_backwards(self) -> Iterator[tuple[int, Records, IntArray]]:
        yield self._fronts[-1].frame, self._past, self._first
        for following, front in pairwise(self._fronts[::-1]):
            *_, past, first = search(self._task, front, no_history(), following.frame, *self._limits, True)
            yield front.frame, past, first


class BeamDecoder:
    """Its methods take the (frames, pdfs) log-likelihoods of all pdfs."""

    def __init__(self, model: AcousticModel, dictionary: Dictionary, lm: LanguageModel, settings: DecodeSettings):
        self._lm, self._max_active = lm, settings.max_active
        self._network = build_network(lm.words, dictionary, model)
        self._automaton = Automaton.build(lm, self._network)
        self._pdf_graph = PdfGraph.of(self._network, model.stay)
        self.exact = len(self._network.pdf) * len(lm.end_logp) <= _EXACT_TOKENS
        self._beam = np.inf if self.exact else float(settings.beam)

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
            return [Hypothesis.of_path(self._lm, found.best, found.words, weights)]
        lattice, _, _ = found.lattice(_DEPTH_FOR_WEIGHTS * self._beam)
        paths = zip(lattice.best(candidates), candidates, strict=True)
        return [Hypothesis.of_path(self._lm, *path, each) for path, each in paths]

    def n_best(self, scores: FloatArray, weights: Weights, count: int) -> list[Hypothesis]:
        """The best distinct word strings among the paths in the beam, best first."""
        found = self._search(scores, weights, keep_past=True)
        if found is None:
            return []
        depth = _FIRST_DEPTH
        while True:
            lattice, dropped, reached = found.lattice(depth)
            floor = found.best - reached if dropped else -np.inf
            strings = list(islice(lattice.strings(*weights, floor=floor), count))
            if len(strings) == count or not dropped or reached < depth:
                return [Hypothesis.of_path(self._lm, total, words, weights) for total, words in strings]
            depth *= 1.5

    def _search(self, scores: FloatArray, weights: Weights, *, keep_past: bool) -> _Pass | None:
        prospects = self._pdf_graph.prospects(scores, weights.lm_weight)
        outlooks = outlook_table(self._network, self._automaton)
        task = Task(self._network, self._automaton, scores, prospects, *weights, outlooks)
        toll = abs(weights.word_penalty)  # paths differ by it from a word's start, and that alone must not prune
        for beam, max_active in self._widenings():
            found = _Pass(task, beam + toll, max_active, keep_past=keep_past)
            if found.best > -np.inf:
                return found
        return None

    def _widenings(self) -> Iterator[tuple[float, int]]:
        """If the beam has lost every path that ends, as it may when audio stops in mid-word, try wider."""
        for factor in (1, 2, 8) if self._beam < np.inf else (1,):
            yield self._beam * factor, self._max_active * factor

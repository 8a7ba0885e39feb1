"""The graph of one transcript: every pronunciation, optional silence, and contexts across words."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import accumulate

import numpy as np

from asrnorm.arrays import IntArray
from asrnorm.hmm.graph import NO_PAUSE_LOGP, PAUSE_AGAIN_LOGP, PAUSE_LOGP, PAUSE_OVER_LOGP, StateGraph
from asrnorm.hmm.phones import SILENCE, STATES_PER_PHONE, Dictionary
from asrnorm.hmm.tying import Tying, Variant

_REMEMBERED_GRAPHS = 4096
NO_WORD = -1
_EDGE = -1  # the utterance's start or end, which a neighbouring phone hears as silence


@dataclass(frozen=True, eq=False)
class TranscriptGraph:
    """States come in threes, so state s is at position s % 3 of its phone."""

    states: StateGraph
    phone: IntArray  # (states,)
    word: IntArray  # (states,): the position in the transcript, or NO_WORD in silence


@dataclass
class _PhoneGraph:
    phones: list[int] = field(default_factory=list)
    words: list[int] = field(default_factory=list)
    arcs: list[tuple[int, int, float]] = field(default_factory=list)

    def add(self, phone: int, word: int, after: Sequence[tuple[int, float]]) -> int:
        node = len(self.phones)
        self.phones.append(phone)
        self.words.append(word)
        self.arcs += [(source, node, logp) for source, logp in after]
        return node

    def optional_pause(self, after: Sequence[int]) -> list[tuple[int, float]]:
        """The nodes that whatever comes next may follow, each with its log weight."""
        pause = self.add(SILENCE, NO_WORD, [(source, PAUSE_LOGP) for source in after])
        self.arcs.append((pause, pause, PAUSE_AGAIN_LOGP))
        return [(pause, PAUSE_OVER_LOGP), *((source, NO_PAUSE_LOGP) for source in after)]


def transcript_graph(words: Sequence[str], dictionary: Dictionary, tying: Tying) -> TranscriptGraph:
    return _graph(tuple(words), dictionary, tying)


@lru_cache(_REMEMBERED_GRAPHS)  # a model keeps its tying through every later stage of training
def _graph(words: Sequence[str], dictionary: Dictionary, tying: Tying) -> TranscriptGraph:
    graph = _PhoneGraph()
    frontier = graph.optional_pause([_EDGE])
    for position, word in enumerate(words):
        lasts = []
        for phones, own_logp in dictionary.log_probabilities(word).items():
            after = [(source, logp + own_logp) for source, logp in frontier]
            for phone in phones:
                after = [(graph.add(phone, position, after), 0.0)]
            lasts.append(after[0][0])
        frontier = graph.optional_pause(lasts)
    graph.arcs += [(source, _EDGE, logp) for source, logp in frontier if source != _EDGE]
    return _in_context(graph, tying)


def _in_context(graph: _PhoneGraph, tying: Tying) -> TranscriptGraph:
    """Give each phone three states for each of its variants, and join those whose contexts agree."""
    phones = [*graph.phones, SILENCE]  # the last is the edge's
    variants = _variants(graph, phones, tying)
    first = [0, *accumulate(STATES_PER_PHONE * len(own) for own in variants)]

    def copies(node: int, neighbour: int, *, after: bool) -> list[int]:
        """The first states of the variants that have this neighbour."""
        if len(variants[node]) == 1:
            return [first[node]]
        sides = (variant.rights if after else variant.lefts for variant in variants[node])
        return [first[node] + STATES_PER_PHONE * i for i, side in enumerate(sides) if phones[neighbour] in side]

    last = STATES_PER_PHONE - 1
    arcs = [(state, state + 1, 0.0) for state in range(first[-1]) if state % STATES_PER_PHONE < last]
    starts: dict[int, float] = {}
    ends: dict[int, float] = {}
    for source, target, logp in graph.arcs:
        if source == _EDGE:
            starts |= dict.fromkeys(copies(target, source, after=False), logp)
        elif target == _EDGE:
            ends |= {state + last: logp for state in copies(source, target, after=True)}
        else:
            for state in copies(source, target, after=True):
                for entry in copies(target, source, after=False):
                    arcs.append((state + last, entry, logp))
    pdfs, sizes = [pdf for own in variants for variant in own for pdf in variant.pdfs], np.diff(first)
    return TranscriptGraph(
        StateGraph.build(pdfs, arcs, starts, ends), np.repeat(graph.phones, sizes), np.repeat(graph.words, sizes)
    )


def _variants(graph: _PhoneGraph, phones: Sequence[int], tying: Tying) -> list[list[Variant]]:
    if not len(tying.children):  # no tree asks about a neighbour
        return [tying.variants((SILENCE,), phone, (SILENCE,)) for phone in graph.phones]
    lefts: list[set[int]] = [set() for _ in phones]
    rights: list[set[int]] = [set() for _ in phones]
    for source, target, _ in graph.arcs:
        lefts[target].add(phones[source])
        rights[source].add(phones[target])
    return [
        tying.variants(tuple(sorted(lefts[node])), phone, tuple(sorted(rights[node])))
        for node, phone in enumerate(graph.phones)
    ]

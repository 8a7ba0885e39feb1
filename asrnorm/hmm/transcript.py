"""The graph of one transcript: every pronunciation, optional silence, and contexts across words."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise, product
from math import log

import numpy as np

from asrnorm.arrays import IntArray
from asrnorm.hmm.graph import NO_PAUSE_LOGP, PAUSE_AGAIN_LOGP, PAUSE_LOGP, PAUSE_OVER_LOGP, StateGraph
from asrnorm.hmm.phones import SILENCE, STATES_PER_PHONE, Dictionary
from asrnorm.hmm.tying import Tying, Variant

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

    def phone_at(self, node: int) -> int:
        return SILENCE if node == _EDGE else self.phones[node]


def transcript_graph(words: Sequence[str], dictionary: Dictionary, tying: Tying) -> TranscriptGraph:
    graph = _PhoneGraph()
    frontier = graph.optional_pause([_EDGE])
    for position, word in enumerate(words):
        pronunciations, lasts = dictionary[word], []
        for phones in pronunciations:
            after = [(source, logp - log(len(pronunciations))) for source, logp in frontier]
            for phone in phones:
                after = [(graph.add(phone, position, after), 0.0)]
            lasts.append(after[0][0])
        frontier = graph.optional_pause(lasts)
    graph.arcs += [(source, _EDGE, logp) for source, logp in frontier if source != _EDGE]
    return _in_context(graph, tying)


def _in_context(graph: _PhoneGraph, tying: Tying) -> TranscriptGraph:
    """Give each phone three states for each of its variants, and join those whose contexts agree."""
    lefts: dict[int, set[int]] = {}
    rights: dict[int, set[int]] = {}
    for source, target, _ in graph.arcs:
        lefts.setdefault(target, set()).add(graph.phone_at(source))
        rights.setdefault(source, set()).add(graph.phone_at(target))

    pdfs: list[int] = []
    nodes: list[int] = []
    arcs: list[tuple[int, int, float]] = []
    copies: dict[int, list[tuple[Variant, range]]] = {}
    for node, phone in enumerate(graph.phones):
        for variant in tying.variants(sorted(lefts[node]), phone, tuple(sorted(rights[node]))):
            states = range(len(pdfs), len(pdfs) + STATES_PER_PHONE)
            copies.setdefault(node, []).append((variant, states))
            pdfs += variant.pdfs
            nodes += [node] * STATES_PER_PHONE
            arcs += [(state, following, 0.0) for state, following in pairwise(states)]

    starts: dict[int, float] = {}
    ends: dict[int, float] = {}
    for source, target, logp in graph.arcs:
        exits = [s[-1] for variant, s in copies.get(source, ()) if graph.phone_at(target) in variant.rights]
        entries = [s[0] for variant, s in copies.get(target, ()) if graph.phone_at(source) in variant.lefts]
        if source == _EDGE:
            starts |= dict.fromkeys(entries, logp)
        elif target == _EDGE:
            ends |= dict.fromkeys(exits, logp)
        else:
            arcs += [(last, first, logp) for last, first in product(exits, entries)]
    return TranscriptGraph(
        StateGraph.build(pdfs, arcs, starts, ends),
        np.array(graph.phones)[nodes],
        np.array(graph.words)[nodes],
    )

"""The decoder's network: a lexical tree of HMM states, with contexts across words.

It holds no language model. Word beginnings are shared for each left neighbour, and word endings fan out for each
right neighbour. A word is named on the arc into its last phone, so that words share those endings too.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from math import inf
from typing import NamedTuple

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm.graph import NO_PAUSE_LOGP, PAUSE_AGAIN_LOGP, PAUSE_LOGP, PAUSE_OVER_LOGP
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.phones import SILENCE, Dictionary, Phones
from asrnorm.hmm.tying import Pdfs, Tying

START = 0  # the one node that emits nothing
NO_LEAF = -1


class Network(NamedTuple):
    """The arcs out of node n are `first_arc[n]:first_arc[n + 1]`. The first of them is its self-loop.

    A leaf is one pronunciation of one word. Leaves are numbered so that those below a node lie close together.
    """

    pdf: IntArray  # (nodes,)
    end_logp: FloatArray  # (nodes,)
    span: IntArray  # (nodes,): the set of leaves that can come next; -1 if the utterance can end first
    first_range: IntArray  # (spans + 1,): span s is the rows first_range[s]:first_range[s + 1] of `leaf_ranges`
    leaf_ranges: IntArray  # (ranges, 2): the first leaf, and the one past the last
    first_arc: IntArray  # (nodes + 1,)
    arc_to: IntArray
    arc_logp: FloatArray
    arc_word: IntArray  # -1 where the arc names none
    leaf_word: IntArray


class _Arc(NamedTuple):
    to: int
    logp: float = 0.0
    leaf: int = NO_LEAF


_Arcs = tuple[_Arc, ...]
_Span = tuple[tuple[int, int], ...] | None


def _union(spans: Sequence[_Span]) -> _Span:
    if None in spans:
        return None
    ranges: list[tuple[int, int]] = []
    for low, high in sorted(each for span in spans for each in span or ()):
        if ranges and low <= ranges[-1][1]:
            ranges[-1] = ranges[-1][0], max(high, ranges[-1][1])
        else:
            ranges.append((low, high))
    return tuple(ranges)


@dataclass
class _Nodes:
    pdfs: list[int] = field(default_factory=list)
    arcs: list[_Arcs] = field(default_factory=list)
    spans: list[_Span] = field(default_factory=list)
    _known: dict[tuple[int, _Arcs], int] = field(default_factory=dict)

    def new(self, pdf: int, arcs: _Arcs = (), span: _Span = None) -> int:
        self.pdfs.append(pdf)
        self.arcs.append(arcs)
        self.spans.append(span)
        return len(self.pdfs) - 1

    def tree(self, branches: Iterable[tuple[Pdfs, _Arcs]]) -> _Arcs:
        """The arcs into a tree in which each branch passes its pdfs and then takes its arcs.

        Equal beginnings are one path, and so are equal subtrees, in this tree or any other.
        """
        arcs: list[_Arc] = []
        by_first: dict[int, list[tuple[Pdfs, _Arcs]]] = {}
        for pdfs, onward in branches:
            if pdfs:
                by_first.setdefault(pdfs[0], []).append((pdfs[1:], onward))
            else:
                arcs += onward
        for pdf, rest in by_first.items():
            key = (pdf, self.tree(rest))
            if key not in self._known:
                spans = [self.spans[to] if leaf == NO_LEAF else ((leaf, leaf + 1),) for to, _, leaf in key[1]]
                self._known[key] = self.new(*key, _union(spans))
            arcs.append(_Arc(self._known[key]))
        return tuple(arcs)


class _Leaf(NamedTuple):
    head: Phones  # the first two phones, or the only one
    inner: Pdfs  # of all phones but the first and last
    phones: Phones
    word: int
    logp: float


def build_network(words: Sequence[str], dictionary: Dictionary, model: AcousticModel) -> Network:
    tying, nodes = model.tying, _Nodes()
    leaves = sorted(_leaves(words, dictionary, tying))
    rights = tuple(sorted({SILENCE, *(leaf.phones[0] for leaf in leaves)}))
    heads: dict[int, dict[Phones, list[int]]] = {}
    for index, leaf in enumerate(leaves):
        heads.setdefault(leaf.phones[0], {}).setdefault(leaf.head, []).append(index)
    span_of = {phone: _union([((own[0], own[-1] + 1),) for own in heads[phone].values()]) for phone in heads}
    nodes.new(0)
    # The last state of each ending gets its arcs afterwards, since they close the loop.
    lasts: dict[tuple[int, int, Phones], int] = {}

    @cache
    def ending(left: int, phone: int) -> _Arcs:
        branches = []
        for variant in tying.variants([left], phone, rights):
            key = (phone, variant.pdfs[-1], variant.rights)
            if key not in lasts:
                lasts[key] = nodes.new(variant.pdfs[-1], span=_union([span_of.get(r) for r in variant.rights]))
            branches.append((variant.pdfs[:-1], (_Arc(lasts[key]),)))
        return nodes.tree(branches)

    def named(index: int, left: int) -> _Arcs:
        return tuple(_Arc(arc.to, leaves[index].logp, index) for arc in ending(left, leaves[index].phones[-1]))

    @cache
    def middle(head: Phones) -> _Arcs:
        return nodes.tree((leaves[i].inner, named(i, leaves[i].phones[-2])) for i in heads[head[0]][head])

    @cache
    def beginning(left: int, phone: int) -> _Arcs:
        longer = [(tying.pdfs(left, *head), middle(head)) for head in heads[phone] if len(head) == 2]
        return nodes.tree([*longer, *(((), named(index, left)) for index in heads[phone].get((phone,), ()))])

    def next_words(left: int, firsts: Iterable[int], logp: float) -> _Arcs:
        arcs = (arc for phone in firsts if phone != SILENCE for arc in beginning(left, phone))
        return tuple(_Arc(arc.to, arc.logp + logp, arc.leaf) for arc in arcs)

    *pause_pdfs, last_pdf = tying.pdfs(SILENCE, SILENCE, SILENCE)
    pause_end = nodes.new(last_pdf)
    pause = nodes.tree([(tuple(pause_pdfs), (_Arc(pause_end),))])[0].to
    nodes.arcs[START] = (_Arc(pause, PAUSE_LOGP), *next_words(SILENCE, rights, NO_PAUSE_LOGP))
    nodes.arcs[pause_end] = (_Arc(pause, PAUSE_AGAIN_LOGP), *next_words(SILENCE, rights, PAUSE_OVER_LOGP))
    ends = {pause_end: PAUSE_OVER_LOGP}
    # Joining one ending may make more: a word of one phone has its own for each left neighbour.
    while open_ends := [(key, node) for key, node in lasts.items() if not nodes.arcs[node]]:
        for (phone, _, allowed), node in open_ends:
            nodes.arcs[node] = next_words(phone, allowed, NO_PAUSE_LOGP)
            if SILENCE in allowed:
                nodes.arcs[node] += (_Arc(pause, PAUSE_LOGP),)
                ends[node] = NO_PAUSE_LOGP
    return _as_arrays(nodes, ends, [leaf.word for leaf in leaves], model.stay)


def _leaves(words: Sequence[str], dictionary: Dictionary, tying: Tying) -> Iterable[_Leaf]:
    for index, word in enumerate(words):
        for phones, logp in dictionary.log_probabilities(word).items():
            inner = tuple(pdf for i in range(len(phones) - 2) for pdf in tying.pdfs(*phones[i : i + 3]))
            yield _Leaf(phones[:2], inner, phones, index, logp)


def _as_arrays(nodes: _Nodes, ends: dict[int, float], leaf_word: Sequence[int], stay: FloatArray) -> Network:
    stay_logp, leave_logp = np.log(stay[nodes.pdfs]), np.log1p(-stay[nodes.pdfs])
    stay_logp[START], leave_logp[START] = -inf, 0
    first_arc = np.cumsum([0, *(1 + len(arcs) for arcs in nodes.arcs)])
    to, logp, leaf = np.array([arc for node, arcs in enumerate(nodes.arcs) for arc in (_Arc(node), *arcs)]).T
    logp = logp + np.repeat(leave_logp, np.diff(first_arc))
    logp[first_arc[:-1]] = stay_logp
    rows = {span: row for row, span in enumerate(dict.fromkeys(filter(None, nodes.spans)))}
    return Network(
        pdf=np.array(nodes.pdfs, np.int32),
        end_logp=np.array([ends.get(node, -inf) for node in range(len(nodes.pdfs))]) + leave_logp,
        span=np.array([rows[span] if span else -1 for span in nodes.spans], np.int32),
        first_range=np.cumsum([0, *map(len, rows)], dtype=np.int32),
        leaf_ranges=np.array([each for span in rows for each in span], np.int32).reshape(-1, 2),
        first_arc=first_arc.astype(np.int32),
        arc_to=to.astype(np.int32),
        arc_logp=logp,
        arc_word=np.array([*leaf_word, -1], np.int32)[leaf.astype(int)],
        leaf_word=np.array(leaf_word, np.int32),
    )

"""The alignment of NIST's scorer as `hubscr.pl` runs it (`sclite -F -D`), with optional words and alternatives.

Its costs differ from the fewest edits, and its ties decide how many words there are, so both are followed.
"""

from typing import NamedTuple

import numpy as np

from asrnorm.corpus.data import Words

_NOTHING = "@"
_SUBSTITUTION, _GAP, _OPTIONAL_GAP, _TWO_NOTHINGS = 4, 3, 2, 1
_NOTHING_GAP = np.float32(0.001)  # sclite sums in single precision, whose rounding breaks ties

Cost = int | np.float32


class Tally(NamedTuple):
    substitutions: int = 0
    deletions: int = 0
    insertions: int = 0
    correct: int = 0  # with the optional words that are left out


class _Arc(NamedTuple):
    word: str  # without brackets
    optional: bool
    before: tuple[int, ...]  # the arcs that lead to it

    @property
    def gap(self) -> Cost:
        return _NOTHING_GAP if self.word == _NOTHING else _OPTIONAL_GAP if self.optional else _GAP

    @property
    def is_fragment(self) -> bool:
        """To sclite, an optional word that is broken at its start is none."""
        return self.word.endswith("-") or (self.word.startswith("-") and not self.optional)


def align(reference: Words, hypothesis: Words) -> Tally:
    """Both may hold `(word)` and `{ one / other / @ }`."""
    (said, said_ends), (recognised, recognised_ends) = _network(reference), _network(hypothesis)
    cost: dict[tuple[int, int], Cost] = {(0, 0): 0}
    back: dict[tuple[int, int], tuple[int, int]] = {}
    for a, left in enumerate(said):
        for b, right in enumerate(recognised):
            # Of equal costs the first wins: a pair, then an insertion, then a deletion.
            moves = (
                ([(i, j) for i in left.before for j in right.before], _pair_cost(left, right)),
                ([(a, j) for j in right.before], right.gap),
                ([(i, b) for i in left.before], left.gap),
            )
            for cells, step in moves:
                if cells:
                    cell = min(cells, key=cost.__getitem__)
                    if (total := cost[cell] + step) < cost.get((a, b), np.inf):
                        cost[a, b], back[a, b] = total, cell

    counts = dict.fromkeys(Tally._fields, 0)
    a, b = min(((i, j) for i in said_ends for j in recognised_ends), key=cost.__getitem__)
    while (a, b) in back:
        i, j = back[a, b]
        if i != a and j != b:
            kind, arc = "correct" if _match(said[a], recognised[b]) else "substitutions", said[a]
        else:
            kind, arc = ("deletions", said[a]) if i != a else ("insertions", recognised[b])
            kind = "correct" if arc.optional else kind
        counts[kind] += arc.word != _NOTHING
        a, b = i, j
    return Tally(**counts)


def _network(tokens: Words) -> tuple[list[_Arc], tuple[int, ...]]:
    """The arcs in order, after one that stands for the start, and those with which the text may end."""
    arcs = [_Arc("", False, ())]
    last: tuple[int, ...] = (0,)
    opened: list[tuple[tuple[int, ...], tuple[int, ...]]] = []  # what leads to the braces, and the choices' ends
    for token in tokens:
        if token == "{":
            opened.append((last, ()))
        elif token in ("/", "}") and opened:
            first, ends = opened.pop()
            last = tuple(dict.fromkeys(ends + last))
            if token == "/":
                opened.append((first, last))
                last = first
        else:
            optional = len(token) > 2 and token[0] + token[-1] == "()"
            arcs.append(_Arc(token[1:-1] if optional else token, optional, last))
            last = (len(arcs) - 1,)
    return arcs, last


def _pair_cost(left: _Arc, right: _Arc) -> int:
    if left.word == right.word == _NOTHING:
        return _TWO_NOTHINGS
    return 0 if _match(left, right) else _SUBSTITUTION


def _match(left: _Arc, right: _Arc) -> bool:
    """A fragment matches any word that it is a part of."""
    if left.is_fragment or right.is_fragment:
        for part, whole in ((left.word, right.word), (right.word, left.word)):
            if len(part) > 1 and part.startswith("-"):
                return whole.endswith(part[1:])
            if len(part) > 1 and part.endswith("-"):
                return whole.startswith(part[:-1])
    return left.word == right.word

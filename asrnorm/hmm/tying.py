"""Which output density (pdf) each state of a phone uses between two neighbours."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from asrnorm.arrays import BoolArray, IntArray
from asrnorm.hmm.phones import STATES_PER_PHONE, Phones

Pdfs = tuple[int, ...]


@dataclass(frozen=True)
class Variant:
    """The pdfs that a phone has between any of `lefts` and any of `rights`."""

    lefts: Phones
    pdfs: Pdfs
    rights: Phones


@dataclass(frozen=True, eq=False)
class Tying:
    """A decision tree for each state of each phone. Monophones are trees of one leaf.

    A link n ≥ 0 leads to node n, and a link ~p is the leaf of pdf p. Every context reaches a leaf, seen or not.
    """

    roots: IntArray  # (phones, 3) links
    asks_right: BoolArray  # (nodes,): whether the node asks about the right neighbour or the left
    members: BoolArray  # (nodes, phones): the neighbours for which the answer is yes
    children: IntArray  # (nodes, 2): the links for no and for yes
    _known: dict[Phones, Pdfs] = field(default_factory=dict, init=False, repr=False)
    _known_variants: dict[tuple[Phones, int, Phones], list[Variant]] = field(
        default_factory=dict, init=False, repr=False
    )

    @classmethod
    def monophones(cls, phones: int) -> "Tying":
        roots = ~np.arange(phones * STATES_PER_PHONE).reshape(phones, STATES_PER_PHONE)
        return cls(roots, np.zeros(0, bool), np.zeros((0, phones), bool), np.zeros((0, 2), int))

    def __reduce__(self) -> tuple[type["Tying"], tuple[IntArray, BoolArray, BoolArray, IntArray]]:
        return Tying, (self.roots, self.asks_right, self.members, self.children)

    @property
    def pdf_count(self) -> int:
        return self.roots.size + len(self.children)

    def pdfs(self, left: int, phone: int, right: int) -> Pdfs:
        key = (left, phone, right)
        if key not in self._known:
            self._known[key] = tuple(self._leaf(link, left, right) for link in self.roots[phone])
        return self._known[key]

    def variants(self, lefts: Iterable[int], phone: int, rights: Phones) -> list[Variant]:
        """Group all pairs of neighbours so that each pair is in exactly one variant."""
        key = (tuple(lefts), phone, rights)
        if (variants := self._known_variants.get(key)) is None:
            variants = self._known_variants[key] = self._variants(*key)
        return variants

    def _variants(self, lefts: Phones, phone: int, rights: Phones) -> list[Variant]:
        lefts_of: dict[tuple[Pdfs, Phones], list[int]] = {}
        for left in lefts:
            rights_of: dict[Pdfs, list[int]] = {}
            for right in rights:
                rights_of.setdefault(self.pdfs(left, phone, right), []).append(right)
            for pdfs, group in rights_of.items():
                lefts_of.setdefault((pdfs, tuple(group)), []).append(left)
        return [Variant(tuple(group), pdfs, after) for (pdfs, after), group in lefts_of.items()]

    def _leaf(self, link: int, left: int, right: int) -> int:
        while link >= 0:
            link = self.children[link, int(self.members[link, right if self.asks_right[link] else left])]
        return int(~link)

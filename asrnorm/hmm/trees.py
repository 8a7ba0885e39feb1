"""Growing the decision trees that tie triphone states (Young, Odell and Woodland 1994)."""

import heapq
from dataclasses import dataclass
from itertools import count

import numpy as np
from scipy.sparse import csr_array

from asrnorm.arrays import BoolArray, FloatArray, IntArray
from asrnorm.hmm.phones import NOISE, SILENCE, STATES_PER_PHONE
from asrnorm.hmm.tying import Tying

_LEFT, _PHONE, _RIGHT, _POSITION = range(4)
_FRAMES_PER_LEAF = 60


@dataclass(frozen=True, eq=False)
class ContextSums:
    """For each seen state in context, its frames' sums."""

    contexts: IntArray  # (seen, 4): the phone before, the phone, the phone after, the position in the phone
    sums: FloatArray  # (seen, 1 + 2 × dimension): of 1, x and x²

    @classmethod
    def merged(cls, contexts: IntArray, sums: FloatArray) -> "ContextSums":
        """Add up the rows that share a context."""
        seen, groups = cls.distinct(contexts)
        return cls(seen, _group_sums(sums, groups, len(seen)))

    @staticmethod
    def distinct(contexts: IntArray) -> tuple[IntArray, IntArray]:
        """The different rows, and each row's place among them."""
        codes = np.ravel_multi_index(tuple(contexts.T), contexts.max(axis=0) + 1)
        _, firsts, groups = np.unique(codes, return_index=True, return_inverse=True)
        return contexts[firsts], groups

    def __add__(self, other: "ContextSums") -> "ContextSums":
        return self.merged(np.concatenate([self.contexts, other.contexts]), np.concatenate([self.sums, other.sums]))


def grow_trees(seen: ContextSums, *, phones: int, leaves: int, variance_floor: FloatArray) -> Tying:
    """Make the split that gains most likelihood, over all trees, until there are enough leaves or no data.

    Silence and noise do not depend on their context.
    """
    questions = _questions(seen, phones, variance_floor)
    roots = np.zeros((phones, STATES_PER_PHONE), int)
    asks_right: list[bool] = []
    members: list[BoolArray] = []
    children: list[IntArray] = []
    # A leaf is the slot, in `roots` or `children`, that will hold its link.
    slots: dict[int, tuple[IntArray, int]] = {}
    candidates: list[tuple[float, int, _Split]] = []
    names = count()

    def add_leaf(holder: IntArray, index: int, rows: IntArray) -> None:
        name = next(names)
        slots[name] = holder, index
        if split := _best_split(seen, rows, questions, variance_floor):
            heapq.heappush(candidates, (-split.gain, name, split))

    for phone, position in np.ndindex(roots.shape):
        own = (seen.contexts[:, _PHONE] == phone) & (seen.contexts[:, _POSITION] == position)
        add_leaf(roots[phone], position, np.flatnonzero(own & (phone not in (SILENCE, NOISE))))
    while candidates and len(slots) < leaves:
        _, name, split = heapq.heappop(candidates)
        holder, index = slots.pop(name)
        holder[index] = len(children)
        asks_right.append(split.side == _RIGHT)
        members.append(split.members)
        children.append(np.zeros(2, int))
        answers = split.members[seen.contexts[split.rows, split.side]]
        add_leaf(children[-1], 0, split.rows[~answers])
        add_leaf(children[-1], 1, split.rows[answers])
    for pdf, (holder, index) in enumerate(slots.values()):
        holder[index] = ~pdf
    return Tying(
        roots,
        np.array(asks_right, bool),
        np.array(members, bool).reshape(-1, phones),
        np.array(children, int).reshape(-1, 2),
    )


@dataclass(frozen=True, eq=False)
class _Split:
    gain: float
    rows: IntArray
    side: int
    members: BoolArray


def _best_split(seen: ContextSums, rows: IntArray, questions: BoolArray, floor: FloatArray) -> _Split | None:
    sums = seen.sums[rows]
    whole = sums.sum(axis=0)
    best = None
    for side in (_LEFT, _RIGHT):
        yes = questions[:, seen.contexts[rows, side]] @ sums
        gains = _log_likelihood(yes, floor) + _log_likelihood(whole - yes, floor) - _log_likelihood(whole, floor)
        gains[np.minimum(yes[:, 0], whole[0] - yes[:, 0]) < _FRAMES_PER_LEAF] = 0
        if gains.max() > (best.gain if best else 0):
            best = _Split(float(gains.max()), rows, side, questions[gains.argmax()])
    return best


def _questions(seen: ContextSums, phones: int, floor: FloatArray) -> BoolArray:
    """Sets of similar phones: every cluster met while merging them, by each state and by all three."""
    states = seen.contexts[:, _PHONE] * STATES_PER_PHONE + seen.contexts[:, _POSITION]
    by_state = _group_sums(seen.sums, states, phones * STATES_PER_PHONE).reshape(phones, STATES_PER_PHONE, -1)
    questions = [*np.eye(phones, dtype=bool)]
    for positions in ([0], [1], [2], [0, 1, 2]):
        sums, clusters = by_state[:, positions], np.eye(phones, dtype=bool)
        # Equal counts, so that phones merge by their sound and not because they are rare.
        sums = sums / np.maximum(sums[..., :1], 1)
        losses = np.array([_merging_losses(sums, phone, floor) for phone in range(phones)])
        for _ in range(phones - 2):
            kept, gone = map(int, np.unravel_index(losses.argmin(), losses.shape))
            sums[kept] += sums[gone]
            clusters[kept] |= clusters[gone]
            clusters[gone] = False
            questions.append(clusters[kept].copy())
            losses[kept] = losses[:, kept] = np.where(clusters.any(axis=1), _merging_losses(sums, kept, floor), np.inf)
            losses[gone] = losses[:, gone] = np.inf
    return np.unique(questions, axis=0)


def _merging_losses(sums: FloatArray, cluster: int, floor: FloatArray) -> FloatArray:
    apart = _log_likelihood(sums, floor).sum(axis=1)
    losses: FloatArray = apart + apart[cluster] - _log_likelihood(sums + sums[cluster], floor).sum(axis=1)
    losses[cluster] = np.inf
    return losses


def _log_likelihood(sums: FloatArray, floor: FloatArray) -> FloatArray:
    """Of frames under their own Gaussian, but for a term that no split changes."""
    counts = sums[..., :1]
    means, squares = np.split(sums[..., 1:] / np.maximum(counts, 1e-9), 2, axis=-1)
    spread = squares - means**2
    variances = np.maximum(spread, floor)
    total: FloatArray = -0.5 * (counts * (np.log(variances) + spread / variances)).sum(axis=-1)
    return total


def _group_sums(rows: FloatArray, groups: IntArray, group_count: int) -> FloatArray:
    selector = csr_array((np.ones(len(rows)), (groups, np.arange(len(rows)))), shape=(group_count, len(rows)))
    return np.asarray(selector @ rows)

"""A lattice of states: the best words under other weights, and the N best word strings."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm.beam import END_OF_SENTENCE, Records
from asrnorm.jit import kernel


@dataclass(frozen=True, eq=False)
class Lattice:
    """Node 0 is the end and the last node the start. Node n's links are `first[n]:first[n + 1]`, all to lower nodes."""

    first: IntArray
    links: Records

    @classmethod
    def of_links(cls, links: Records) -> "Lattice":
        return cls(np.concatenate([[0], np.cumsum(np.bincount(links["source"]))]), links)

    def best(self, weights: Sequence[tuple[float, float]]) -> list[tuple[float, list[int]]]:
        """The best path's score and words, for each pair of a language weight and a word penalty."""
        to_end = _to_end(self.first, self.links, *np.array(weights, float).T.copy())
        paths = (_follow(self.first, self.links, to_end, i, *map(float, pair)) for i, pair in enumerate(weights))
        return [(score, words.tolist()) for score, words in zip(to_end[-1].tolist(), paths, strict=True)]

    def strings(self, lm_weight: float, word_penalty: float, *, floor: float) -> Iterator[tuple[float, list[int]]]:
        """Every distinct word string that scores at least `floor`, best first, with the score of its best path.

        This is A* over prefixes. A prefix holds all nodes that it can reach, so no string comes twice, and the
        exact score from each node to the end is known, so none comes out of turn.
        """
        to_end = _to_end(self.first, self.links, *np.array([[lm_weight], [word_penalty]], float)).ravel()
        reached, order = np.full(len(to_end), -np.inf), count()
        start = np.array([len(to_end) - 1])
        queue: list[tuple[float, int, list[int], IntArray, FloatArray]] = [(-to_end[-1], -1, [], start, np.zeros(1))]
        while queue:
            cost, _, prefix, nodes, scores = heapq.heappop(queue)
            if prefix[-1:] == [END_OF_SENTENCE]:
                yield -cost, prefix[:-1]
                continue
            taken, scores = _next_words(
                self.first, self.links, lm_weight, word_penalty, to_end, floor, nodes, scores, reached
            )
            words, nodes = self.links["word"][taken], self.links["target"][taken].astype(int)
            totals = scores + to_end[nodes]
            for word in np.unique(words).tolist():
                own = words == word
                heapq.heappush(queue, (-totals[own].max(), next(order), [*prefix, word], nodes[own], scores[own]))


@kernel
def _weight(link: np.void, lm_weight: float, word_penalty: float) -> float:
    return float(link["acoustic"] + lm_weight * link["lm"] - (word_penalty if link["word"] >= 0 else 0.0))


@kernel
def _to_end(first: IntArray, links: Records, lm_weights: FloatArray, word_penalties: FloatArray) -> FloatArray:
    """(nodes, weights): the best score from each node on."""
    count = len(lm_weights)
    to_end = np.empty((len(first) - 1, count))
    for node in range(len(to_end)):
        for i in range(count):
            to_end[node, i] = -np.inf if node else 0.0
        for index in range(first[node], first[node + 1]):
            link = links[index]
            target, acoustic, lm, words = np.uint64(link["target"]), link["acoustic"], link["lm"], link["word"] >= 0
            for i in range(count):
                score = acoustic + lm_weights[i] * lm - words * word_penalties[i] + to_end[target, i]
                to_end[node, i] = score if score > to_end[node, i] else to_end[node, i]
    return to_end


@kernel
def _follow(
    first: IntArray, links: Records, to_end: FloatArray, column: int, lm_weight: float, word_penalty: float
) -> IntArray:
    words, count, node = np.empty(len(to_end), np.int32), 0, len(to_end) - 1
    while node > 0:
        best, choice = -np.inf, 0
        for index in range(first[node], first[node + 1]):
            score = _weight(links[index], lm_weight, word_penalty) + to_end[links[index]["target"], column]
            if score > best:
                best, choice = score, index
        words[count], node = links[choice]["word"], links[choice]["target"]
        count += words[count] >= 0
    return words[:count]


@kernel
def _next_words(
    first: IntArray,
    links: Records,
    lm_weight: float,
    word_penalty: float,
    to_end: FloatArray,
    floor: float,
    nodes: IntArray,
    scores: FloatArray,
    reached: FloatArray,
) -> tuple[IntArray, FloatArray]:
    """Spread from some nodes up to the links that name a word or the end. `reached` is scratch, left at -inf."""
    lowest, node = len(reached), 0
    for i in range(len(nodes)):
        reached[nodes[i]] = max(reached[nodes[i]], scores[i])
        lowest, node = min(lowest, nodes[i]), max(node, nodes[i])
    taken, taken_scores = [], []
    while node >= lowest:
        if reached[node] > -np.inf:
            for index in range(first[node], first[node + 1]):
                target = links[index]["target"]
                score = reached[node] + _weight(links[index], lm_weight, word_penalty)
                if score + to_end[target] < floor:
                    continue
                if links[index]["word"] == -1:
                    reached[target], lowest = max(reached[target], score), min(lowest, target)
                else:
                    taken.append(index)
                    taken_scores.append(score)
            reached[node] = -np.inf
        node -= 1
    return np.array(taken), np.array(taken_scores)

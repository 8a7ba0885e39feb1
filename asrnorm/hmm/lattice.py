"""A lattice of states: the best words under other weights, and the N best word strings."""

import heapq
from collections.abc import Iterator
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

    def best(self, lm_weight: float, word_penalty: float) -> tuple[float, list[int]]:
        """The best path's score and words."""
        to_end, choices = _to_end(self.first, self.links, lm_weight, word_penalty)
        return float(to_end[-1]), _follow(self.links, choices)

    def strings(self, lm_weight: float, word_penalty: float, *, floor: float) -> Iterator[tuple[float, list[int]]]:
        """Every distinct word string that scores at least `floor`, best first, with the score of its best path.

        This is A* over prefixes. A prefix holds all nodes that it can reach, so no string comes twice, and the
        exact score from each node to the end is known, so none comes out of turn.
        """
        to_end, _ = _to_end(self.first, self.links, lm_weight, word_penalty)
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
def _to_end(first: IntArray, links: Records, lm_weight: float, word_penalty: float) -> tuple[FloatArray, IntArray]:
    to_end, choices = np.zeros(len(first) - 1), np.zeros(len(first) - 1, np.int64)
    for node in range(1, len(to_end)):
        best, choice = -np.inf, 0
        for index in range(first[node], first[node + 1]):
            score = _weight(links[index], lm_weight, word_penalty) + to_end[links[index]["target"]]
            if score > best:
                best, choice = score, index
        to_end[node], choices[node] = best, choice
    return to_end, choices


@kernel
def _follow(links: Records, choices: IntArray) -> list[int]:
    words, node = [], len(choices) - 1
    while node > 0:
        link = links[choices[node]]
        if link["word"] >= 0:
            words.append(int(link["word"]))
        node = link["target"]
    return words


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

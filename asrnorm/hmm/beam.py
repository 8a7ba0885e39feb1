"""The beam search. A token is a node of the network together with a state of the language model."""

from typing import NamedTuple

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm.language.model import LanguageModel
from asrnorm.hmm.network import START, Network
from asrnorm.jit import kernel

END_OF_SENTENCE = -2  # a link's word; -1 is no word
_BUCKETS = 1 << 15
_REMEMBERED = 1 << 16
_HISTOGRAM_BINS = 128

_TOKEN = np.dtype(
    [
        ("score", "f8"),
        ("ahead", "f4"),
        ("node", "i4"),
        ("state", "i4"),
        ("history", "i4"),
        ("word", "i4"),
        ("chain", "i4"),
    ]
)
_PAST_TOKEN = np.dtype([("score", "f8"), ("node", "i4"), ("state", "i4")])
_HISTORY = np.dtype([("before", "i4"), ("word", "i4")])
LINK = np.dtype([("acoustic", "f8"), ("lm", "f8"), ("source", "i4"), ("target", "i4"), ("word", "i4")], align=True)

Records = np.typing.NDArray[np.void]


class Automaton(NamedTuple):
    """A language model's arrays, and each state's arcs once more by leaf, for the look-ahead."""

    start: int
    first_arc: IntArray
    arc_word: IntArray
    arc_logp: FloatArray
    arc_next: IntArray
    backoff_state: IntArray
    backoff_logp: FloatArray
    end_logp: FloatArray
    first_leaf_arc: IntArray
    leaf: IntArray
    leaf_logp: FloatArray

    @classmethod
    def build(cls, lm: LanguageModel, leaf_word: IntArray) -> "Automaton":
        by_word = np.argsort(leaf_word, kind="stable")
        first_of_word = np.searchsorted(leaf_word[by_word], np.arange(len(lm.words) + 1))
        copies = np.diff(first_of_word)[lm.arc_word]
        first_copy = np.concatenate([[0], np.cumsum(copies)])
        leaf = by_word[np.arange(first_copy[-1]) + np.repeat(first_of_word[lm.arc_word] - first_copy[:-1], copies)]
        first_leaf_arc = first_copy[lm.first_arc]
        order = np.lexsort((leaf, np.repeat(np.arange(len(lm.end_logp)), np.diff(first_leaf_arc))))
        return cls(
            *(lm.start, lm.first_arc, lm.arc_word, lm.arc_logp, lm.arc_next),
            *(lm.backoff_state, lm.backoff_logp, lm.end_logp),
            first_leaf_arc.astype(np.int32),
            leaf[order].astype(np.int32),
            np.repeat(lm.arc_logp, copies)[order],
        )


@kernel
def search(
    network: Network,
    lm: Automaton,
    scores: FloatArray,
    lm_weight: float,
    word_penalty: float,
    beam: float,
    max_active: int,
    keep_past: bool,
) -> tuple[float, list[int], Records, IntArray]:
    """The best path's score (-inf if none ends) and its words, last first.

    With `keep_past`, also the tokens alive after t frames, as `past[first[t]:first[t + 1]]`.
    """
    alive, fresh, history = np.empty(256, _TOKEN), np.empty(256, _TOKEN), np.empty(256, _HISTORY)
    past, first = np.empty(256, _PAST_TOKEN), np.zeros(len(scores) + 2, np.int64)
    buckets = np.full(_BUCKETS, -1, np.int32)
    # Look-ahead values are remembered in a table that overwrites on a clash. Without pruning none is needed.
    slots = _REMEMBERED if beam < np.inf else 0
    keys, values = np.full(slots, -1, np.int64), np.empty(slots, np.float32)
    token = alive[0]
    token["score"], token["ahead"], token["node"], token["state"], token["history"] = (
        0,
        0,
        START,
        lm.start,
        -1,
    )
    count, words, width = 1, 0, beam
    for t in range(len(scores) + 1):
        if keep_past:
            past = _with_room(past, first[t] + count)
            for i in range(count):
                kept, token = past[first[t] + i], alive[i]
                kept["score"], kept["node"], kept["state"] = token["score"], token["node"], token["state"]
            first[t + 1] = first[t] + count
        if t == len(scores):
            break
        room = 0
        for i in range(count):
            room += network.first_arc[alive[i]["node"] + 1] - network.first_arc[alive[i]["node"]]
        fresh = _with_room(fresh, room)
        made = _advance(
            network,
            lm,
            scores[t],
            lm_weight,
            word_penalty,
            width,
            alive[:count],
            fresh,
            buckets,
            keys,
            values,
        )
        alive, history = _with_room(alive, made), _with_room(history, words + made)
        count, words, width = _prune(fresh[:made], beam, max_active, alive, history, words, buckets)

    best, link = -np.inf, -1
    for i in range(count):
        token = alive[i]
        score = token["score"] + network.end_logp[token["node"]] + lm_weight * lm.end_logp[token["state"]]
        if score > best:
            best, link = score, token["history"]
    said = []
    while link >= 0:
        said.append(int(history[link]["word"]))
        link = history[link]["before"]
    return best, said, past, first


@kernel
def _advance(
    network: Network,
    lm: Automaton,
    scores: FloatArray,
    lm_weight: float,
    word_penalty: float,
    beam: float,
    alive: Records,
    fresh: Records,
    buckets: IntArray,
    keys: IntArray,
    values: FloatArray,
) -> int:
    """Move every token one frame on, and count the new ones. The best comes first and sets the threshold."""
    pdf, _, spans, span_leaves, first_arc, arc_to, arc_logp, arc_word, _ = network
    made, threshold = 0, -np.inf
    for i in range(len(alive)):
        token = alive[i]
        node = token["node"]
        # No arc can do better than the look-ahead promised. Between words the penalty may be a reward.
        promise = token["ahead"] if spans[node] >= 0 else max(0.0, -word_penalty)
        for arc in range(first_arc[node], first_arc[node + 1]):
            target, word, state = arc_to[arc], arc_word[arc], token["state"]
            score = token["score"] + arc_logp[arc] + scores[pdf[target]]
            if score + promise < threshold:
                continue
            span, ahead = spans[target], 0.0
            if word >= 0:
                logp, state = _step(lm, state, word)
                score += lm_weight * logp - word_penalty
            elif span == spans[node]:
                ahead = token["ahead"]
            elif len(keys):
                key = state * len(span_leaves) + span
                slot = _hash(span, state) & (_REMEMBERED - 1)
                if keys[slot] != key:
                    keys[slot], values[slot] = (
                        key,
                        _look_ahead(lm, state, span_leaves[span, 0], span_leaves[span, 1]),
                    )
                ahead = lm_weight * values[slot] - word_penalty
            if score + ahead <= threshold:
                continue
            threshold = max(threshold, score + ahead - beam)

            bucket = _hash(target, state) & (_BUCKETS - 1)
            j = buckets[bucket]
            while j >= 0 and (fresh[j]["node"] != target or fresh[j]["state"] != state):
                j = fresh[j]["chain"]
            if j < 0:
                new = fresh[made]
                new["node"], new["state"], new["ahead"], new["chain"] = target, state, ahead, buckets[bucket]
                new["score"], new["history"], new["word"] = score, token["history"], word
                buckets[bucket] = made
                made += 1
            elif score > fresh[j]["score"]:
                fresh[j]["score"], fresh[j]["history"], fresh[j]["word"] = score, token["history"], word
    return made


@kernel
def _prune(
    fresh: Records,
    beam: float,
    max_active: int,
    alive: Records,
    history: Records,
    words: int,
    buckets: IntArray,
) -> tuple[int, int, float]:
    """Keep the tokens in the beam, narrowed until about `max_active` fit. Gives the new counts and width."""
    best = -np.inf
    for i in range(len(fresh)):
        buckets[_hash(fresh[i]["node"], fresh[i]["state"]) & (_BUCKETS - 1)] = -1
        best = max(best, fresh[i]["score"] + fresh[i]["ahead"])
    width = beam
    if len(fresh) > max_active and beam < np.inf:
        histogram = np.zeros(_HISTOGRAM_BINS + 1, np.int64)
        for i in range(len(fresh)):
            behind = min(best - fresh[i]["score"] - fresh[i]["ahead"], beam)
            histogram[int(behind / beam * _HISTOGRAM_BINS)] += 1
        total = 0
        for edge in range(_HISTOGRAM_BINS):
            total += histogram[edge]
            if total >= max_active:
                width = beam * (edge + 1) / _HISTOGRAM_BINS
                break
    count = 0
    for i in range(len(fresh)):
        token = fresh[i]
        behind = best - (token["score"] + token["ahead"])
        if behind <= width:
            if token["word"] >= 0:
                history[words]["before"], history[words]["word"] = token["history"], token["word"]
                token["history"] = words
                words += 1
            alive[count] = token
            if behind == 0:
                alive[count] = alive[0]
                alive[0] = token
            count += 1
    return count, words, min(beam, 1.1 * width)


@kernel
def links_near_best(
    network: Network,
    lm: Automaton,
    scores: FloatArray,
    lm_weight: float,
    word_penalty: float,
    past: Records,
    first: IntArray,
    floor: float,
) -> tuple[Records, bool]:
    """Go back through the kept tokens for every link on a path that scores at least `floor`.

    Nodes are numbered from the end, 0, to the start, and links are listed in that order of their sources.
    Also tells whether a complete path fell below the floor.
    """
    links, count, nodes, dropped = np.empty(256, LINK), 0, 1, False
    # The tokens of the next frame that have links: `score` is the best from there on and `history` the node.
    later, now, later_count = np.empty(256, _TOKEN), np.empty(256, _TOKEN), 0
    heads = np.full(len(network.pdf), -1, np.int32)
    for t in range(len(scores), -1, -1):
        now, made = _with_room(now, first[t + 1] - first[t]), 0
        room = count
        for i in range(first[t], first[t + 1]):
            room += network.first_arc[past[i]["node"] + 1] - network.first_arc[past[i]["node"]]
        links = _with_room(links, room)
        made, count, lost = _link_frame(
            network,
            lm,
            scores,
            t,
            lm_weight,
            word_penalty,
            past[first[t] : first[t + 1]],
            floor,
            heads,
            later,
            now,
            nodes,
            links,
            count,
        )
        nodes, dropped = nodes + made, dropped or lost
        for j in range(later_count):
            heads[later[j]["node"]] = -1
        later, now, later_count = now, later, made
        for j in range(later_count):
            later[j]["chain"] = heads[later[j]["node"]]
            heads[later[j]["node"]] = j
    return links[:count], dropped


@kernel
def _link_frame(
    network: Network,
    lm: Automaton,
    scores: FloatArray,
    t: int,
    lm_weight: float,
    word_penalty: float,
    tokens: Records,
    floor: float,
    heads: IntArray,
    later: Records,
    now: Records,
    nodes: int,
    links: Records,
    count: int,
) -> tuple[int, int, bool]:
    pdf, end_logp, _, _, first_arc, arc_to, arc_logp, arc_word, _ = network
    made, dropped, last = 0, False, t == len(scores)
    for i in range(len(tokens)):
        node, best = tokens[i]["node"], -np.inf
        for arc in range(first_arc[node], first_arc[node] + 1 if last else first_arc[node + 1]):
            state = tokens[i]["state"]
            if last:
                word, target, acoustic, logp, rest = (
                    END_OF_SENTENCE,
                    0,
                    end_logp[node],
                    lm.end_logp[state],
                    0.0,
                )
            else:
                j, word, logp = heads[arc_to[arc]], arc_word[arc], 0.0
                if j >= 0 and word >= 0:
                    logp, state = _step(lm, state, word)
                while j >= 0 and later[j]["state"] != state:
                    j = later[j]["chain"]
                if j < 0:
                    continue
                target, acoustic = later[j]["history"], arc_logp[arc] + scores[t, pdf[arc_to[arc]]]
                rest = later[j]["score"] - (word_penalty if word >= 0 else 0.0)
            rest += acoustic + lm_weight * logp
            if tokens[i]["score"] + rest < floor or rest == -np.inf:
                dropped = dropped or rest > -np.inf
                continue
            link = links[count]
            link["source"], link["target"], link["word"] = nodes + made, target, word
            link["acoustic"], link["lm"] = acoustic, logp
            count, best = count + 1, max(best, rest)
        if best > -np.inf:
            new = now[made]
            new["node"], new["state"], new["score"], new["history"] = (
                node,
                tokens[i]["state"],
                best,
                nodes + made,
            )
            made += 1
    return made, count, dropped


@kernel
def _step(lm: Automaton, state: int, word: int) -> tuple[float, int]:
    logp = 0.0
    while state >= 0:
        end = lm.first_arc[state + 1]
        arc = _first_at_least(lm.arc_word, lm.first_arc[state], end, word)
        if arc < end and lm.arc_word[arc] == word:
            return logp + lm.arc_logp[arc], lm.arc_next[arc]
        logp += lm.backoff_logp[state]
        state = lm.backoff_state[state]
    return -np.inf, -1


@kernel
def _look_ahead(lm: Automaton, state: int, low: int, high: int) -> float:
    """An upper bound on the log probability, after a state, of the leaves low:high."""
    best, backoff = -np.inf, 0.0
    while state >= 0:
        end = lm.first_leaf_arc[state + 1]
        arc = _first_at_least(lm.leaf, lm.first_leaf_arc[state], end, low)
        while arc < end and lm.leaf[arc] < high:
            best = max(best, backoff + lm.leaf_logp[arc])
            arc += 1
        backoff += lm.backoff_logp[state]
        state = lm.backoff_state[state]
    return best


@kernel
def _first_at_least(values: IntArray, low: int, high: int, wanted: int) -> int:
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if values[middle] < wanted else (low, middle)
    return low


@kernel
def _hash(a: int, b: int) -> int:
    return a + b * 40503


@kernel
def _with_room(records: Records, size: int) -> Records:
    if size <= len(records):
        return records
    larger = np.empty(2 * size, records.dtype)
    for i in range(len(records)):
        larger[i] = records[i]
    return larger

"""The beam search. A token is a node of the network together with a state of the language model.

The search and the way back through its tokens share kernels, and so a module.
"""

import threading
from typing import NamedTuple, cast

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm.language.model import LanguageModel
from asrnorm.hmm.network import START, Network
from asrnorm.jit import kernel

END_OF_SENTENCE = -2  # a link's word; -1 is no word
_BUCKETS = 1 << 14
_OUTLOOKS = 1 << 18
_HISTOGRAM_BINS = 128


def _record(floats: str, integers: str) -> np.dtype[np.void]:
    fields = [(name, "f8") for name in floats.split()] + [(name, "i4") for name in integers.split()]
    return np.dtype(fields, align=True)


# `ahead` is the language model's look-ahead and `rank` the score with both look-aheads, by which tokens are pruned.
# `word` is one just passed, and `chain` the next in a hash bucket.
_TOKEN = _record("score ahead rank", "node state history word chain")
_PAST_TOKEN = _record("score", "node state")
_HISTORY = _record("", "before word")
# From `state`, by `word` into `span`: the `next` state, the `logp` paid, and the `best` that can follow.
_OUTLOOK = _record("logp best", "state word span next")
LINK = _record("acoustic lm", "source target word")

Records = np.typing.NDArray[np.void]
_of_thread = threading.local()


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
    span_logp: FloatArray  # the best in each span after state 0, whose arcs are too many to go through each time

    @classmethod
    def build(cls, lm: LanguageModel, network: Network) -> "Automaton":
        leaf_word = network.leaf_word
        by_word = np.argsort(leaf_word, kind="stable")
        first_of_word = np.searchsorted(leaf_word[by_word], np.arange(len(lm.words) + 1))
        copies = np.diff(first_of_word)[lm.arc_word]
        first_copy = np.concatenate([[0], np.cumsum(copies)])
        leaf = by_word[np.arange(first_copy[-1]) + np.repeat(first_of_word[lm.arc_word] - first_copy[:-1], copies)]
        first_leaf_arc = first_copy[lm.first_arc]
        order = np.lexsort((leaf, np.repeat(np.arange(len(lm.end_logp)), np.diff(first_leaf_arc))))
        word_logp = np.full(len(lm.words), -np.inf)
        word_logp[lm.arc_word[: lm.first_arc[1]]] = lm.arc_logp[: lm.first_arc[1]]
        range_logp = np.maximum.reduceat(np.append(word_logp[leaf_word], 0), network.leaf_ranges.ravel())[::2]
        return cls(
            *(lm.start, lm.first_arc, lm.arc_word, lm.arc_logp, lm.arc_next),
            *(lm.backoff_state, lm.backoff_logp, lm.end_logp),
            first_leaf_arc.astype(np.int32),
            leaf[order].astype(np.int32),
            np.repeat(lm.arc_logp, copies)[order],
            np.maximum.reduceat(range_logp, network.first_range[:-1]),
        )


class Task(NamedTuple):
    network: Network
    lm: Automaton
    scores: FloatArray  # (frames, pdfs)
    prospects: FloatArray  # (frames, pdfs): the acoustic look-ahead
    lm_weight: float
    word_penalty: float
    outlooks: Records  # from `outlook_table`


class Front(NamedTuple):
    """All that a search needs to go on after `frame` frames."""

    frame: int
    tokens: Records
    width: float  # the beam, as far as `max_active` has narrowed it

    @classmethod
    def at_start(cls, task: Task, beam: float) -> "Front":
        return cls(0, np.array([(0, 0, 0, START, task.lm.start, -1, -1, -1)], _TOKEN), beam)


def outlook_table(network: Network, lm: Automaton) -> Records:
    """It remembers outlooks and overwrites on a clash. A thread keeps its last one for the next utterance."""
    if getattr(_of_thread, "lm", None) is not lm:
        slots = min(_OUTLOOKS, 1 << (4 * len(network.pdf) * len(lm.end_logp)).bit_length())
        _of_thread.lm, _of_thread.table = lm, np.zeros(slots, _OUTLOOK)
        _of_thread.table["state"] = -1
    return cast(Records, _of_thread.table)


def no_history() -> Records:
    return np.empty(0, _HISTORY)


def no_tokens() -> Records:
    return np.empty(0, _TOKEN)


@kernel
def search(
    task: Task, front: Front, history: Records, stop: int, beam: float, max_active: int, keep_past: bool
) -> tuple[Records, float, Records, Records, IntArray]:
    """Go on up to frame `stop`, or one past the last: the tokens and the width there, and the longer history.

    With `keep_past`, also the tokens alive after `front.frame + i` frames, as `past[first[i]:first[i + 1]]`.
    """
    start, alive, width = front.frame, front.tokens.copy(), front.width
    fresh, past, first = np.empty(256, _TOKEN), np.empty(256, _PAST_TOKEN), np.full(stop - start + 1, 0)
    buckets = np.full(_BUCKETS, -1, np.int32)
    count, words = len(alive), len(history)
    for t in range(start, stop):
        if keep_past:
            used = first[t - start]
            past, first[t - start + 1] = _with_room(past, used + count), used + count
            for i in range(count):
                kept, token = past[used + i], alive[i]
                kept["score"], kept["node"], kept["state"] = token["score"], token["node"], token["state"]
        if t < len(task.scores):
            fresh = _with_room(fresh, _arcs_from(alive[:count], task.network.first_arc))
            made = _advance(task, t, width, alive[:count], fresh, buckets)
            alive, history = _with_room(alive, made), _with_room(history, words + made)
            count, words, width = _prune(fresh[:made], beam, max_active, alive, history, words, buckets)
    return alive[:count], width, history[:words], past, first


def best_words(task: Task, tokens: Records, history: Records) -> tuple[float, list[int]]:
    """The score of the best token that can end, -inf if there is none, and its words."""
    if not len(tokens):
        return -np.inf, []
    scores = (
        tokens["score"] + task.network.end_logp[tokens["node"]] + task.lm_weight * task.lm.end_logp[tokens["state"]]
    )
    words, link = [], tokens["history"][scores.argmax()]
    while link >= 0:
        link, word = history[link].item()
        words.append(word)
    return float(scores.max()), words[::-1]


@kernel
def live_history(tokens: Records, history: Records) -> Records:
    """Drop the words that lead to none of the tokens, whose links are renumbered in place."""
    place = np.full(len(history) + 1, -1, np.int32)  # the last entry answers for the link -1
    for i in range(len(tokens)):
        link = tokens[i]["history"]
        while link >= 0 and place[link] < 0:
            place[link], link = 0, history[link]["before"]
    count = 0
    for link in range(len(history)):
        if place[link] == 0:
            place[link], history[count] = count, history[link]
            history[count]["before"] = place[history[count]["before"]]
            count += 1
    for i in range(len(tokens)):
        tokens[i]["history"] = place[tokens[i]["history"]]
    return history[:count]


@kernel
def _advance(task: Task, t: int, beam: float, alive: Records, fresh: Records, buckets: IntArray) -> int:
    """Move every token one frame on, and count the new ones. The best comes first and sets the threshold."""
    network, lm, all_scores, all_prospects, lm_weight, word_penalty, outlooks = task
    pdf, _, spans, _, _, first_arc, arc_to, arc_logp, arc_word, _ = network
    scores, prospects, reward = all_scores[t], all_prospects[t], max(0.0, -word_penalty)
    made, threshold = 0, -np.inf
    for i in range(len(alive)):
        token = alive[i]
        node, own_score, own_state, own_ahead = token["node"], token["score"], token["state"], token["ahead"]
        own_span = spans[node]
        # Unsigned indices skip the test for a negative one.
        for arc in range(np.uint32(first_arc[node]), np.uint32(first_arc[node + 1])):
            target = np.uint32(arc_to[arc])
            column = np.uint32(pdf[target])
            score, prospect = own_score + arc_logp[arc] + scores[column], prospects[column]
            if score + prospect + own_ahead + reward < threshold:  # an arc is held to what the look-ahead promised
                continue
            word, span, state, ahead = arc_word[arc], spans[target], own_state, own_ahead
            if word >= 0 or span != own_span:
                outlook = outlooks[_hash(span + 7919 * word, state) & (len(outlooks) - 1)]
                if outlook["span"] != span or outlook["word"] != word or outlook["state"] != state:
                    _look_ahead(network, lm, state, word, span, outlook)
                score += lm_weight * outlook["logp"] - (word_penalty if word >= 0 else 0.0)
                state, ahead = outlook["next"], lm_weight * outlook["best"] - (word_penalty if span >= 0 else 0.0)
            rank = score + ahead + prospect
            if rank <= threshold:
                continue
            threshold = max(threshold, rank - beam)

            bucket = _hash(arc_to[arc], state) & (_BUCKETS - 1)
            j = buckets[bucket]
            while j >= 0 and (fresh[j]["node"] != target or fresh[j]["state"] != state):
                j = fresh[j]["chain"]
            if j < 0:
                new = fresh[made]
                new["node"], new["state"], new["ahead"], new["chain"] = target, state, ahead, buckets[bucket]
                new["score"], new["rank"], new["history"], new["word"] = score, rank, token["history"], word
                buckets[bucket] = made
                made += 1
            elif score > fresh[j]["score"]:
                old = fresh[j]
                old["score"], old["rank"], old["history"], old["word"] = score, rank, token["history"], word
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
        best = max(best, fresh[i]["rank"])
    width = beam
    if len(fresh) > max_active and beam < np.inf:
        histogram = np.zeros(_HISTOGRAM_BINS + 1, np.int64)
        for i in range(len(fresh)):
            behind = min(best - fresh[i]["rank"], beam)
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
        behind = best - token["rank"]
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
    task: Task, start: int, past: Records, first: IntArray, floor: float, later: Records, nodes: int
) -> tuple[Records, bool, Records, int]:
    """Go back through the tokens kept from frame `start` on, for every link on a path that scores at least `floor`.

    Nodes are numbered from the end, 0, to the start, and links are listed in that order of their sources.
    Also tells whether a complete path fell below the floor, and gives `later` and `nodes` for the frames before.
    `later` are the tokens of the next frame that have links: `score` is the best from there on, `history` the node.
    """
    links, now, count, later_count, dropped = np.empty(256, LINK), np.empty(256, _TOKEN), 0, len(later), False
    heads = np.full(len(task.network.pdf), -1, np.int32)
    for i in range(len(first) - 2, -1, -1):
        for j in range(later_count):
            later[j]["chain"] = heads[later[j]["node"]]
            heads[later[j]["node"]] = j
        tokens = past[first[i] : first[i + 1]]
        now, links = _with_room(now, len(tokens)), _with_room(links, count + _arcs_from(tokens, task.network.first_arc))
        made, linked, lost = _link_frame(task, start + i, floor, tokens, heads, later, now, nodes, links[count:])
        nodes, count, dropped = nodes + made, count + linked, dropped or lost
        for j in range(later_count):
            heads[later[j]["node"]] = -1
        later, now, later_count = now, later, made
    return links[:count], dropped, later[:later_count], nodes


@kernel
def _link_frame(
    task: Task,
    t: int,
    floor: float,
    tokens: Records,
    heads: IntArray,
    later: Records,
    now: Records,
    nodes: int,
    links: Records,
) -> tuple[int, int, bool]:
    """Link one frame's tokens to `later`, or after the last frame to the end. Counts new nodes and links."""
    network, lm, scores, _, lm_weight, word_penalty, outlooks = task
    pdf, end_logp, spans, _, _, first_arc, arc_to, arc_logp, arc_word, _ = network
    made, count, dropped, last = 0, 0, False, t == len(scores)
    for i in range(len(tokens)):
        node, best = tokens[i]["node"], -np.inf
        for arc in range(first_arc[node], first_arc[node] + 1 if last else first_arc[node + 1]):
            state = tokens[i]["state"]
            if last:
                word, target, acoustic, logp, rest = END_OF_SENTENCE, 0, end_logp[node], lm.end_logp[state], 0.0
            else:
                j = heads[arc_to[arc]]
                if j < 0:
                    continue
                word, span, logp = arc_word[arc], spans[arc_to[arc]], 0.0
                if word >= 0 or span != spans[node]:
                    outlook = outlooks[_hash(span + 7919 * word, state) & (len(outlooks) - 1)]
                    if outlook["span"] != span or outlook["word"] != word or outlook["state"] != state:
                        _look_ahead(network, lm, state, word, span, outlook)
                    state, logp = outlook["next"], outlook["logp"]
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
            new["node"], new["state"], new["score"], new["history"] = node, tokens[i]["state"], best, nodes + made
            made += 1
    return made, count, dropped


@kernel
def _look_ahead(network: Network, lm: Automaton, state: int, word: int, span: int, outlook: np.void) -> None:
    """Take a word, if there is one, and then bound the log probability of the span's words from above.

    A state with no n-gram for any of those words backs off here and now. That changes no path's score, and
    tokens that differed only by such histories become one.
    """
    outlook["state"], outlook["word"], outlook["span"] = state, word, span
    logp = 0.0
    while word >= 0 and state >= 0:
        end = lm.first_arc[state + 1]
        arc = _first_at_least(lm.arc_word, lm.first_arc[state], end, word)
        if arc < end and lm.arc_word[arc] == word:
            logp, state = logp + lm.arc_logp[arc], lm.arc_next[arc]
            break
        logp, state = logp + lm.backoff_logp[state], lm.backoff_state[state]
    best, shorter, backoff = -np.inf if span >= 0 else 0.0, state, 0.0
    while span >= 0 and shorter >= 0:
        arc, end = lm.first_leaf_arc[shorter], lm.first_leaf_arc[shorter + 1]
        if shorter == 0:
            arc, best = end, max(best, backoff + lm.span_logp[span])
        for row in range(network.first_range[span], network.first_range[span + 1]):
            if arc == end:
                break
            arc = _first_at_least(lm.leaf, arc, end, network.leaf_ranges[row, 0])
            while arc < end and lm.leaf[arc] < network.leaf_ranges[row, 1]:
                best = max(best, backoff + lm.leaf_logp[arc])
                arc += 1
        if best == -np.inf:
            logp, state = logp + lm.backoff_logp[shorter], lm.backoff_state[shorter]
        else:
            backoff += lm.backoff_logp[shorter]
        shorter = lm.backoff_state[shorter]
    outlook["next"], outlook["logp"], outlook["best"] = state, logp if state >= 0 else -np.inf, best


@kernel
def _arcs_from(tokens: Records, first_arc: IntArray) -> int:
    count = 0
    for i in range(len(tokens)):
        count += first_arc[tokens[i]["node"] + 1] - first_arc[tokens[i]["node"]]
    return count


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

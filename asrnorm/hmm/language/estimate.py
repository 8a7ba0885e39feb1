"""Interpolated Kneser-Ney with three discounts an order (Chen and Goodman 1998), in back-off form."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from asrnorm.corpus.data import Words
from asrnorm.errors import InputError
from asrnorm.hmm.language.ngram import END, LOG10_OF_ZERO, START, BackoffNgram, NgramTable

MAX_ORDER = 3
FALLBACK_DISCOUNTS = (0.5, 1.0, 1.5)


def estimate_ngram(sentences: Iterable[Sequence[str]], *, order: int) -> BackoffNgram:
    """A model over the words of `sentences`, in which every sequence of them is possible."""
    if not 1 <= order <= MAX_ORDER:
        raise InputError(f"An n-gram of order {order} cannot be estimated. Choose 1 to {MAX_ORDER}.")
    counts = _kneser_ney_counts(sentences, order)
    if len(counts[0]) < 2:
        raise InputError("The text for the language model has no words. Check the training transcripts.")

    probability: dict[Words, float] = {(): 1 / len(counts[0])}  # unigrams are mixed with the uniform
    left_over: dict[Words, float] = {}
    for grams in counts:
        discounts = _discounts(grams.values())
        discount = {gram: discounts[min(count, 3) - 1] for gram, count in grams.items()}
        total, freed = _by_history(grams), _by_history(discount)
        left_over |= {history: freed[history] / total[history] for history in total}
        for gram, count in grams.items():
            own = (count - discount[gram]) / total[gram[:-1]]
            probability[gram] = own + left_over[gram[:-1]] * probability[gram[1:]]

    probability[START,] = 10**LOG10_OF_ZERO
    listed = [sorted([(START,), *counts[0]]), *map(sorted, counts[1:])]
    index = {token: number for number, (token,) in enumerate(listed[0])}
    tables = tuple(
        NgramTable(
            np.array([[index[token] for token in gram] for gram in grams], np.int32).reshape(-1, length),
            np.array([math.log(probability[gram]) for gram in grams]),
            np.array([math.log(left_over.get(gram, 1.0)) for gram in grams]),
        )
        for length, grams in enumerate(listed, 1)
    )
    return BackoffNgram(tuple(index), tables)


def _kneser_ney_counts(sentences: Iterable[Sequence[str]], order: int) -> list[Counter[Words]]:
    """Counts by order, from 1. A lower order counts the distinct tokens that stand before its n-gram.

    Nothing stands before <s>, so n-grams that open a sentence keep their plain counts.
    """
    counts: list[Counter[Words]] = [Counter() for _ in range(order)]
    for sentence in sentences:
        if START in sentence or END in sentence:
            raise InputError(f"The sentence `{' '.join(sentence)}` holds {START} or {END}. Remove these marks from it.")
        tokens = (START, *sentence, END)
        for stop in range(2, len(tokens) + 1):
            gram = tokens[max(stop - order, 0) : stop]
            counts[len(gram) - 1][gram] += 1
    for length in range(order - 1, 0, -1):
        counts[length - 1].update(gram[1:] for gram in counts[length])
    return counts


def _discounts(counts: Iterable[int]) -> tuple[float, ...]:
    """For counts of 1, 2, and 3 or more. Small or repetitive text gives no valid estimate of them."""
    seen = Counter(counts)
    if not all(seen[count] for count in (1, 2, 3, 4)):
        return FALLBACK_DISCOUNTS
    y = seen[1] / (seen[1] + 2 * seen[2])
    discounts = tuple(count - (count + 1) * y * seen[count + 1] / seen[count] for count in (1, 2, 3))
    return discounts if min(discounts) > 0 else FALLBACK_DISCOUNTS


def _by_history(values: Mapping[Words, float]) -> dict[Words, float]:
    sums: dict[Words, float] = defaultdict(float)
    for gram, value in values.items():
        sums[gram[:-1]] += value
    return sums

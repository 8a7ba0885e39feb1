"""An n-gram in which several tokens, such as `The` and `the`, become one word."""

from collections.abc import Sequence

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm.language.grams import find, gram_keys
from asrnorm.hmm.language.ngram import START, BackoffNgram, NgramTable, last_logp, with_missing_contexts


def merge_tokens(ngram: BackoffNgram, names: Sequence[str]) -> BackoffNgram:
    """`names` has each token's new name. A sentence without a merged word keeps its score.

    A merged word's probability is the sum of its tokens'. A merged history is the mixture of the listed histories
    that it stands for, each weighted by its own probability.
    """
    number = {name: index for index, name in enumerate(dict.fromkeys(names))}
    if len(number) == len(names):
        return BackoffNgram(tuple(names), ngram.tables)
    word_of = np.array([number[name] for name in names], np.int32)
    tables = with_missing_contexts(ngram.tables)

    merged = []
    # Of the order below: its n-grams, their joint probabilities, the merged n-grams, and which each belongs to.
    histories: IntArray = np.zeros((1, 0), np.int32)
    joint = np.zeros(1)
    merged_histories, history_of = histories, np.zeros(1, np.int64)
    for table in tables:
        _, first, gram_of = np.unique(gram_keys(word_of[table.grams]), return_index=True, return_inverse=True)
        grams = word_of[table.grams[first]]
        owner, history = _members(find(grams[:, :-1], merged_histories), history_of)
        pair, token = _members(grams[owner, -1], word_of)
        owner, history = owner[pair], history[pair]
        terms = _log_weights(joint, history_of)[history] + last_logp(tables, np.c_[histories[history], token])

        joint = joint[find(table.grams[:, :-1], histories)] + table.logp
        if not histories.shape[1]:
            joint[word_of[table.grams[:, 0]] == number.get(START, -1)] = 0  # given, and never predicted
        backoff = _log_sums(_log_weights(joint, gram_of) + table.backoff, gram_of, len(grams))
        merged.append(NgramTable(grams, np.minimum(_log_sums(terms, owner, len(grams)), 0), backoff))
        histories, merged_histories, history_of = table.grams, grams, gram_of
    return BackoffNgram(tuple(number), tuple(merged))


def _members(groups: IntArray, group_of: IntArray) -> tuple[IntArray, IntArray]:
    """Every pair of an index into `groups` and a member of that group."""
    by_group = np.argsort(group_of, kind="stable")
    first, stop = (np.searchsorted(group_of[by_group], groups, side) for side in ("left", "right"))
    index = np.repeat(np.arange(len(groups)), stop - first)
    return index, by_group[first[index] + np.arange(len(index)) - np.searchsorted(index, index)]


def _log_sums(logp: FloatArray, group_of: IntArray, count: int) -> FloatArray:
    sums = np.full(count, -np.inf)
    np.logaddexp.at(sums, group_of, logp)
    return sums


def _log_weights(logp: FloatArray, group_of: IntArray) -> FloatArray:
    """Each member's part of its group's probability."""
    weights: FloatArray = logp - _log_sums(logp, group_of, len(logp))[group_of]
    return weights

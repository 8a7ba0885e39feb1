"""Rows of tokens, sorted and searched as numbers."""

import numpy as np

from asrnorm.arrays import IntArray


def gram_keys(grams: IntArray) -> IntArray:
    """One integer for each row, in the rows' lexical order. Keys of different calls cannot be compared."""
    base = int(grams.max(initial=0)) + 1
    keys = np.zeros(len(grams), np.int64)
    for column in grams.T:
        if (int(keys.max(initial=0)) + 1) * base >= 2**63:
            keys = np.unique(keys, return_inverse=True)[1].astype(np.int64)  # ranks keep the order in fewer bits
        keys = keys * base + column
    return keys


def distinct(grams: IntArray) -> IntArray:
    _, first = np.unique(gram_keys(grams), return_index=True)
    return grams[first]


def find(grams: IntArray, among: IntArray) -> IntArray:
    """The row of `among` that equals each row of `grams`; -1 where none does."""
    if not len(among):
        return np.full(len(grams), -1)
    wanted, keys = np.split(gram_keys(np.concatenate([grams, among])), [len(grams)])
    rising = np.argsort(keys, kind="stable")
    row = rising[np.searchsorted(keys[rising], wanted).clip(max=len(keys) - 1)]
    return np.where(keys[row] == wanted, row, -1)

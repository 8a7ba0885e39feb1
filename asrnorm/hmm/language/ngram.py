"""A back-off n-gram as tables, and its compilation into an automaton."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm.language.grams import distinct, find
from asrnorm.hmm.language.model import LanguageModel

START, END, UNKNOWN = "<s>", "</s>", "<unk>"
LOG10_OF_ZERO = -99.0  # the ARPA format's stand-in, which keeps every score finite


@dataclass(frozen=True, eq=False)
class NgramTable:
    """The distinct n-grams of one order, with scores as natural logarithms."""

    grams: IntArray  # (entries, order), indices of tokens
    logp: FloatArray  # of the last token after the others
    backoff: FloatArray  # added when the n-gram is the history of a token not listed after it


@dataclass(frozen=True, eq=False)
class BackoffNgram:
    """An n-gram model. `tables[n - 1]` holds order n, and every token, <s> and </s> too, has a unigram."""

    tokens: tuple[str, ...]
    tables: tuple[NgramTable, ...]

    @cached_property
    def words(self) -> tuple[str, ...]:
        """The tokens that can be said."""
        return tuple(token for token in self.tokens if token not in (START, END, UNKNOWN))

    def compile(self, vocabulary: Collection[str]) -> LanguageModel:
        """The automaton over those of the model's words that are in `vocabulary`, in sorted order.

        Probabilities are not renormalized, so every sentence keeps its score.
        """
        words = tuple(sorted(set(self.words).intersection(vocabulary)))
        end, start = len(words), len(words) + 1
        tables = with_missing_contexts(self._restricted_tables(words))
        states = _States.of(tables)

        source = np.concatenate([states.after(table.grams[:, :-1]) for table in tables])
        target = np.concatenate([states.after(table.grams) for table in tables])
        token = np.concatenate([table.grams[:, -1] for table in tables])
        logp = np.concatenate([table.logp for table in tables])
        arcs = np.flatnonzero(token < end)
        arcs = arcs[np.lexsort((token[arcs], source[arcs]))]

        backoff_state = np.concatenate([states.after(history[:, 1:]) for history in states.histories])
        backoff_state[0] = -1
        return LanguageModel(
            words=words,
            start=int(states.after(np.array([[start]]))[0]),
            first_arc=np.searchsorted(source[arcs], np.arange(len(backoff_state) + 1)).astype(np.int32),
            arc_word=token[arcs],
            arc_logp=logp[arcs],
            arc_next=target[arcs],
            backoff_state=backoff_state,
            backoff_logp=np.concatenate([_backoff(tables, history) for history in states.histories]),
            end_logp=np.concatenate([last_logp(tables, _followed(history, end)) for history in states.histories]),
        )

    def _restricted_tables(self, words: Sequence[str]) -> list[NgramTable]:
        """The n-grams that a sentence of `words` can hold, numbered as `words`, then </s>, then <s>."""
        number = {token: index for index, token in enumerate((*words, END, START))}
        renumber = np.array([number.get(token, -1) for token in self.tokens], np.int32)
        tables = []
        for table in self.tables:
            grams = renumber[table.grams]
            misplaced = (grams[:, :-1] == number[END]).any(1) | (grams[:, 1:] == number[START]).any(1)
            keep = (grams >= 0).all(1) & ~misplaced
            backoff = np.where(grams[:, -1] == number[END], 0.0, table.backoff)
            tables.append(NgramTable(grams[keep], table.logp[keep], backoff[keep]))
        return tables


@dataclass(frozen=True, eq=False)
class _States:
    """The histories that score some token otherwise than their back-off does, numbered shortest first."""

    histories: tuple[IntArray, ...]  # by length from 0, each (count, length)

    @classmethod
    def of(cls, tables: Sequence[NgramTable]) -> "_States":
        histories: list[IntArray] = [np.zeros((1, 0), np.int32)]
        for shorter, longer in pairwise(tables):
            weighted = shorter.grams[shorter.backoff != 0]
            histories.append(distinct(np.concatenate([weighted, longer.grams[:, :-1]])))
        return cls(tuple(histories))

    def after(self, grams: IntArray) -> IntArray:
        """The state that each row of tokens leads to: that of its longest ending that has one."""
        state = np.zeros(len(grams), np.int32)
        first = 1
        for length, histories in enumerate(self.histories[1 : grams.shape[1] + 1], start=1):
            row = find(grams[:, -length:], histories)
            state[row >= 0] = first + row[row >= 0]
            first += len(histories)
        return state


def with_missing_contexts(listed: Sequence[NgramTable]) -> list[NgramTable]:
    """Pruned models list `a b c` without `a b`. Its state needs an arc, at the backed-off probability."""
    tables = list(listed)
    for order in range(len(tables) - 1, 1, -1):
        table, contexts = tables[order - 1], distinct(tables[order].grams[:, :-1])
        missing = contexts[find(contexts, table.grams) < 0]
        tables[order - 1] = NgramTable(
            np.concatenate([table.grams, missing]),
            np.concatenate([table.logp, last_logp(listed, missing)]),
            np.concatenate([table.backoff, np.zeros(len(missing))]),
        )
    return tables


def last_logp(tables: Sequence[NgramTable], grams: IntArray) -> FloatArray:
    """The log probability of each row's last token after its others, backing off where it is not listed."""
    table = tables[grams.shape[1] - 1]
    row = find(grams, table.grams)
    logp = np.empty(len(grams))
    logp[row >= 0] = table.logp[row[row >= 0]]
    unlisted = grams[row < 0]
    if len(unlisted):
        logp[row < 0] = _backoff(tables, unlisted[:, :-1]) + last_logp(tables, unlisted[:, 1:])
    return logp


def _backoff(tables: Sequence[NgramTable], histories: IntArray) -> FloatArray:
    """The back-off weight of each history; 0 if it is empty or not listed."""
    weight = np.zeros(len(histories))
    if length := histories.shape[1]:
        table = tables[length - 1]
        row = find(histories, table.grams)
        weight[row >= 0] = table.backoff[row[row >= 0]]
    return weight


def _followed(histories: IntArray, token: int) -> IntArray:
    return np.column_stack([histories, np.full(len(histories), token)])

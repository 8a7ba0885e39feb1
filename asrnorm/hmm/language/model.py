"""A language model as a deterministic automaton with back-off."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm.files import read_arrays, write_arrays

FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class LanguageModel:
    """States are histories. A word without an arc is looked up in the state's back-off, and only then.

    The arcs of state s are `first_arc[s]:first_arc[s + 1]`, in rising order of word. Indices are int32, and
    scores float64 natural logarithms.
    """

    words: tuple[str, ...]  # what can be said: no sentence marks and no unknown-word token
    start: int
    first_arc: IntArray
    arc_word: IntArray
    arc_logp: FloatArray
    arc_next: IntArray
    backoff_state: IntArray  # -1 where there is none
    backoff_logp: FloatArray
    end_logp: FloatArray  # of ending the sentence in each state, back-off included; -inf if it cannot

    @cached_property
    def word_index(self) -> dict[str, int]:
        return {word: index for index, word in enumerate(self.words)}

    def step(self, state: int, word: int) -> tuple[float, int]:
        """The log probability of a word and the state after it; (-inf, -1) if it cannot follow."""
        logp = 0.0
        while state >= 0:
            first, last = self.first_arc[state : state + 2].tolist()
            arc = first + int(self.arc_word[first:last].searchsorted(np.int32(word)))
            if arc < last and self.arc_word[arc] == word:
                return logp + float(self.arc_logp[arc]), int(self.arc_next[arc])
            logp += float(self.backoff_logp[state])
            state = int(self.backoff_state[state])
        return -np.inf, -1

    def sentence_logp(self, words: Sequence[str]) -> float:
        """The log probability of a whole sentence, its end included; -inf if it cannot be said."""
        total, state = 0.0, self.start
        for word in words:
            logp, state = self.step(state, self.word_index.get(word, -1))
            if state < 0:
                return -np.inf
            total += logp
        return total + float(self.end_logp[state])

    def save(self, path: Path) -> None:
        arrays = {field.name: getattr(self, field.name) for field in fields(self)}
        header = {"format_version": FORMAT_VERSION, "words": arrays.pop("words"), "start": int(arrays.pop("start"))}
        write_arrays(path, header, arrays)

    @classmethod
    def load(cls, path: Path) -> "LanguageModel":
        header, arrays = read_arrays(path, FORMAT_VERSION)
        return cls(tuple(header["words"]), header["start"], *(arrays[field.name] for field in fields(cls)[2:]))

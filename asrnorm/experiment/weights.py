"""The decoder's weights: which are tried, and which of them suit a set of speakers."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from asrnorm.corpus.data import Language, Words
from asrnorm.evaluate.word_errors import count_errors
from asrnorm.hmm.decoder import Weights
from asrnorm.hmm.settings import DecodeSettings

# For each kind of language: the defaults, then the weights and the penalties to try.
# In a loop the weight of the language model only adds to the penalty, and among single words neither matters.
_NGRAM = Weights(16.0, 0.0), (10.0, 13.0, 16.0, 19.0, 23.0), (-25.0, -10.0, 0.0, 10.0, 25.0)
_SEARCHES: dict[str, tuple[Weights, tuple[float, ...], tuple[float, ...]]] = {
    "one-word": (Weights(1.0, 0.0), (1.0,), (0.0,)),
    "loop": (
        Weights(1.0, 40.0),
        (1.0,),
        (0.0, 10.0, 20.0, 30.0, 40.0, 55.0, 70.0, 90.0, 110.0, 135.0, 160.0),
    ),
    "ngram": _NGRAM,
    "arpa": _NGRAM,
}


@dataclass(frozen=True)
class WeightSearch:
    default: Weights
    lm_weights: tuple[float, ...]
    word_penalties: tuple[float, ...]

    @classmethod
    def for_language(cls, language: Language, settings: DecodeSettings) -> "WeightSearch":
        """A weight that the settings fix is not searched."""
        default, lm_weights, penalties = _SEARCHES[language.kind]
        if settings.lm_weight is not None:
            default, lm_weights = default._replace(lm_weight=settings.lm_weight), (settings.lm_weight,)
        if settings.word_penalty is not None:
            default, penalties = (
                default._replace(word_penalty=settings.word_penalty),
                (settings.word_penalty,),
            )
        return cls(default, lm_weights, penalties)

    @property
    def candidates(self) -> tuple[Weights, ...]:
        """The default first, since the decoder searches with the first."""
        return tuple(dict.fromkeys([self.default, *self._grid]))

    def choose(
        self,
        examples: Iterable[tuple[Words, Sequence[Words | None]]],
        *,
        as_scored: Callable[[Words], Words],
        sclite: bool = False,
    ) -> Weights:
        """From references, each with its hypothesis under every candidate.

        Errors are averaged with their neighbours' on the grid, because a few hundred words make a jagged curve.
        Of equals, the nearest to the default wins.
        """
        errors_of = cache(
            lambda reference, words: count_errors(reference, as_scored(words or ()), sclite=sclite).errors
        )
        totals = np.sum([[errors_of(reference, words) for words in row] for reference, row in examples], axis=0)
        errors = dict(zip(self.candidates, totals, strict=True))
        table = np.reshape([errors[weights] for weights in self._grid], (len(self.lm_weights), -1))
        for _ in range(2):
            padded = np.pad(table, ((1, 1), (0, 0)), "edge")
            table = (padded[:-2] + 2 * padded[1:-1] + padded[2:]).T
        distances = np.abs(np.subtract(self._grid, self.default)).sum(axis=1)
        return self._grid[int(np.lexsort((distances, table.ravel()))[0])]

    @property
    def _grid(self) -> list[Weights]:
        return [Weights(*pair) for pair in product(self.lm_weights, self.word_penalties)]

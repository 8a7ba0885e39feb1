"""The decoder's weights: which are tried, and which of them suit a set of speakers."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np
from scipy.special import softmax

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
# The prior's standard deviation, as a share of the grid's length.
_PRIOR_WIDTH = 1 / 3
# So many standard deviations of a count of errors make a point e times less probable.
_ERROR_SCALE = 0.5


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

        A few hundred words make a jagged curve, whose lowest point is mostly chance. So each point of the grid gets a
        posterior by its errors, under a prior about the default, and the one nearest to the posterior's mean is taken.
        """
        errors_of = cache(
            lambda reference, words: count_errors(reference, as_scored(words or ()), sclite=sclite).errors
        )
        totals = np.sum([[errors_of(reference, words) for words in row] for reference, row in examples], axis=0)
        errors = dict(zip(self.candidates, totals, strict=True))
        counts = np.array([errors[weights] for weights in self._grid])
        shape = len(self.lm_weights), len(self.word_penalties)
        places = np.indices(shape).reshape(2, -1).T
        from_default = (places - places[self._grid.index(self.default)]) / (_PRIOR_WIDTH * np.array(shape))
        costs = counts / (_ERROR_SCALE * np.sqrt(counts.min() + 1)) + np.square(from_default).sum(axis=1) / 2
        row, column = np.round(softmax(-costs) @ places).astype(int)
        return Weights(self.lm_weights[row], self.word_penalties[column])

    @property
    def _grid(self) -> list[Weights]:
        return [Weights(*pair) for pair in product(self.lm_weights, self.word_penalties)]

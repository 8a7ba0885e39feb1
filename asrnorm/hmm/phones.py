"""A model's phones, and words as sequences of them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from math import log

from asrnorm.corpus.data import Lexicon, Probabilities

SILENCE, NOISE = 0, 1
STATES_PER_PHONE = 3

Phones = tuple[int, ...]


def phone_set(lexicon: Lexicon, words: Iterable[str]) -> tuple[str, ...]:
    """Silence, noise, and the phones of these words. No lexicon's phone can hold a space, so no name clashes."""
    used = {phone for word in set(words) for spoken in lexicon.get(word, ()) for phone in spoken}
    return ("(no speech)", "(any speech)", *sorted(used))


@dataclass(frozen=True, eq=False)
class Dictionary:
    lexicon: Lexicon
    phones: tuple[str, ...]
    probabilities: Probabilities = field(default_factory=dict)

    @cached_property
    def _index(self) -> dict[str, int]:
        return {phone: index for index, phone in enumerate(self.phones)}

    def __getitem__(self, word: str) -> tuple[Phones, ...]:
        """The word's pronunciations. Noise stands for an unknown word, and for a phone never trained."""
        return tuple(dict.fromkeys(self._spoken(word))) or ((NOISE,),)

    def log_probabilities(self, word: str) -> dict[Phones, float]:
        """Of each of the word's pronunciations, given the word."""
        if word not in self.probabilities:
            pronunciations = self[word]
            return dict.fromkeys(pronunciations, -log(len(pronunciations)))
        sums = dict.fromkeys(self[word], 0.0)
        for phones, probability in zip(self._spoken(word), self.probabilities[word], strict=True):
            sums[phones] += probability
        return {phones: log(probability) for phones, probability in sums.items()}

    def _spoken(self, word: str) -> list[Phones]:
        return [tuple(self._index.get(phone, NOISE) for phone in each) for each in self.lexicon.get(word, ())]

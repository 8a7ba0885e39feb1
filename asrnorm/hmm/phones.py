"""A model's phones, and words as sequences of them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from asrnorm.corpus.data import Lexicon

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

    @cached_property
    def _index(self) -> dict[str, int]:
        return {phone: index for index, phone in enumerate(self.phones)}

    def __getitem__(self, word: str) -> tuple[Phones, ...]:
        """The word's pronunciations. Noise stands for an unknown word, and for a phone never trained."""
        spoken = (tuple(self._index.get(phone, NOISE) for phone in each) for each in self.lexicon.get(word, ()))
        return tuple(dict.fromkeys(spoken)) or ((NOISE,),)

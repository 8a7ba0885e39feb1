"""From the words that were said or recognised to the units that are scored."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from asrnorm.corpus.data import Words
from asrnorm.corpus.text.glm import Glm
from asrnorm.corpus.text.spelling import UNSPACED, is_punctuation, is_tag

_UNSPACED = re.compile(f"[{UNSPACED}]")
_CHARACTER_OR_WORD = re.compile(f"[{UNSPACED}]|[^{UNSPACED}]+")
_LETTER_WITH_POINT = re.compile(r"[a-z]\.(?:'?s)?")


@dataclass(frozen=True)
class ScoringRules:
    """A dataclass, so that a cache's key can hold it."""

    unscored: frozenset[str] = frozenset()  # besides tags: fragments, and the lexicon's names for noise
    characters: bool = False
    foreign_words: bool = False  # among characters, a word in a script with spaces is one unit
    glm: Glm | None = None
    letter_points: bool = True  # whether the references write a spelt letter with its point

    @property
    def sclite(self) -> bool:
        return self.glm is not None

    def __call__(self, words: Words) -> Words:
        words = self.for_ctm(words)
        if self.glm:
            return self.glm.hypothesis(words)
        if self.characters:
            units = (
                unit for word in words for unit in (_CHARACTER_OR_WORD.findall(word) if self.foreign_words else word)
            )
            return tuple(unit for unit in units if not all(map(is_punctuation, unit)))
        return words

    def without_noises(self, words: Words) -> Words:
        return tuple(word for word in words if word not in self.unscored and not is_tag(word))

    def for_ctm(self, words: Words) -> Words:
        words = self.without_noises(words)
        if self.glm is None:
            return words
        # Kaldi's Switchboard text writes an acronym as i._b._m.
        letters = (letter for word in words for letter in word.replace("._", ". ").split())
        if self.letter_points:
            return tuple(letters)
        return tuple(each.replace(".", "") if _LETTER_WITH_POINT.fullmatch(each) else each for each in letters)


def is_unspaced(transcripts: Iterable[Words]) -> bool:
    """Whether most of the text is in a script that puts no spaces between words."""
    units = [unit for words in transcripts for word in words for unit in _CHARACTER_OR_WORD.findall(word)]
    return sum(_UNSPACED.match(unit) is not None for unit in units) > len(units) / 2


def has_letter_points(references: Iterable[str]) -> bool:
    return any(_LETTER_WITH_POINT.fullmatch(word) for text in references for word in text.split())

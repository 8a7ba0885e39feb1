"""What the reader of a layout returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from asrnorm.corpus.data import Language, Lexicon, Speaker, Utterance, Words
from asrnorm.corpus.settings import Gender, Split

WHOLE = "all"  # the only part of a corpus that has no partition of its own
ADULT_AGE = 18
GENDERS: dict[str, Gender] = {
    **dict.fromkeys(("m", "male", "man", "boy"), "m"),
    **dict.fromkeys(("f", "female", "w", "woman", "girl"), "f"),
}


@dataclass(frozen=True)
class Source:
    """Everything that a corpus holds, before speakers are selected for the splits."""

    speakers: Mapping[str, Speaker]
    parts: Mapping[str, tuple[Utterance, ...]]
    transcripts: Mapping[str, Words]
    lexicon: Lexicon | None = None
    language: Language | None = None
    eligible: Mapping[Split, frozenset[str]] = field(default_factory=dict)  # ids; a split not named takes any
    folds: tuple[frozenset[str], ...] = ()
    notes: tuple[str, ...] = ()


def speaker_from(name: str, gender: str, *, age: float | None = None, adult: bool | None = None) -> Speaker:
    """A speaker whose group follows from the gender and from the age or, without one, from `adult`."""
    known = GENDERS.get(gender.lower())
    adult = adult if age is None else age >= ADULT_AGE
    group = {"m": "men", "f": "women", None: "adults"}[known] if adult else "children"
    return Speaker(name, known, age, None if adult is None else group)

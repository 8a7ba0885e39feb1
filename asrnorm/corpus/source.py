"""What the reader of a layout returns."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path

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
    scoring_rules: Callable[[Words], Words] | None = None
    faults: tuple[str, ...] = ()  # lines that could not be read, each with its file, number and cause


def gather(places: Mapping[str, Path], wanted: Collection[str], read: Callable[[Path], Source]) -> Source:
    """A corpus whose parts lie in these places. Only the wanted ones are read: the others are named but empty."""
    sources = {part: read(place) for part, place in places.items() if part == WHOLE or part in wanted}
    return Source(
        speakers={name: speaker for source in sources.values() for name, speaker in source.speakers.items()},
        parts={part: sources[part].parts[WHOLE] if part in sources else () for part in places},
        transcripts={name: words for source in sources.values() for name, words in source.transcripts.items()},
        notes=tuple(note for source in sources.values() for note in source.notes),
        faults=tuple(fault for source in sources.values() for fault in source.faults),
    )


def speaker_from(name: str, gender: str, *, age: float | None = None, adult: bool | None = None) -> Speaker:
    """A speaker whose group follows from the gender and from the age or, without one, from `adult`."""
    known = GENDERS.get(gender.lower())
    adult = adult if age is None else age >= ADULT_AGE
    group = {"m": "men", "f": "women", None: "adults"}[known] if adult else "children"
    return Speaker(name, known, age, None if adult is None else group)

"""What the reader of a layout returns."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from asrnorm.corpus.data import Language, Lexicon, Speaker, Utterance
from asrnorm.corpus.settings import Gender, Split
from asrnorm.corpus.text.ages import Age, exact_age
from asrnorm.corpus.text.glm import Glm
from asrnorm.corpus.text.spelling import Case

WHOLE = "all"  # the only part of a corpus that has no partition of its own
GENDERS: dict[str, Gender] = {
    **dict.fromkeys(("m", "male", "man", "boy", "masculine", "male_masculine"), "m"),
    **dict.fromkeys(("f", "female", "w", "woman", "girl", "feminine", "female_feminine"), "f"),
}


@dataclass(frozen=True)
class Source:
    """Everything that a corpus holds, before speakers are selected for the splits."""

    speakers: Mapping[str, Speaker]
    parts: Mapping[str, tuple[Utterance, ...]]
    transcripts: Mapping[str, str]  # as they are written
    lexicon: Lexicon | None = None
    needs_cmudict: bool = False  # for its pronunciations, unless the user has a lexicon
    language: Language | None = None
    eligible: Mapping[Split, frozenset[str]] = field(default_factory=dict)  # ids; a split not named takes any
    folds: tuple[frozenset[str], ...] = ()
    notes: tuple[str, ...] = ()
    case: Case = "lower"
    glm: Glm | None = None  # with it, errors are counted as NIST counts them
    references: Mapping[str, str] = field(default_factory=dict)  # in NIST's notation
    faults: tuple[str, ...] = ()  # lines that could not be read, each with its file, number and cause


def gather(places: Mapping[str, Path], wanted: Collection[str], read: Callable[[Path], Source]) -> Source:
    """A corpus whose parts lie in these places. Only the wanted ones are read: the others are named but empty."""
    sources = {part: read(place) for part, place in places.items() if part == WHOLE or part in wanted}
    return Source(
        speakers={name: speaker for source in sources.values() for name, speaker in source.speakers.items()},
        parts={part: sources[part].parts[WHOLE] if part in sources else () for part in places},
        transcripts={name: text for source in sources.values() for name, text in source.transcripts.items()},
        references={name: text for source in sources.values() for name, text in source.references.items()},
        notes=tuple(note for source in sources.values() for note in source.notes),
        faults=tuple(fault for source in sources.values() for fault in source.faults),
    )


def speaker_from(name: str, gender: str, *, age: Age | float | None = None, adult: bool | None = None) -> Speaker:
    """A speaker whose group follows from the gender and from the age or, without one, from `adult`."""
    known, age = GENDERS.get(gender.lower()), age if isinstance(age, Age) else exact_age(age)
    adult = adult if age.adult is None else age.adult
    group = {"m": "men", "f": "women", None: "adults"}[known] if adult else "children"
    return Speaker(name, known, age.years, None if adult is None else group)


def band_notes(ages: Iterable[Age]) -> tuple[str, ...]:
    note = "Ages that are given as bands are taken at their middle. A band across 18, such as teens, is in no group."
    return (note,) * any(age.band and (age.years is not None or age.adult is None) for age in ages)

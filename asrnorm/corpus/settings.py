"""What a user can say about the corpus."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

from annotated_types import Ge, Lt

from asrnorm.corpus.text.spelling import Case

Split = Literal["train", "dev", "test"]
Group = Literal["men", "women", "adults", "boys", "girls", "children"]
Gender = Literal["m", "f"]
Grammar = Literal["one-word", "loop", "ngram"]
Name = str | int  # a command line gives speaker 1027 as a number
Age = Annotated[float, Ge(0)]


@dataclass(frozen=True)
class Selection:
    """Which speakers make a split.

    A group stands for an age class and perhaps a gender. `age` and `gender` replace their half of it, and
    `speakers` all of it, so that each works against a corpus's default group. Other keys narrow.
    """

    group: Group | tuple[Group, ...] | None = None
    gender: Gender | tuple[Gender, ...] | None = None
    age: Age | tuple[Age, Age] | None = None  # in years; a range includes both ends
    speakers: Name | tuple[Name, ...] | None = None
    part: Name | tuple[Name, ...] | None = None  # of the corpus's own partition; None is the split's namesake


@dataclass(frozen=True)
class CorpusSettings:
    name: str = "synthetic"  # of a module in recipes
    root: Path | None = None
    train_name: str | None = None  # of a second corpus, which trains; None: the same layout
    train_root: Path | None = None
    lexicon: Path | None = None
    lm: Path | None = None
    grammar: Grammar | None = None
    case: Case | None = None  # None: lower, unless the corpus states a language that has another rule
    score: Literal["words", "characters"] | None = None  # None: characters in a script without spaces
    train: Selection = Selection()
    dev: Selection = Selection()
    test: Selection = Selection()
    dev_share: Annotated[float, Ge(0), Lt(1)] = 0.0  # of the training speakers, where there is no other dev
    cross_validate: Annotated[int, Ge(2)] | None = None  # so many folds of speakers
    utterances_alone: bool = False
    encoding: str | None = None  # of text files that are not Unicode
    skip_unreadable: bool = False  # training utterances only
    run_commands: bool = False

    def __post_init__(self) -> None:
        if self.cross_validate and (self.train_name or self.train_root):
            raise ValueError("cross_validate has no use with a second corpus for training, which no test speaker is in")
        try:
            is_page = b"a,\\u\n".decode(self.encoding or "ascii") == "a,\\u\n"
        except (LookupError, ValueError):
            is_page = False
        if not is_page:
            raise ValueError(f"corpus.encoding={self.encoding} is not a code page, such as cp1252 or mac_roman")


def values_of(setting: Name | tuple[Name, ...] | None) -> tuple[str, ...]:
    """A key that takes one value or several, as strings."""
    if setting is None:
        return ()
    return (str(setting),) if isinstance(setting, str | int) else tuple(map(str, setting))

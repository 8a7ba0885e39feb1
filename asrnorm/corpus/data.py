"""What a corpus is, whatever its layout on disk."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

Words = tuple[str, ...]
Pronunciation = tuple[str, ...]
Lexicon = Mapping[str, tuple[Pronunciation, ...]]


@dataclass(frozen=True)
class Speaker:
    id: str
    gender: Literal["m", "f"] | None = None
    age: float | None = None
    group: str | None = None


@dataclass(frozen=True)
class Utterance:
    """A stretch of audio. It carries no words, so a stage that is handed one cannot see the answer."""

    id: str
    speaker: str
    path: Path
    start_s: float = 0.0
    end_s: float | None = None
    channel: int | None = None  # counted from 1; None averages all channels
    origin: str = ""  # the file and line that listed it, for messages
    command: str = ""  # a shell command that writes the audio and that reading RUNS; `path` is then only a name


@dataclass(frozen=True)
class Language:
    """What a test utterance may say.

    `one-word` is a choice among `words` and `loop` any sequence of them. `arpa` is the file at `path`.
    `ngram` is estimated from `sentences`; it is `closed` if those include the test transcripts.
    """

    kind: Literal["one-word", "loop", "arpa", "ngram"]
    words: Words = ()
    path: Path | None = None
    sentences: tuple[Words, ...] = ()
    closed: bool = False


@dataclass(frozen=True)
class Corpus:
    """A task: who trains, who tunes, who is tested, and what they may say.

    `dev` may consist of training utterances. Weights are then chosen with a model trained without them.
    With `folds`, sets of test speakers, each fold gets the weights that suit the others, and `dev` is empty.
    """

    name: str
    speakers: Mapping[str, Speaker]
    train: tuple[Utterance, ...]
    dev: tuple[Utterance, ...]
    test: tuple[Utterance, ...]
    transcripts: Mapping[str, Words]  # by utterance id
    lexicon: Lexicon
    language: Language
    folds: tuple[frozenset[str], ...] = ()
    spelt: bool = False  # the lexicon's phones are letters, so any further word can be spelt too
    synthetic: bool = False
    notes: tuple[str, ...] = ()  # what was assumed, a sentence each
    person_of: Mapping[str, str] = field(default_factory=dict)  # who says an utterance that is its own speaker
    scoring_rules: Callable[[Words], Words] | None = None
    faults: tuple[str, ...] = ()  # what was refused, in a corpus that is loaded only to be checked

    @property
    def splits(self) -> dict[str, tuple[Utterance, ...]]:
        return {"train": self.train, "dev": self.dev, "test": self.test}

    @property
    def utterances(self) -> tuple[Utterance, ...]:
        """Of all splits, each once: dev may repeat those of train."""
        return tuple(dict.fromkeys(self.train + self.dev + self.test))

    def as_scored(self, words: Words) -> Words:
        """Words after the corpus's scoring rules. The transcripts outside `train` have been through them."""
        return self.scoring_rules(words) if self.scoring_rules else words

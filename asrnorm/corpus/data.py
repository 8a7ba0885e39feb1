"""What a corpus is, whatever its layout on disk."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, Protocol

import numpy as np
from numpy.typing import NDArray

Words = tuple[str, ...]
Pronunciation = tuple[str, ...]
Lexicon = Mapping[str, tuple[Pronunciation, ...]]
Probabilities = Mapping[str, tuple[float, ...]]  # of a word's pronunciations, where they are not equally likely


class Scoring(Protocol):
    @property
    def characters(self) -> bool:
        """Whether the units are characters."""

    @property
    def sclite(self) -> bool:
        """Whether errors are counted as NIST's scorer counts them, with optional words and alternatives."""

    def __call__(self, words: Words) -> Words:
        """The units that are scored."""

    def without_noises(self, words: Words) -> Words: ...

    def for_ctm(self, words: Words) -> Words:
        """Recognised words as another scorer should get them, to which it applies its own rules."""


class Noise(Protocol):
    """Equal noises give equal samples, since much is remembered by the utterance."""

    def added_to(self, speech: NDArray[np.float32], utterance_id: str, *, sample_rate: int) -> NDArray[np.float32]: ...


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
    noise: Noise | None = None  # which reading adds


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
    transcripts: Mapping[str, Words]  # by utterance id: what was said, with its tags and fragments
    lexicon: Lexicon
    language: Language
    folds: tuple[frozenset[str], ...] = ()
    all_folds: bool = False  # of a cross-validation together: no task itself, since train and test overlap
    spelt: bool = False  # the lexicon's phones are letters, so any further word can be spelt too
    synthetic: bool = False
    notes: tuple[str, ...] = ()  # what was assumed, a sentence each
    person_of: Mapping[str, str] = field(default_factory=dict)  # who says an utterance that is its own speaker
    warnings: tuple[str, ...] = ()  # doubts that arose in reading
    written: Mapping[str, str] = field(default_factory=dict)  # the transcripts as the corpus writes them
    probabilities: Probabilities = field(default_factory=dict)
    model_words: Mapping[str, str] = field(default_factory=dict)  # the word for each token of an ARPA file
    scoring_rules: Scoring | None = None
    references: Mapping[str, Words] = field(default_factory=dict)  # where they do not follow from the transcripts
    faults: tuple[str, ...] = ()  # what was refused, in a corpus that is loaded only to be checked

    @property
    def splits(self) -> dict[str, tuple[Utterance, ...]]:
        return {"train": self.train, "dev": self.dev, "test": self.test}

    @property
    def utterances(self) -> tuple[Utterance, ...]:
        """Of all splits, each once: dev may repeat those of train."""
        return tuple(dict.fromkeys(self.train + self.dev + self.test))

    @property
    def held_out(self) -> frozenset[Utterance]:
        """The training utterances that dev repeats. They are known by their ids, since dev's may carry noise."""
        dev = {utterance.id for utterance in self.dev}
        return frozenset(utterance for utterance in self.train if utterance.id in dev)

    def as_scored(self, words: Words) -> Words:
        """Recognised words after the corpus's scoring rules."""
        return self.scoring_rules(words) if self.scoring_rules else words

    @property
    def sclite(self) -> bool:
        return self.scoring_rules is not None and self.scoring_rules.sclite

    @property
    def by_characters(self) -> bool:
        return self.scoring_rules is not None and self.scoring_rules.characters

    def spoken(self, utterance_id: str) -> Words:
        """An utterance's words, without its tags and fragments."""
        words = self.transcripts[utterance_id]
        return self.scoring_rules.without_noises(words) if self.scoring_rules else words

    def reference(self, utterance_id: str) -> Words:
        """What an utterance's hypothesis is scored against."""
        known = self.references.get(utterance_id)
        return self.as_scored(self.transcripts[utterance_id]) if known is None else known

"""The speakers of a split, with the workers that they are shared among."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

from asrnorm.asr.speaker import ANY_GENDER, SpeakerData
from asrnorm.corpus.data import Utterance, Words
from asrnorm.corpus.selection import by_speaker
from asrnorm.runtime.workers import Workers

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class SpeakerSet:
    split: str
    workers: Workers
    utterances: Sequence[Utterance]  # in the corpus's order
    speakers: Mapping[str, SpeakerData]
    person_of: Mapping[str, str] = field(default_factory=dict)  # where several speakers are one person

    @classmethod
    def of(
        cls, split: str, workers: Workers, utterances: Sequence[Utterance], person_of: Mapping[str, str] | None = None
    ) -> "SpeakerSet":
        speakers = {name: SpeakerData(tuple(own)) for name, own in by_speaker(utterances).items()}
        return cls(split, workers, utterances, speakers, person_of or {})

    @property
    def genders(self) -> dict[str, str]:
        """Whose model decodes each speaker, where there is one for each gender."""
        return {name: each.gender for name, each in self.speakers.items() if each.gender != ANY_GENDER}

    def person(self, speaker: str) -> str:
        return self.person_of.get(speaker, speaker)

    def only(self, names: Collection[str]) -> "SpeakerSet":
        speakers = {name: each for name, each in self.speakers.items() if name in names}
        return replace(
            self, utterances=[each for each in self.utterances if each.speaker in speakers], speakers=speakers
        )

    def with_references(self, transcripts: Mapping[str, Words]) -> "SpeakerSet":
        speakers = {
            name: replace(speaker, references=tuple(transcripts[each.id] for each in speaker.utterances))
            for name, speaker in self.speakers.items()
        }
        return replace(self, speakers=speakers)

    def map(self, title: str, task: Callable[..., Value], *arguments: Mapping[str, Any]) -> dict[str, Value]:
        """The workers call `task(speaker, *that speaker's arguments)`. A stage with no title shows no progress."""
        items = [(speaker, *(each[name] for each in arguments)) for name, speaker in self.speakers.items()]
        call = partial(_call, task)
        found = self.workers.map(f"{title} on {self.split}", call, items) if title else self.workers.share(call, items)
        return dict(zip(self.speakers, found, strict=True))

    def by_utterance(self, by_speaker: Mapping[str, Sequence[Value]]) -> dict[str, Value]:
        """From a value for each of each speaker's utterances, the same by utterance id."""
        return {
            utterance.id: value
            for name, speaker in self.speakers.items()
            for utterance, value in zip(speaker.utterances, by_speaker[name], strict=True)
        }


def _call(task: Callable[..., Value], arguments: Sequence[object]) -> Value:
    return task(*arguments)

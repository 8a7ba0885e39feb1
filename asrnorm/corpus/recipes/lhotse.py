"""Lhotse's manifests: recordings with their supervisions, or cuts."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from asrnorm.corpus.archives import find
from asrnorm.corpus.data import Speaker, Utterance
from asrnorm.corpus.recipes.wavscp import AudioSource, audio_file, audio_of_command
from asrnorm.corpus.request import Request
from asrnorm.corpus.settings import CorpusSettings
from asrnorm.corpus.source import WHOLE, Source, band_notes, gather, speaker_from
from asrnorm.corpus.text.ages import Age, age_from, exact_age
from asrnorm.corpus.text.jsonlines import json_entries
from asrnorm.corpus.text.spelling import number_from
from asrnorm.corpus.text.textfile import read_lines
from asrnorm.errors import InputError

Entry = dict[str, Any]

_AGE_KEYS = ("age", "speaker_age")
_NAME = re.compile(r"(?P<before>.*?)(?P<kind>recordings|supervisions|cuts)[-_.]?(?P<part>.*?)(\.?jsonl?(\.gz)?)")


def read(request: Request) -> Source:
    """One manifest, or a folder of them. What follows `supervisions` or `cuts` in a file's name is its part."""
    given = request.settings.root
    root = given if given and given.is_file() and ".json" in given.name else request.folder()
    paths = [root] if root.is_file() else [*find(root, "*cuts*.json*"), *find(root, "*supervisions*.json*")]
    names = {path: name for path in paths if (name := _NAME.fullmatch(path.name))}
    if not names:
        raise InputError(
            f"corpus.root: {root} holds no manifest like supervisions_train.jsonl.gz or cuts_train.jsonl.gz. "
            "Give one, or their folder."
        )
    parts: dict[str, Path] = {}
    for path, name in names.items():
        part = WHOLE if len(names) == 1 else name["part"] or name["before"].strip("-_.") or path.parent.name
        if part in parts and names[parts[part]]["kind"] == name["kind"]:
            raise InputError(f"corpus.root: {parts[part]} and {path} are both the part {part}. Move one of them away.")
        parts[part] = path  # supervisions replace the cuts that were made of them
    if len(parts) == 1:
        parts = {WHOLE: parts.popitem()[1]}
    return gather(parts, request.parts, lambda path: _Manifest(path, names[path], request.settings).read())


class _Manifest:
    def __init__(self, path: Path, name: re.Match[str], settings: CorpusSettings) -> None:
        self.path, self.name, self.settings = path, name, settings
        self.faults: list[str] = []
        self.speakers: dict[str, Speaker] = {}
        self.transcribed: dict[Utterance, str] = {}
        self.unnamed = False
        self.ages: set[Age] = set()
        self.no_ages: list[str] = []

    def read(self) -> Source:
        if self.name["kind"] == "cuts":
            self._read_cuts()
        else:
            self._read_supervisions()
        alone = f"In {self.path.name}, an utterance that names no speaker counts as a speaker of its own."
        return Source(
            self.speakers,
            parts={WHOLE: tuple(self.transcribed)},
            transcripts={utterance.id: text for utterance, text in self.transcribed.items()},
            notes=(alone,) * self.unnamed + band_notes(self.ages) + tuple(self.no_ages[:1]),
            faults=tuple(self.faults),
        )

    def _read_cuts(self) -> None:
        for origin, cut in self._entries(self.path):
            with self._reporting(origin):
                if "recording" not in cut:
                    raise InputError("the cut has no recording of its own. Give cuts that are not mixed or padded.")
                for supervision in cut["supervisions"]:
                    self._add(supervision, cut["recording"], origin, offset_s=_seconds(cut["start"]))

    def _read_supervisions(self) -> None:
        start, end = self.name.span("kind")
        recordings_path, supervisions_path = (
            self.path.with_name(self.path.name[:start] + kind + self.path.name[end:])
            for kind in ("recordings", "supervisions")
        )
        recordings: dict[str, Entry] = {}
        for origin, recording in self._entries(recordings_path):
            with self._reporting(origin):
                if recordings.setdefault(recording["id"], recording) is not recording:
                    raise InputError(f"the id {recording['id']} is also that of an earlier recording. Remove one.")
        for origin, supervision in self._entries(supervisions_path):
            with self._reporting(origin):
                if (name := supervision["recording_id"]) not in recordings:
                    raise InputError(f"the recording {name} is not in {recordings_path.name}. Add it.")
                self._add(supervision, recordings[name], origin, offset_s=0.0)

    def _add(self, supervision: Entry, recording: Entry, origin: str, *, offset_s: float) -> None:
        name = _text(supervision["id"])
        speaker = _text(supervision.get("speaker") or name)
        start_s = round(offset_s + _seconds(supervision["start"]), 6)
        end_s = round(start_s + _seconds(supervision["duration"]), 6)
        audio = self._audio(recording, supervision.get("channel", 0))
        custom, text = supervision.get("custom") or {}, _text(supervision["text"])
        gender = supervision.get("gender") or custom.get("gender") or custom.get("speaker_gender") or ""
        age = self._age(next((str(custom[key]) for key in _AGE_KEYS if custom.get(key) is not None), ""), origin)
        self.speakers.setdefault(speaker, speaker_from(speaker, gender, age=age))
        utterance = Utterance(name, speaker, audio.path, start_s, end_s, audio.channel, origin, audio.command)
        self.transcribed[utterance] = text
        self.unnamed |= not supervision.get("speaker")

    def _age(self, text: str, origin: str) -> Age:
        """Recipes put anything under `custom`, such as a school grade. Only a number must be an age."""
        try:
            age = age_from(text)
        except InputError as error:
            if number_from(text.removeprefix("-")) is not None:
                self.faults.append(f"{origin}: {error}")
                return exact_age(number_from(text))  # a run of release 0.1.0 may have selected by it
            self.no_ages.append(f"{origin}: ages such as {text[:40]!r} are not understood, and are not used.")
            return Age()
        self.ages.add(age)
        return age

    def _audio(self, recording: Entry, channel: int | list[int]) -> AudioSource:
        if recording.get("transforms"):
            raise InputError(f"the recording {recording['id']} has transforms. Save its audio, and list those files.")
        wanted = channel if isinstance(channel, list) else [channel]
        for source in recording["sources"]:
            held = source["channels"]
            if set(wanted) == set(held) or (len(wanted) == 1 and wanted[0] in held):
                break
        else:
            raise InputError(f"no source of {recording['id']} is channel {channel}. Name one, or all of one source.")
        place, folder = _text(source["source"]), self.path.parent
        if source["type"] == "file":
            audio = audio_file(place, folder=folder)
        elif source["type"] == "command":
            name, allowed = _text(recording["id"]), self.settings.run_commands
            audio = audio_of_command(place.strip(), recording=name, folder=folder, run_commands=allowed)
        else:
            raise InputError(f"the source is of type {source['type']}. Save its audio, and list that file.")
        own = held.index(wanted[0]) + 1 if len(wanted) < len(held) else None
        return AudioSource(audio.path, audio.channel or own, audio.command)

    def _entries(self, path: Path) -> Iterator[tuple[str, Entry]]:
        return json_entries(read_lines(path, encoding=self.settings.encoding), path, faults=self.faults)

    @contextmanager
    def _reporting(self, origin: str) -> Iterator[None]:
        """Whatever shape an entry has, a wrong one is a fault of its line."""
        try:
            yield
        except InputError as error:
            self.faults.append(f"{origin}: {error}")
        except KeyError as error:
            self.faults.append(f"{origin}: the entry or its recording has no {error}. Add it.")
        except (ValueError, TypeError, AttributeError, OverflowError, RecursionError) as error:
            self.faults.append(f"{origin}: this is not an entry as Lhotse writes it ({error}). Write it again.")


def _text(value: object) -> str:
    if not isinstance(value, str | int):
        raise TypeError(f"{str(value)[:40]} is not text")
    return str(value).encode().decode()  # JSON can hold halves of characters, which no file can


def _seconds(value: float) -> float:
    if not abs(value) < 1e9:
        raise ValueError(f"{value} is not a time in seconds")
    return float(value)

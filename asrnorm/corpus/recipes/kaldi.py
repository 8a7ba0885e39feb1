"""Kaldi's data folders: `wav.scp` and `text`, and perhaps `segments`, `utt2spk`, `spk2gender` and `spk2age`."""

from pathlib import Path
from unicodedata import normalize

from asrnorm.corpus.archives import find
from asrnorm.corpus.data import Utterance
from asrnorm.corpus.recipes.wavscp import AudioSource, audio_file, audio_of_command
from asrnorm.corpus.request import Request
from asrnorm.corpus.settings import CorpusSettings
from asrnorm.corpus.source import WHOLE, Source, band_notes, gather, speaker_from
from asrnorm.corpus.text.ages import Age, age_from, exact_age
from asrnorm.corpus.text.spelling import number_from
from asrnorm.corpus.text.table import Table, read_table
from asrnorm.errors import InputError


def read(request: Request) -> Source:
    """One data folder, or a folder of them, which are then the parts."""
    root = request.folder()
    if (root / "wav.scp").exists():
        folders = {WHOLE: root}
    elif not (folders := {path.parent.name: path.parent for path in find(root, "*/wav.scp")}):
        raise InputError(
            f"corpus.root: {root} holds no wav.scp. Give a Kaldi data folder, or the folder above several."
        )
    return gather(folders, request.parts, lambda folder: _Folder(folder, request.settings).read())


class _Folder:
    def __init__(self, folder: Path, settings: CorpusSettings) -> None:
        self.folder, self.settings = folder, settings
        self.faults: list[str] = []
        self.recordings, self.text = self._table("wav.scp"), self._table("text")
        self.segments, self.speakers = self._optional("segments"), self._optional("utt2spk")
        self.genders, self.ages = self._optional("spk2gender"), self._optional("spk2age")
        self.audio: dict[str, AudioSource | None] = {}

    def read(self) -> Source:
        listing = self.segments or self.recordings
        utterances = []
        for name in listing.values:
            try:
                utterances += self._utterance(name, listing.origin(name))
            except InputError as error:
                self.faults.append(f"{listing.origin(name)}: {error}")
        self.faults += [
            f"{self.text.origin(name)}: {name} has no line in {listing.path.name}. Add one, or remove this line."
            for name in self.text.values
            if name not in listing.values
        ]
        ages = {name: self._age(name) for name in dict.fromkeys(u.speaker for u in utterances)}
        genders = self.genders.values if self.genders else {}
        speakers = {name: speaker_from(name, genders.get(name, ""), age=age) for name, age in ages.items()}
        alone = f"{self.folder} has no utt2spk, so each utterance counts as a speaker of its own."
        return Source(
            speakers,
            parts={WHOLE: tuple(utterances)},
            transcripts={utterance.id: self.text[utterance.id] for utterance in utterances},
            notes=(alone,) * (not self.speakers) + band_notes(ages.values()),
            faults=tuple(self.faults),
        )

    def _table(self, name: str) -> Table:
        return read_table(self.folder / name, encoding=self.settings.encoding, faults=self.faults)

    def _optional(self, name: str) -> Table | None:
        return self._table(name) if (self.folder / name).exists() else None

    def _utterance(self, name: str, origin: str) -> list[Utterance]:
        """Empty if its recording's line is at fault, which is reported once."""
        recording, start_s, end_s, channel = _segment(self.segments[name]) if self.segments else (name, 0.0, None, None)
        if recording not in self.recordings.values:
            raise InputError(f"the recording {recording} has no line in wav.scp. Add one.")
        for table in (self.text, self.speakers):
            if table and name not in table.values:
                raise InputError(f"{name} has no line in {table.path.name}. Add one, or remove this line.")
        if not (speaker := normalize("NFC", self.speakers[name]) if self.speakers else name):
            raise InputError(f"{name} has no speaker in utt2spk. Add one.")
        if recording not in self.audio:
            self.audio[recording] = self._audio(recording)
        if not (audio := self.audio[recording]):
            return []
        return [Utterance(name, speaker, audio.path, start_s, end_s, audio.channel or channel, origin, audio.command)]

    def _audio(self, recording: str) -> AudioSource | None:
        line = self.recordings[recording]
        if not line.endswith("|"):
            return audio_file(line, folder=self.folder)
        try:
            return audio_of_command(
                line[:-1].strip(), recording=recording, folder=self.folder, run_commands=self.settings.run_commands
            )
        except InputError as error:
            self.faults.append(f"{self.recordings.origin(recording)}: {error}")
            return None

    def _age(self, speaker: str) -> Age:
        if self.ages and speaker in self.ages.values:
            try:
                return age_from(self.ages[speaker])
            except InputError as error:
                self.faults.append(f"{self.ages.origin(speaker)}: {error}")
                return exact_age(number_from(self.ages[speaker]))  # a run of release 0.1.0 may have selected by it
        return Age()


def _segment(line: str) -> tuple[str, float, float | None, int | None]:
    """From a recording, a start, an end, for which -1 is the recording's, and perhaps a channel counted from 0."""
    recording, start, end, channel, surplus = (*normalize("NFC", line).split(maxsplit=4), "", "", "", "", "")[:5]
    start_s, end_s = number_from(start), number_from(end)
    to_the_end = end.startswith("-") and number_from(end[1:]) == 1
    if start_s is None or (end_s is None and not to_the_end) or surplus or channel not in ("", *"0123456789"):
        raise InputError(f"{line[:80]!r} is not a recording, a start and an end in seconds. Correct it.")
    return recording, start_s, end_s, int(channel) + 1 if channel else None

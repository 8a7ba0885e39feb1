"""A user's own recordings, listed in a CSV file."""

import re
import unicodedata
from dataclasses import dataclass, replace
from pathlib import Path

from asrnorm.corpus.data import Speaker, Utterance, Words
from asrnorm.corpus.paths import locate, short_names
from asrnorm.corpus.source import GENDERS, WHOLE, Source, speaker_from
from asrnorm.corpus.text.spelling import number_from, words_of
from asrnorm.corpus.text.spreadsheet import Row, read_rows
from asrnorm.errors import InputError
from asrnorm.wording import counted, listed

_COLUMNS = ("audio", "text", "speaker", "split", "id", "gender", "age", "start", "end", "channel")
_ALL_OR_NONE = ("speaker", "split", "id")  # filled in every row or in none
_SPLITS = {
    **dict.fromkeys(("train", "training"), "train"),
    **dict.fromkeys(("dev", "development", "val", "valid", "validation"), "dev"),
    **dict.fromkeys(("test", "testing"), "test"),
}
_MAYBE_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_UNKNOWN = ("", "-", "?", "na", "n/a", "#n/a", "nan", "none", "null", "unknown")


@dataclass(frozen=True)
class _Entry:
    """A row's content. The utterance's id and speaker are empty if the manifest has no such column."""

    utterance: Utterance
    words: Words
    part: str
    gender: str
    age: float | None


def read_manifest(
    path: Path | None, *, encoding: str | None = None, required: tuple[str, ...] = ("audio", "text")
) -> Source:
    if path is None or path.is_dir():
        raise InputError("corpus=manifest needs a CSV file: give its path, as in corpus.root=recordings.csv.")
    rows = read_rows(path, required=required, encoding=encoding)
    if not rows:
        raise InputError(f"{path}: has no rows below its header. Add one for each utterance.")
    columns = {name for row in rows for name in row.cells}
    filled = ["audio", *(name for name in _ALL_OR_NONE if name in columns)]

    entries: list[_Entry] = []
    faults = _ambiguous_times(rows)
    for row in rows:
        try:
            entries.append(_entry(row, path.parent, filled))
        except InputError as error:
            faults.append(f"{row.origin}: {error}")
    entries = _named(entries)
    speakers = _speakers(entries, faults)
    return Source(
        speakers,
        parts={
            part: tuple(entry.utterance for entry in entries if entry.part == part)
            for part in dict.fromkeys(entry.part for entry in entries)
        },
        transcripts={entry.utterance.id: entry.words for entry in entries},
        notes=_notes(columns, entries),
        faults=tuple(faults),
    )


def _ambiguous_times(rows: list[Row]) -> list[str]:
    """1,200 is 1.2 s, unless other times show that the file's decimal sign is the point. Likewise 1.200."""
    times = [(row.origin, row.cells[column]) for row in rows for column in ("start", "end") if column in row.cells]
    decimal = {sign for _, time in times for sign in ".," if sign in time and not _MAYBE_GROUPED.fullmatch(time)}
    return [
        f"{origin}: {time} may have a thousands separator: other times have another decimal sign. Write all alike."
        for origin, time in times
        if decimal and (match := _MAYBE_GROUPED.fullmatch(time)) and match[1] not in decimal
    ]


def _entry(row: Row, folder: Path, required: list[str]) -> _Entry:
    if row.surplus:
        raise InputError(
            f"the row has {counted(len(row.surplus), 'cell')} more than the header. "
            "Put text that holds the separator in quotation marks."
        )
    if empty := [name for name in required if name not in row.cells]:
        raise InputError(f"the row has no {' and no '.join(empty)}. Fill it in, or remove the row.")
    split = row.cells.get("split", "")
    if split and split.lower() not in _SPLITS:
        raise InputError(f"the split is {split!r}. Write train, dev or test.")
    start_s, end_s = _number(row, "start", "seconds") or 0.0, _number(row, "end", "seconds")
    if end_s is not None and end_s <= start_s:
        raise InputError(f"the end, {end_s:g} s, is not after the start, {start_s:g} s. Correct the times.")
    name, speaker = (unicodedata.normalize("NFC", row.cells.get(key, "")) for key in ("id", "speaker"))
    audio = locate(row.cells["audio"], folder)
    return _Entry(
        Utterance(name, speaker, audio, start_s, end_s, _channel(row), row.origin),
        words=words_of(row.cells.get("text", "")),
        part=_SPLITS.get(split.lower(), WHOLE),
        gender=_optional(row, "gender"),
        age=_number(row, "age", "years"),
    )


def _optional(row: Row, column: str) -> str:
    cell = row.cells.get(column, "").lower()
    return "" if cell in _UNKNOWN else cell


def _number(row: Row, column: str, unit: str) -> float | None:
    if not (cell := _optional(row, column)):
        return None
    if (number := number_from(cell)) is None:
        raise InputError(f"the {column} is {row.cells[column]!r}. Write a number of {unit}, such as 7 or 7.5.")
    return number


def _channel(row: Row) -> int | None:
    if not (cell := _optional(row, "channel")):
        return None
    if not (match := re.fullmatch(r"0*([1-9][0-9]{0,3})([.,]0*)?", cell)):
        raise InputError(f"the channel is {row.cells['channel']!r}. Write its number, counting from 1.")
    return int(match[1])


def _named(entries: list[_Entry]) -> list[_Entry]:
    """Fills in missing ids, from the file's name and the segment, and missing speakers, from the id."""
    names = short_names({entry.utterance.path for entry in entries})
    named = []
    for entry in entries:
        utterance = entry.utterance
        channel = f"-ch{utterance.channel}" if utterance.channel else ""
        start = f"-{utterance.start_s:.3f}" if utterance.start_s else ""
        name = utterance.id or names[utterance.path] + channel + start
        named.append(replace(entry, utterance=replace(utterance, id=name, speaker=utterance.speaker or name)))
    return named


def _speakers(entries: list[_Entry], faults: list[str]) -> dict[str, Speaker]:
    """A speaker's gender and age may stand in any of their rows. Contradictions are added to `faults`."""
    speakers: dict[str, Speaker] = {}
    for entry in entries:
        new = speaker_from(entry.utterance.speaker, entry.gender, age=entry.age)
        old = speakers.get(new.id, new)
        for column, before, now in (("gender", old.gender, new.gender), ("age", old.age, new.age)):
            if None not in (before, now) and before != now:
                faults.append(
                    f"{entry.utterance.origin}: the {column} of speaker {new.id} is {now} here and {before} "
                    "above. Give a speaker one value, or use two speaker names."
                )
        age = new.age if old.age is None else old.age
        speakers[new.id] = speaker_from(new.id, old.gender or entry.gender, age=age)
    return speakers


def _notes(columns: set[str], entries: list[_Entry]) -> tuple[str, ...]:
    notes = []
    if unused := sorted(columns.difference(_COLUMNS)):
        notes.append(f"These columns of the manifest are not used: {listed(unused)}.")
    if "speaker" not in columns:
        notes.append("The manifest names no speakers, so each utterance counts as a speaker of its own.")
    if others := sorted({entry.gender for entry in entries if entry.gender}.difference(GENDERS)):
        notes.append(f"These genders are selected by neither m nor f: {listed(others)}.")
    return tuple(notes)

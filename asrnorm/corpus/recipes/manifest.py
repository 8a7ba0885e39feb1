"""A user's own recordings, listed in a table."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from asrnorm.corpus.data import Speaker, Utterance
from asrnorm.corpus.paths import locate, short_names
from asrnorm.corpus.recipes.manifest_tables import COLUMNS, SPLITS, read_tables, seconds_from
from asrnorm.corpus.request import Request
from asrnorm.corpus.source import GENDERS, WHOLE, Source, band_notes, speaker_from
from asrnorm.corpus.text.ages import UNKNOWN, Age, age_from
from asrnorm.corpus.text.spreadsheet import Row
from asrnorm.errors import InputError
from asrnorm.wording import counted, listed

_ALL_OR_NONE = ("speaker", "split", "id")  # filled in every row or in none
_TIMES = ("start", "end", "duration")
_MAYBE_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")


@dataclass(frozen=True)
class _Entry:
    """A row's content. The utterance's id and speaker are empty if the manifest has no such column."""

    utterance: Utterance
    text: str
    part: str
    gender: str
    age: Age


def read(request: Request) -> Source:
    if request.released:
        from asrnorm.corpus.recipes.released import read_released_manifest  # it builds on this module

        return read_released_manifest(request.settings.root, encoding=request.settings.encoding)
    return read_manifest(request.settings.root, encoding=request.settings.encoding)


def read_manifest(
    path: Path | None, *, encoding: str | None = None, required: tuple[str, ...] = ("audio", "text")
) -> Source:
    """A table, or a folder of them as Hugging Face and NeMo lay it out."""
    if path is None:
        raise InputError("corpus=manifest needs a table: give its path, as in corpus.root=recordings.csv.")
    notes: list[str] = []
    placed = read_tables(path, required=required, encoding=encoding, notes=notes)
    return source_of_rows(placed, notes=notes)


def source_of_rows(placed: Sequence[tuple[tuple[Path, ...], Row]], *, notes: Sequence[str]) -> Source:
    """Each row follows the folders in which its audio may lie."""
    rows = [row for _, row in placed]
    columns = {name for row in rows for name in row.cells}
    filled = ["audio", *(name for name in _ALL_OR_NONE if name in columns)]
    divided = {row.cells.get("audio") for row in rows if _optional(row, "start")}

    entries: list[_Entry] = []
    faults = _ambiguous_times(rows)
    for folders, row in placed:
        try:
            entries.append(_entry(row, folders, filled, is_segment=row.cells.get("audio") in divided))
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
        transcripts={entry.utterance.id: entry.text for entry in entries},
        notes=(*notes, *_notes(columns, entries)),
        faults=tuple(faults),
    )


def _ambiguous_times(rows: list[Row]) -> list[str]:
    """1,200 is 1.2 s, unless other times show that the file's decimal sign is the point. Likewise 1.200."""
    times = [(row.origin, row.cells[column]) for row in rows for column in _TIMES if column in row.cells]
    decimal = {sign for _, time in times for sign in ".," if sign in time and not _MAYBE_GROUPED.fullmatch(time)}
    return [
        f"{origin}: {time} may have a thousands separator: other times have another decimal sign. Write all alike."
        for origin, time in times
        if decimal and (match := _MAYBE_GROUPED.fullmatch(time)) and match[1] not in decimal
    ]


def _entry(row: Row, folders: tuple[Path, ...], required: list[str], *, is_segment: bool) -> _Entry:
    """A whole file's duration is not believed."""
    if row.surplus:
        raise InputError(
            f"the row has {counted(len(row.surplus), 'cell')} more than the header. "
            "Put text that holds the separator in quotation marks."
        )
    if empty := [name for name in required if name not in row.cells]:
        raise InputError(f"the row has no {' and no '.join(empty)}. Fill it in, or remove the row.")
    split = row.cells.get("split", "")
    if split and split.lower() not in SPLITS:
        raise InputError(f"the split is {split!r}. Write train, dev or test.")
    start_s, end_s = _seconds(row, "start") or 0.0, _seconds(row, "end")
    if end_s is None and is_segment and (duration_s := _seconds(row, "duration")) is not None:
        end_s = round(start_s + duration_s, 6)
    if end_s is not None and end_s <= start_s:
        raise InputError(f"the end, {end_s:g} s, is not after the start, {start_s:g} s. Correct the times.")
    name, speaker = (unicodedata.normalize("NFC", row.cells.get(key, "")) for key in ("id", "speaker"))
    audio = locate(row.cells["audio"], *folders)
    return _Entry(
        Utterance(name, speaker, audio, start_s, end_s, _channel(row), row.origin),
        text=row.cells.get("text", ""),
        part=SPLITS.get(split.lower(), WHOLE),
        gender=_optional(row, "gender"),
        age=age_from(row.cells.get("age", "")),
    )


def _optional(row: Row, column: str) -> str:
    cell = row.cells.get(column, "").lower()
    return "" if cell in UNKNOWN else cell


def _seconds(row: Row, column: str) -> float | None:
    if not (cell := _optional(row, column)):
        return None
    if (number := seconds_from(cell)) is None:
        raise InputError(f"the {column} is {row.cells[column]!r}. Write a number of seconds, such as 7 or 7.5.")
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
    ages: dict[str, Age] = {}
    for entry in entries:
        new = speaker_from(entry.utterance.speaker, entry.gender, age=entry.age)
        old = speakers.get(new.id, new)
        for column, before, now in (("gender", old.gender, new.gender), ("age", old.age, new.age)):
            if None not in (before, now) and before != now:
                faults.append(
                    f"{entry.utterance.origin}: the {column} of speaker {new.id} is {now} here and {before} "
                    "above. Give a speaker one value, or use two speaker names."
                )
        if ages.get(new.id, Age()) == Age():
            ages[new.id] = entry.age
        speakers[new.id] = speaker_from(new.id, old.gender or entry.gender, age=ages[new.id])
    return speakers


def _notes(columns: set[str], entries: list[_Entry]) -> tuple[str, ...]:
    notes = []
    if unused := sorted(columns.difference(COLUMNS)):
        notes.append(f"These columns of the manifest are not used: {listed(unused)}.")
    if "speaker" not in columns:
        notes.append("The manifest names no speakers, so each utterance counts as a speaker of its own.")
    if others := sorted({entry.gender for entry in entries if entry.gender}.difference(GENDERS)):
        notes.append(f"These genders are selected by neither m nor f: {listed(others)}.")
    return (*notes, *band_notes(entry.age for entry in entries))

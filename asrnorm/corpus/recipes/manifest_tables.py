"""The tables of a manifest, with their columns under our names."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from asrnorm.corpus.archives import find
from asrnorm.corpus.text.ages import age_from
from asrnorm.corpus.text.spelling import number_from
from asrnorm.corpus.text.spreadsheet import Row, read_rows
from asrnorm.errors import InputError

SPLITS = {
    **dict.fromkeys(("train", "training"), "train"),
    **dict.fromkeys(("dev", "development", "val", "valid", "validation"), "dev"),
    **dict.fromkeys(("test", "testing"), "test"),
}
COLUMNS = {  # each with its other names, the likeliest first
    column: tuple(names.split())
    for column, names in {
        "audio": "audio_filepath audio_path audio_file audio_filename wav wav_path wav_file wav_filename file_name "
        "path file_path filepath filename file recording clip",
        "text": "sentence transcript transcription normalized_text orthography wrd words word prompt utterance",
        "speaker": "speaker_id speakerid client_id spk spk_id spkid speaker_name talker participant participant_id "
        "subject subject_id child child_id",
        "split": "subset set partition",
        "id": "utterance_id utt_id uttid segment_id",
        "gender": "sex speaker_gender",
        "age": "speaker_age age_years age_in_years age_yrs age_months age_in_months age_group age_range",
        "start": "start_time start_time_s start_s start_sec start_seconds begin begin_time offset onset tmin xmin "
        "start_ms start_time_ms",
        "end": "end_time end_time_s end_s end_sec end_seconds stop stop_time tmax xmax end_ms end_time_ms",
        "duration": "",
        "channel": "",
    }.items()
}
_CLOCK = re.compile(r"(?:([0-9]{1,2}):)?([0-5]?[0-9]):([0-5][0-9](?:[.,][0-9]{1,9})?)")
_HUGGING_FACE = "file_name"  # the column by which its audio folders are known


def read_tables(
    root: Path, *, required: tuple[str, ...], encoding: str | None, notes: list[str]
) -> list[tuple[tuple[Path, ...], Row]]:
    """Each row, after the folders in which its audio may lie. Columns with other names are said in `notes`."""
    placed, sources = [], dict[str, str]()
    for path, split in _tables(root).items():
        rows = read_rows(path, required=required, aliases=COLUMNS, encoding=encoding)
        if not rows:
            raise InputError(f"{path}: has no rows below its header. Add one for each utterance.")
        names = _other_names(rows)
        sources |= names
        rows = [replace(row, cells=_renamed(row.cells, names)) for row in rows]
        splits = [split] * len(rows)
        if not split and names.get("audio") == _HUGGING_FACE:
            splits = [split_named(Path(row.cells.get("audio", "")).parts[:-1]) for row in rows]
        if all(splits) and (split or len(set(splits)) > 1):
            rows = [replace(row, cells={"split": own} | row.cells) for row, own in zip(rows, splits, strict=True)]
        # NeMo's paths may start from the working folder, and Common Voice keeps its audio in `clips`.
        further = {"audio_filepath": (Path.cwd(),), "path": (path.parent / "clips",)}.get(names.get("audio", ""), ())
        placed += [((path.parent, *further), row) for row in rows]
    if sources:
        notes.append(f"Columns of the manifest: {', '.join(f'{name} is {own}' for own, name in sources.items())}.")
    return placed


def split_named(names: Iterable[str]) -> str:
    """The split that the last of these names to do so speaks of, as `my_train_set` does. Otherwise empty."""
    words = [word for name in names for word in re.findall("[a-z]+", name.lower()) if word in SPLITS]
    return SPLITS[words[-1]] if words else ""


def seconds_from(text: str) -> float | None:
    """A number of seconds, or a time such as 1:02.5 or 00:01:02.500. None for any other text."""
    if clock := _CLOCK.fullmatch(text):
        return round(3600 * int(clock[1] or 0) + 60 * int(clock[2]) + float(clock[3].replace(",", ".")), 6)
    return number_from(text)


def _tables(root: Path) -> dict[Path, str]:
    """Each with the split that its place gives it."""
    if not root.is_dir():
        return {root: ""}
    paths = [path for path in find(root, "metadata.*") if path.suffix in (".csv", ".tsv", ".jsonl", ".json")]
    if len(paths) == 1:
        return {paths[0]: ""}
    paths = paths or [path for path in sorted(root.glob("*.json*")) if split_named([path.name])]
    tables = {path: split_named(path.relative_to(root).parts) for path in paths}
    if not tables or not all(tables.values()):
        raise InputError(
            f"corpus.root: {root} is a folder, and holds neither one metadata.csv nor a table for each split, as "
            "train/metadata.csv or train_manifest.json. Give the table's path or, for audio beside its transcripts, "
            "corpus=folder."
        )
    return tables


def _other_names(rows: list[Row]) -> dict[str, str]:
    """For each column that is absent, the one that stands for it."""
    present = {name for row in rows for name in row.cells}
    names = {}
    for column, others in COLUMNS.items():
        fitting = (name for name in others if name in present and _fits(column, [r.cells.get(name, "") for r in rows]))
        if column not in present and (name := next(fitting, None)):
            names[column] = name
    if names.get("start") == "offset" and "onset" in present:  # to a phonetician, the offset is the end
        names |= {"start": "onset"} | ({} if "end" in {*present, *names} else {"end": "offset"})
    return names


def _fits(column: str, cells: list[str]) -> bool:
    """A name such as `set` or `stop` may mean something else, which its cells then show."""
    match column:
        case "split":
            return any(cell.lower() in SPLITS for cell in cells)
        case "id":
            return all(cells) and len(set(cells)) == len(cells)
        case "start" | "end":
            return any(seconds_from(cell) is not None for cell in cells)
        case "age":
            return any(cell[:1].isdigit() or _is_age(cell) for cell in cells if cell)
    return True


def _is_age(text: str) -> bool:
    try:
        return age_from(text).band
    except InputError:
        return False


def _renamed(cells: dict[str, str], names: dict[str, str]) -> dict[str, str]:
    column_of = {name: column for column, name in names.items()}
    cells = {column_of.get(name, name): cell for name, cell in cells.items()}
    if names.get("age", "").endswith("months") and number_from(cells.get("age", "")) is not None:
        cells["age"] += " months"
    for column in ("start", "end"):
        if names.get(column, "").endswith("_ms") and (time_ms := number_from(cells.get(column, ""))) is not None:
            cells[column] = f"{time_ms / 1000:.6f}"
    return cells

"""Tables as spreadsheets, programs and people write them: CSV, TSV, workbooks and JSON lines."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from asrnorm.corpus.text.delimited import Record, read_records, split_cells
from asrnorm.corpus.text.jsonlines import json_entries
from asrnorm.corpus.text.textfile import CONTROL, read_lines, with_bullets
from asrnorm.corpus.text.workbook import is_workbook, read_sheets
from asrnorm.errors import InputError
from asrnorm.wording import first_errors, listed

Aliases = Mapping[str, Sequence[str]]  # a column's other names

MAX_TITLE_LINES = 20
_DELIMITERS = ",;\t|"
_HUMP = re.compile("(?<=[a-z]{2})(?=[A-Z])")
_JSON = re.compile(r'\s*(\{\s*"|\[\s*(\{|$))')


@dataclass(frozen=True)
class Row:
    origin: str  # file and line
    cells: dict[str, str]  # trimmed, by `column_name`; empty cells are left out
    surplus: tuple[str, ...] = ()  # what stands to the right of the header's last column


def column_name(heading: str) -> str:
    """In lower case, with underscores between its words: `Age (years)` and `AgeYears` are `age_years`."""
    return "_".join(re.findall(r"[^\W_]+", _HUMP.sub("_", heading).lower())) or heading.strip()


def read_rows(
    path: Path, *, required: tuple[str, ...], aliases: Aliases | None = None, encoding: str | None = None
) -> list[Row]:
    """The rows that are not empty. The header is the first line that has each `required` column, by any name."""
    names = [{column, *(aliases or {}).get(column, ())} for column in required]
    if is_workbook(path):
        return _workbook_rows(path, required, names)
    lines = read_lines(path, encoding=encoding)
    first = next((line for line in lines if line.strip()), "")
    if _JSON.match(first):
        return _json_rows(lines, path, required, names)
    for index, line in enumerate(lines[:MAX_TITLE_LINES]):
        for delimiter in _DELIMITERS:
            if _is_header(split_cells(line, delimiter), names):
                return _rows(read_records(lines, path, start=index, delimiter=delimiter), str(path))
    found = f"it begins with {first[:80]!r}" if first else "it is empty"
    raise InputError(
        f"{path}:1: no header names the columns {' and '.join(required)}: {found}. "
        "Add one, with commas, semicolons or tabs between the names."
    )


def _is_header(cells: Sequence[str], names: list[set[str]]) -> bool:
    columns = set(map(column_name, cells))
    return all(columns & choices for choices in names)


def _rows(records: Sequence[Record], place: str) -> list[Row]:
    (number, header), *rest = records
    columns = list(map(column_name, header))
    if repeated := sorted(name for name, count in Counter(columns).items() if name and count > 1):
        raise InputError(f"{place}:{number}: the header names {listed(repeated)} more than once. Keep one of each.")
    return [
        Row(
            f"{place}:{number}",
            cells={name: cell for name, cell in zip(columns, cells, strict=False) if name and cell},
            surplus=tuple(cells[len(columns) :]),
        )
        for number, cells in rest
    ]


def _workbook_rows(path: Path, required: tuple[str, ...], names: list[set[str]]) -> list[Row]:
    tables = {}
    for title, sheet in read_sheets(path).items():
        starts = (index for index, (_, cells) in enumerate(sheet[:MAX_TITLE_LINES]) if _is_header(cells, names))
        if (start := next(starts, None)) is not None:
            tables[title] = sheet[start:]
    if not tables:
        raise InputError(f"{path}: no sheet has a header that names the columns {' and '.join(required)}. Add one.")
    if len(tables) > 1:
        raise InputError(f"{path}: the sheets {listed(tables)} all have such a table. Put the rows on one sheet.")
    return _rows(tables.popitem()[1], str(path))


def _json_rows(lines: list[str], path: Path, required: tuple[str, ...], names: list[set[str]]) -> list[Row]:
    faults: list[str] = []
    rows, keys = [], set[str]()
    for origin, entry in json_entries(lines, path, faults=faults):
        if isinstance(entry, dict):
            cells = {column_name(_json_cell(key)): _json_cell(value) for key, value in entry.items()}
            rows.append(Row(origin, {name: cell for name, cell in cells.items() if name and cell}))
            keys.update(cells)
            if control := CONTROL.search(with_bullets("".join(cells.values()))):
                faults.append(f"{origin}: a value holds the control character {ord(control[0]):#04x}. Remove it.")
        else:
            faults.append(f"{origin}: the entry is not an object in braces. Write it again.")
    if faults:
        raise InputError(first_errors(faults, count_after="In all there are"))
    if rows and not _is_header(list(keys), names):
        raise InputError(
            f"{rows[0].origin}: the entries need {' and '.join(required)}, and have {listed(sorted(keys))}. "
            "Rename them."
        )
    return rows


def _json_cell(value: Any) -> str:
    if isinstance(value, dict):  # as Hugging Face writes audio
        value = value.get("path")
    if not isinstance(value, str | int | float):
        return ""
    if isinstance(value, float) and value.is_integer():
        value = int(value)  # pandas writes speaker 12 as 12.0 if any row lacks one
    return str(value).encode(errors="replace").decode().strip()  # JSON can hold halves of characters

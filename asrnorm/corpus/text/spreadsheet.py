"""CSV files as spreadsheets and people write them."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from asrnorm.corpus.text.textfile import read_lines
from asrnorm.errors import InputError
from asrnorm.wording import listed

_DELIMITERS = ",;\t|"
_MAX_TITLE_LINES = 20


@dataclass(frozen=True)
class Row:
    origin: str  # file and line
    cells: dict[str, str]  # trimmed, by the column's name in lower case; empty cells are left out
    surplus: tuple[str, ...]  # what stands to the right of the header's last column


def read_rows(path: Path, *, required: tuple[str, ...], encoding: str | None = None) -> list[Row]:
    """The rows that are not empty. The header is the first line that names the `required` columns."""
    lines = read_lines(path, encoding=encoding)
    start, delimiter = _find_header(lines, path, required)
    (origin, header), *records = _records(lines, path, start=start, delimiter=delimiter)
    columns = [name.lower() for name in header]
    if repeated := sorted(name for name, count in Counter(columns).items() if name and count > 1):
        raise InputError(f"{origin}: the header names {listed(repeated)} more than once. Keep one of each.")
    return [
        Row(
            origin,
            cells={name: cell for name, cell in zip(columns, cells, strict=False) if name and cell},
            surplus=tuple(cells[len(columns) :]),
        )
        for origin, cells in records
    ]


def _find_header(lines: list[str], path: Path, required: tuple[str, ...]) -> tuple[int, str]:
    for index, line in enumerate(lines[:_MAX_TITLE_LINES]):
        for delimiter in _DELIMITERS:
            if {name.strip().strip('"').strip() for name in line.lower().split(delimiter)} >= set(required):
                return index, delimiter
    first = next((line for line in lines if line.strip()), "")
    found = f"it begins with {first[:80]!r}" if first else "it is empty"
    raise InputError(
        f"{path}:1: no header names the columns {' and '.join(required)}: {found}. "
        "Add one, with commas, semicolons or tabs between the names."
    )


def _records(lines: list[str], path: Path, *, start: int, delimiter: str) -> Iterator[tuple[str, list[str]]]:
    """Each record's origin and its cells, up to the last that is not empty."""
    # Only a strict reader notices a quote that swallows the rows below it, and it allows no space after one.
    space_after_quote = re.compile(rf'(?<=") +(?={re.escape(delimiter)}|$)')
    reader = csv.reader(
        (space_after_quote.sub("", line) + "\n" for line in lines[start:]),
        delimiter=delimiter,
        skipinitialspace=True,
        strict=True,
    )
    number = start + 1
    try:
        for record in reader:
            cells = [cell.strip() for cell in record]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield f"{path}:{number}", cells
            number = start + reader.line_num + 1
    except csv.Error as error:
        if "field limit" in str(error):
            raise InputError(
                f"{path}:{number}: a cell is longer than the limit of {csv.field_size_limit():,} characters. "
                "Shorten it or, if it opens with a quotation mark, close that."
            ) from error
        raise InputError(
            f"{path}:{number}: a cell that opens with a quotation mark does not end with one ({error}). "
            "Close it, and double the quotation marks inside it."
        ) from error

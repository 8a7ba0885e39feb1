"""Cells between commas, tabs or the like, with quotation marks that quote a cell or belong to its text."""

import csv
import re
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from asrnorm.errors import InputError

Record = tuple[int, list[str]]  # its first line's number, and its trimmed cells up to the last that is not empty


def split_cells(line: str, delimiter: str) -> list[str]:
    """One line's cells. Only a cell that is quoted from end to end loses its quotation marks."""
    if '"' not in line:
        return _trimmed(line.split(delimiter))
    cells = [bare or quoted.replace('""', '"') for quoted, bare in _cell(delimiter).findall(line + delimiter)]
    return _trimmed(cells)


def read_records(lines: Sequence[str], path: Path, *, start: int, delimiter: str) -> list[Record]:
    """The records that are not empty, from the header at the index `start`.

    Programs that write tabs seldom quote. Such a file is read line by line if it makes no sense as CSV.
    """
    try:
        return list(_quoted_records(lines, path, start, delimiter))
    except InputError:
        if delimiter != "\t":
            raise
    records = ((number, split_cells(line, delimiter)) for number, line in enumerate(lines[start:], start + 1))
    return [record for record in records if record[1]]


def _quoted_records(lines: Sequence[str], path: Path, start: int, delimiter: str) -> Iterator[Record]:
    # Only a strict reader notices a quote that is never closed, and it allows no space after one.
    space_after_quote = re.compile(rf'(?<=") +(?={re.escape(delimiter)}|$)')
    reader = csv.reader(
        (space_after_quote.sub("", line) + "\n" for line in lines[start:]),
        delimiter=delimiter,
        skipinitialspace=True,
        strict=True,
    )
    number, separators = start + 1, lines[start].count(delimiter)
    try:
        for record in reader:
            own = lines[number - 1 : start + reader.line_num]
            if _joins_cells(record, own, delimiter, separators):
                raise InputError(
                    f"{path}:{number}: a quotation mark opens a cell that takes in what follows, up to line "
                    f"{number + len(own) - 1}. Put the cell's text in quotation marks, and double those inside it."
                )
            if cells := _trimmed(record):
                yield number, cells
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


def _joins_cells(record: list[str], lines: Sequence[str], delimiter: str, separators: int) -> bool:
    """Whether two stray quotation marks have made one cell of several."""
    if delimiter == "\t" and any(delimiter in cell for cell in record):
        return len(lines) > 1 or len(record) <= separators
    whole_rows = sum(line.count(delimiter) >= separators for line in lines)
    return separators > 0 and whole_rows > 1


def _trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


@cache
def _cell(delimiter: str) -> re.Pattern[str]:
    sign = re.escape(delimiter)
    inner = r'[^"\t]' if delimiter == "\t" else r'[^"]'
    return re.compile(rf'(?: *+"((?:{inner}|"")*+)" *|([^{sign}]*)){sign}')

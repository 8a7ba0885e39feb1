"""A manifest as release 0.1.0 read it, which gives the utterances of a run that it stored.

It knew no other names for the columns, took any number for an age, and let a stray quotation mark take in further rows.
"""

import csv
import re
from pathlib import Path

from asrnorm.corpus import limits
from asrnorm.corpus.recipes.manifest import source_of_rows
from asrnorm.corpus.source import Source
from asrnorm.corpus.text.spelling import number_from
from asrnorm.corpus.text.spreadsheet import MAX_TITLE_LINES, Row
from asrnorm.corpus.text.textfile import read_lines
from asrnorm.errors import InputError

_COLUMNS = ("audio", "text", "speaker", "split", "id", "gender", "age", "start", "end", "channel")


def read_released_manifest(path: Path | None, *, encoding: str | None) -> Source:
    if path is None:
        raise InputError("corpus.root is not set. Give the manifest.")
    lines = read_lines(path, encoding=encoding)
    for start, line in enumerate(lines[:MAX_TITLE_LINES]):
        for delimiter in ",;\t|":
            header = [name.strip(' "') for name in line.lower().split(delimiter)]
            if "audio" in header and "text" in header:
                rows = (_row(f"{path}", header, cells) for cells in _records(lines[start + 1 :], delimiter, path))
                return source_of_rows([((path.parent,), row) for row in rows if row.cells], notes=())
    raise InputError(f"{path}:1: no header names the columns audio and text. Give the run's own manifest.")


def _records(lines: list[str], delimiter: str, path: Path) -> list[list[str]]:
    tidy = (re.sub(rf'(?<=") +(?={re.escape(delimiter)}|$)', "", line) + "\n" for line in lines)
    try:
        return list(csv.reader(tidy, delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"{path}: {error}. Give the run's own manifest.") from error


def _row(origin: str, header: list[str], record: list[str]) -> Row:
    cells = {
        name: cell.strip() for name, cell in zip(header, record, strict=False) if name in _COLUMNS and cell.strip()
    }
    if (number_from(cells.get("age", "")) or 0) > limits.AGE_YEARS:
        cells["age"] = str(limits.AGE_YEARS)
    return Row(origin, cells)

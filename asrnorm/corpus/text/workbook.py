"""Excel's workbooks (.xlsx), with each cell as text."""

import datetime
import warnings
import zipfile
from pathlib import Path
from typing import Any

from asrnorm.corpus import limits
from asrnorm.errors import InputError

Sheet = list[tuple[int, list[str]]]  # the rows that are not empty, each with its number

_ZIP = b"PK\x03\x04"
_MOST_ROWS = 2**20  # Excel's own limit
_MOST_COLUMNS = 256


def is_workbook(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return file.read(len(_ZIP)) == _ZIP
    except (OSError, ValueError):
        return False


def read_sheets(path: Path) -> dict[str, Sheet]:
    """By title, without the empty and the hidden ones. A formula gives the value that was saved with it."""
    import openpyxl

    try:
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which hold no values
            if sum(member.file_size for member in zipfile.ZipFile(file).infolist()) > limits.WORKBOOK_BYTES:
                raise InputError(f"{path}: unpacks to more than {limits.WORKBOOK_BYTES:,} bytes. Save it as CSV.")
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            sheets = {sheet.title: _rows(sheet, path) for sheet in book.worksheets if sheet.sheet_state == "visible"}
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its XML and ZIP readers raise
        raise InputError(
            f"{path}: this is a damaged workbook, or an archive of another kind ({str(error)[:100]}). "
            "Save it as .xlsx or as CSV."
        ) from error
    return {title: rows for title, rows in sheets.items() if rows}


def _rows(sheet: Any, path: Path) -> Sheet:
    sheet.reset_dimensions()  # not every program states them rightly
    rows = []
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > _MOST_ROWS:
            raise InputError(f"{path}: a sheet has more than {_MOST_ROWS:,} rows. Save it as CSV.")
        cells = [_text(value) for value in values[:_MOST_COLUMNS]]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append((number, cells))
    return rows


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"  # the digits that Excel shows
    if isinstance(value, datetime.datetime):
        return value.isoformat().removesuffix("T00:00:00")
    return "" if value is None else str(value).strip()

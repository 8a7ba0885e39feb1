"""The CSV files of a run's folder, and what is said when a file of it is damaged."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from zipfile import BadZipFile
from zlib import error as ZlibError

import pandas as pd
from pydantic import ValidationError

from asrnorm.errors import InputError
from asrnorm.evaluate.columns import KEY_COLUMNS

_TEXT_COLUMNS = (
    *KEY_COLUMNS,
    *("utterance", "speaker", "reference", "hypothesis", "recognised", "gender", "group", "split", "person", "rival"),
    *("unit", "scope", "parameter", "rule", "detected_rule", "lm_weight", "word_penalty"),
)
# What a spreadsheet would evaluate. An apostrophe is put before it, and so before what looks as if one had been.
_FORMULA = re.compile(r"'*(\s*[=+\-@]|[\t\r])")
_NUMBER = re.compile(r"[+-][0-9]+(\.[0-9]+)?(e[+-]?[0-9]+)?")


def conformed(table: pd.DataFrame, required: Sequence[str]) -> pd.DataFrame:
    """A copy in which the required columns exist, and hold text ("" if missing) or numbers (NaN).

    Fresh tables and those read back thus have one form, and give the same report. Further columns are kept.
    """
    missing = [column for column in required if column not in table]
    if missing and len(table):
        raise ValueError(f"the table lacks the columns {', '.join(missing)}")
    table = table.reset_index(drop=True).reindex(columns=[*table.columns, *missing])
    for column in required:
        values = table[column]
        if column in _TEXT_COLUMNS:
            table[column] = values.astype(str).where(values.notna(), "")
        elif not len(values):
            table[column] = values.astype(float)
        elif not pd.api.types.is_numeric_dtype(values):
            table[column] = pd.to_numeric(values)
    return table


def write_table(table: pd.DataFrame, path: Path, *, corpus: str, synthetic: bool) -> None:
    """Every row names its corpus, so that no file can be mistaken once it has left the folder."""
    write_csv(table.assign(corpus=corpus, synthetic=synthetic), path)


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write the table so that a spreadsheet takes no text for a formula. `read_table` gives the text back."""
    guarded = _with_texts(table, _guarded)
    text = guarded.to_csv(index=False, lineterminator="\n")
    if "\r" in text:  # before Python 3.13 it is not quoted, and would end the row
        text = guarded.to_csv(index=False, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    path.write_text(text, encoding="utf-8", newline="")


def read_table(path: Path, required: Sequence[str]) -> pd.DataFrame:
    with reading(path):
        table = pd.read_csv(path, dtype=dict.fromkeys(_TEXT_COLUMNS, str), keep_default_na=False, na_values=[""])
        table = table.drop(columns=["corpus", "synthetic"], errors="ignore")
        return conformed(_with_texts(table, _unguarded), required)


def _guarded(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def _unguarded(text: str) -> str:
    return text.removeprefix("'") if _FORMULA.match(text) else text


def _with_texts(table: pd.DataFrame, change: Callable[[str], str]) -> pd.DataFrame:
    changed = {}
    for column, values in table.select_dtypes(exclude=["number", "bool"]).items():
        texts = (text for text in values.unique() if isinstance(text, str))
        if new := {text: change(text) for text in texts if change(text) != text}:
            changed[str(column)] = values.map(new).fillna(values)
    return table.assign(**changed)


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn what a missing or damaged file raises into an InputError that names it."""
    try:
        yield
    except OSError as error:
        cause = f"cannot be read ({error.strerror})"
    except ValidationError as error:
        first = error.errors()[0]
        cause = ": ".join([*map(str, first["loc"]), first["msg"]])
    except (ValueError, KeyError, EOFError, BadZipFile, ZlibError) as error:
        cause = str(error).strip()
    else:
        return
    raise InputError(f"{path}: {cause}. Give the unchanged folder of a finished run, or run it again.")

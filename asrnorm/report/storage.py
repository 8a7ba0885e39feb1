"""The CSV files of a run's folder, and what is said when a file of it is damaged."""

from collections.abc import Iterator, Sequence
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
    *("utterance", "speaker", "reference", "hypothesis", "gender", "group", "split"),
    *("unit", "scope", "rule", "detected_rule", "lm_weight", "word_penalty"),
)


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
        else:
            table[column] = pd.to_numeric(values) if len(values) else values.astype(float)
    return table


def write_table(table: pd.DataFrame, path: Path, *, corpus: str, synthetic: bool) -> None:
    """Every row names its corpus, so that no file can be mistaken once it has left the folder."""
    table.assign(corpus=corpus, synthetic=synthetic).to_csv(path, index=False, lineterminator="\n")


def read_table(path: Path, required: Sequence[str]) -> pd.DataFrame:
    with reading(path):
        table = pd.read_csv(path, dtype=dict.fromkeys(_TEXT_COLUMNS, str), keep_default_na=False, na_values=[""])
        return conformed(table.drop(columns=["corpus", "synthetic"], errors="ignore"), required)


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

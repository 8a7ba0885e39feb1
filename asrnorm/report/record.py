"""Everything that a run found, in memory and as the files of its folder."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from pydantic import BaseModel, ValidationError

from asrnorm.errors import InputError
from asrnorm.evaluate.columns import KEY_COLUMNS
from asrnorm.report.paper import Paper

FORMAT_VERSION = 1

_COUNTS = ("wer", "errors", "words", "substitutions", "deletions", "insertions")
# What each table must hold beside the key columns. Further columns are kept.
_COLUMNS = {
    "results": (
        *_COUNTS,
        *("ci_low", "ci_high", "p_value", "unit", "units", "draws", "seconds", "supervised", "scope"),
        *("estimates", "on_edge", "no_estimate", "undecoded", "short", "lm_weight", "word_penalty"),
    ),
    "draws": ("draw", *_COUNTS),
    "hypotheses": ("draw", "utterance", "speaker", "reference", "hypothesis"),
    "speakers": ("speaker", "gender", "age", "group", *_COUNTS, "draws"),
    "warps": ("draw", "speaker", "utterance", "alpha", "on_edge", "words_heard", "rule"),
    "curves": ("speaker", "speaker_hz", "model_hz"),
    "likelihoods": ("speaker", "alpha", "log_likelihood"),
}
_TEXT_COLUMNS = (
    *KEY_COLUMNS,
    *("utterance", "speaker", "reference", "hypothesis", "gender", "group"),
    *("unit", "scope", "rule", "lm_weight", "word_penalty"),
)
_REMEDY = "Give the unchanged folder of a finished run, or run it again."


@dataclass(frozen=True, eq=False, kw_only=True)
class RunRecord:
    """A finished run. docs/outputs.md describes the tables; one without rows may also be without columns."""

    corpus: str
    synthetic: bool
    results: pd.DataFrame
    draws: pd.DataFrame
    hypotheses: pd.DataFrame
    speakers: pd.DataFrame
    warps: pd.DataFrame
    curves: pd.DataFrame
    likelihoods: pd.DataFrame
    notes: tuple[str, ...]  # assumptions and warnings
    facts: Mapping[str, str]  # the set-up, by label
    marks: tuple[str, ...]  # sentences that stand under every table
    paper: Paper | None = None  # the tables that the run rebuilds

    def __post_init__(self) -> None:
        # One form for fresh tables and for those read back, so that both give the same report.
        for name in _COLUMNS:
            object.__setattr__(self, name, _conformed(getattr(self, name), name))


class _Versioned(BaseModel):
    format_version: int


class _Description(_Versioned):
    """The content of run.json."""

    corpus: str
    synthetic: bool
    notes: tuple[str, ...]
    facts: dict[str, str]
    marks: tuple[str, ...]
    paper: Paper | None


def write_run(record: RunRecord, folder: Path) -> None:
    """Write a CSV file for each table, and run.json."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in _COLUMNS:
        table = getattr(record, name).assign(corpus=record.corpus, synthetic=record.synthetic)
        table.to_csv(folder / f"{name}.csv", index=False, lineterminator="\n")
    description = _Description(
        format_version=FORMAT_VERSION,
        corpus=record.corpus,
        synthetic=record.synthetic,
        notes=record.notes,
        facts=dict(record.facts),
        marks=record.marks,
        paper=record.paper,
    )
    text = json.dumps(description.model_dump(), indent=2, ensure_ascii=False)
    (folder / "run.json").write_text(text + "\n", encoding="utf-8", newline="\n")


def read_run(folder: Path) -> RunRecord:
    """The record that `write_run` stored."""
    description = _read_description(folder / "run.json")
    fields = {name: value for name, value in description if name != "format_version"}
    fields.update({name: _read_table(folder / f"{name}.csv") for name in _COLUMNS})
    return RunRecord(**fields)


def _read_description(path: Path) -> _Description:
    try:
        content = path.read_bytes()
        version = _Versioned.model_validate_json(content).format_version
        if version != FORMAT_VERSION:
            raise InputError(
                f"{path}: the format version is {version}, and this release reads {FORMAT_VERSION}. "
                "Upgrade asrnorm, or run it again."
            )
        return _Description.model_validate_json(content)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). {_REMEDY}") from None
    except ValidationError as error:
        first = error.errors()[0]
        cause = ": ".join([*map(str, first["loc"]), first["msg"]])
        raise InputError(f"{path}: {cause}. {_REMEDY}") from None


def _read_table(path: Path) -> pd.DataFrame:
    try:
        table = pd.read_csv(
            path, dtype=dict.fromkeys(_TEXT_COLUMNS, str), keep_default_na=False, na_values=[""]
        )
        return _conformed(table.drop(columns=["corpus", "synthetic"], errors="ignore"), path.stem)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). {_REMEDY}") from None
    except ValueError as error:
        raise InputError(f"{path}: {str(error).strip()}. {_REMEDY}") from None


def _conformed(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """A copy in which the required columns exist, and hold text ("" if missing) or numbers (NaN)."""
    required = (*KEY_COLUMNS, *_COLUMNS[name])
    missing = [column for column in required if column not in table]
    if missing and len(table):
        raise ValueError(f"the table of {name} lacks the columns {', '.join(missing)}")
    table = table.reset_index(drop=True).reindex(columns=[*table.columns, *missing])
    for column in required:
        values = table[column]
        if column in _TEXT_COLUMNS:
            table[column] = values.astype(str).where(values.notna(), "")
        else:
            table[column] = pd.to_numeric(values)
    return table

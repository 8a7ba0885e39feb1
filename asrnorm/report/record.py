"""Everything that a run found, in memory and as the files of its folder."""

import json
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import wraps
from pathlib import Path
from typing import TypeVar
from weakref import WeakKeyDictionary

import pandas as pd
from pydantic import BaseModel

from asrnorm.errors import InputError
from asrnorm.evaluate.columns import BASELINE, KEY_COLUMNS
from asrnorm.report.paper import Paper
from asrnorm.report.storage import conformed, read_table, reading, write_table
from asrnorm.report.voices import VoiceRecord, read_voices, write_voices

Derived = TypeVar("Derived")

FORMAT_VERSION = 1
RUN_FILE = "run.json"  # by which a folder counts as a finished run

_COUNTS = ("wer", "errors", "words", "substitutions", "deletions", "insertions")
WARP_COLUMNS = (
    *KEY_COLUMNS,
    *("draw", "speaker", "utterance", "alpha", "on_edge", "words_heard", "rule", "evaluations"),
)
SURFACE_COLUMNS = (*KEY_COLUMNS, "speaker", "step", "log_likelihood", "wer")  # any other is a parameter
# What each table holds.
_COLUMNS = {
    "results": (
        *KEY_COLUMNS,
        *_COUNTS,
        *("ci_low", "ci_high", "p_value", "unit", "units", "draws", "seconds", "supervised", "oracle", "scope"),
        *("estimates", "on_edge", "no_estimate", "undecoded", "short", "lm_weight", "word_penalty"),
    ),
    "draws": (*KEY_COLUMNS, "draw", *_COUNTS),
    "hypotheses": (*KEY_COLUMNS, "draw", "utterance", "speaker", "reference", "hypothesis"),
    "speakers": (*KEY_COLUMNS, "speaker", "gender", "age", "group", *_COUNTS, "draws"),
    "warps": WARP_COLUMNS,
    "curves": (*KEY_COLUMNS, "speaker", "speaker_hz", "model_hz"),
    "likelihoods": (*KEY_COLUMNS, "speaker", "alpha", "log_likelihood"),
    "surfaces": SURFACE_COLUMNS,
    "spectrum": ("utterance", "time_s", "hz", "power_db"),
}
# The columns that only some methods or releases fill, with what they otherwise hold.
_UNFILLED: Mapping[str, Mapping[str, float]] = {
    "results": {"oracle": False, "repeats": 1, "wer_sd": math.nan},
    "draws": {"repeat": 1},
    "hypotheses": {"repeat": 1},
    "speakers": {"repeats": 1},
    "warps": {"evaluations": math.nan, "repeat": 1},
    "surfaces": dict.fromkeys(["step", "log_likelihood", "wer"], math.nan),
}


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
    surfaces: pd.DataFrame = field(default_factory=pd.DataFrame)  # with a column for each parameter
    spectrum: pd.DataFrame = field(default_factory=pd.DataFrame)  # of one frame, for an experiment's figures
    notes: tuple[str, ...]  # assumptions and warnings
    facts: Mapping[str, str]  # the set-up, by label
    marks: tuple[str, ...]  # sentences that stand under every table
    paper: Paper | None = None  # the tables that the run rebuilds
    voices: VoiceRecord | None = None
    baseline: str = BASELINE  # the method that the results' p-values are against
    command: tuple[str, ...] = ()  # the words of one that repeats the run; release 0.1.0 recorded none

    def __post_init__(self) -> None:
        for name, columns in _COLUMNS.items():
            table = getattr(self, name)
            unfilled = {column: value for column, value in _UNFILLED.get(name, {}).items() if column not in table}
            object.__setattr__(self, name, conformed(table.assign(**unfilled), columns))


def once_a_record(derive: Callable[[RunRecord], Derived]) -> Callable[[RunRecord], Derived]:
    """For what many tables and figures ask for. Callers share the result, and must not change it."""
    known: WeakKeyDictionary[RunRecord, Derived] = WeakKeyDictionary()

    @wraps(derive)
    def remembered(record: RunRecord) -> Derived:
        if record not in known:
            known[record] = derive(record)
        return known[record]

    return remembered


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
    voices: bool
    baseline: str = BASELINE
    command: tuple[str, ...] = ()


def write_run(record: RunRecord, folder: Path) -> None:
    """Write a CSV file for each table, the voices' files, and run.json."""
    folder.mkdir(parents=True, exist_ok=True)
    corpus, synthetic = record.corpus, record.synthetic
    for name in _COLUMNS:
        write_table(getattr(record, name), folder / f"{name}.csv", corpus=corpus, synthetic=synthetic)
    if record.voices:
        write_voices(record.voices, folder, corpus=corpus, synthetic=synthetic)
    description = _Description(
        format_version=FORMAT_VERSION,
        corpus=corpus,
        synthetic=synthetic,
        notes=record.notes,
        facts=dict(record.facts),
        marks=record.marks,
        paper=record.paper,
        voices=record.voices is not None,
        baseline=record.baseline,
        command=record.command,
    )
    text = json.dumps(description.model_dump(), indent=2, ensure_ascii=False)
    (folder / RUN_FILE).write_text(text + "\n", encoding="utf-8", newline="\n")


def read_run(folder: Path) -> RunRecord:
    """The record that `write_run` stored."""
    fields = dict(_read_description(folder / RUN_FILE))
    del fields["format_version"]
    fields["voices"] = read_voices(folder) if fields["voices"] else None
    fields |= {name: read_table(folder / f"{name}.csv", columns) for name, columns in _COLUMNS.items()}
    return RunRecord(**fields)


def _read_description(path: Path) -> _Description:
    with reading(path):
        content = path.read_bytes()
        version = _Versioned.model_validate_json(content).format_version
        if version != FORMAT_VERSION:
            raise InputError(
                f"{path}: the format version is {version}, and this release reads {FORMAT_VERSION}. "
                "Upgrade asrnorm, or run it again."
            )
        return _Description.model_validate_json(content)

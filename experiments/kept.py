"""What results/ keeps of a run, and reading it back."""

import shlex
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from asrnorm.evaluate.columns import KEY_COLUMNS
from asrnorm.evaluate.comparisons import Errors
from asrnorm.evaluate.summary import with_errors
from asrnorm.report.record import read_run

ROOT = Path(__file__).parents[1]
RESULTS, WORK = ROOT / "results", ROOT / "runs" / "results"
_WORDS = "(words)"  # in place of a method: the row of each speaker's words
_INDEX = [*KEY_COLUMNS, "repeat"]
_MOST_SPEAKERS = 100


def keep(run: Path, arguments: Sequence[str], folder: Path) -> None:
    """The tables under their command, results.csv, and each training's errors by speaker in errors.csv."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    tables = (run / "tables.md").read_text(encoding="utf-8")
    (folder / "tables.md").write_text(f"    asrnorm {shlex.join(arguments)}\n\n{tables}", encoding="utf-8")
    shutil.copy(run / "results.csv", folder)
    record, keys = read_run(run), list(KEY_COLUMNS)
    scored = with_errors(record.hypotheses)
    if scored["speaker"].nunique() > _MOST_SPEAKERS or scored["draw"].nunique() > 1:
        return
    errors, words = (scored.pivot_table(name, _INDEX, "speaker", "sum", sort=False) for name in ("errors", "words"))
    errors.loc[(_WORDS, *[""] * (len(keys) - 1), 0)] = words.max()
    warps = record.warps
    by_formula = (warps["rule"] == "formula").groupby([warps[key] for key in _INDEX]).mean().round(3)
    errors = errors.astype("Int64")
    errors.insert(0, "by_formula", by_formula.reindex(errors.index).fillna(0) if len(by_formula) else 0)
    errors.to_csv(folder / "errors.csv", lineterminator="\n")


@dataclass(frozen=True, eq=False)
class Row:
    """One method under one condition."""

    errors: pd.DataFrame  # trainings by speakers
    words: "pd.Series[int]"
    by_formula: float  # the share of all the run's warps whose Sg2 came from F3

    @classmethod
    def read(cls, folder: Path, method: str, **conditions: str) -> "Row":
        table = pd.read_csv(folder / "errors.csv", dtype=dict.fromkeys(KEY_COLUMNS, str))
        wanted = pd.Series({"method": method, **conditions})
        own = table[(table[wanted.index] == wanted).all(axis=1)].set_index("repeat").sort_index()
        if own.empty or not own.index.is_unique:
            raise ValueError(f"{folder.name} has no single row for {wanted.to_dict()}")
        speakers = table.columns[len(_INDEX) + 1 :]
        errors = own[speakers].dropna(axis=1).astype(int)
        words = table.loc[table["method"] == _WORDS, errors.columns].iloc[0].astype(int)
        return cls(errors, words, own["by_formula"].mean())

    @classmethod
    def pooled(cls, rows: Sequence["Row"]) -> "Row":
        """Several conditions as one. A speaker's conditions stay together, since they are the same speech."""
        errors, words = sum(row.errors for row in rows), sum(row.words for row in rows)
        return cls(errors, words, sum(row.by_formula for row in rows) / len(rows))

    @property
    def wer(self) -> float:
        return 100 * self.errors.to_numpy().sum() / len(self.errors) / self.words.sum()

    def of(self, speakers: Sequence[str]) -> "Row":
        return Row(self.errors[speakers], self.words[speakers], self.by_formula)

    def for_test(self) -> Errors:
        speakers = frozenset((name, "") for name in self.words.index)
        return Errors(self.errors.to_numpy(), self.words.to_numpy(float), 1, "speaker", speakers)


def write(folder: Path, *parts: str) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "tables.md").write_text("\n".join(parts), encoding="utf-8")
    print("\n".join(parts))

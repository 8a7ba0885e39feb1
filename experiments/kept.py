"""What results/ keeps of a run, and comparisons between its rows."""

import shlex
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from asrnorm.evaluate.columns import KEY_COLUMNS
from asrnorm.evaluate.statistics import bootstrap_interval, paired_p_value
from asrnorm.report.record import read_run

RESULTS = Path(__file__).parents[1] / "results"
_WORDS = "(words)"  # in place of a method: the row of each speaker's words
_MOST_SPEAKERS = 100


def keep(run: Path, arguments: Sequence[str], folder: Path) -> None:
    """The tables under their command, results.csv, and for one training each speaker's errors in errors.csv."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    shutil.copy(run / "results.csv", folder)
    tables = (run / "tables.md").read_text(encoding="utf-8")
    (folder / "tables.md").write_text(f"    asrnorm {shlex.join(arguments)}\n\n{tables}", encoding="utf-8")
    record, keys = read_run(run), list(KEY_COLUMNS)
    speakers = record.speakers
    if speakers["speaker"].nunique() > _MOST_SPEAKERS or speakers["repeats"].max() > 1:
        return
    errors = speakers.pivot_table("errors", keys, "speaker", sort=False).astype("Int64")
    errors.loc[(_WORDS, *[""] * (len(keys) - 1))] = (
        (speakers["words"] // speakers["draws"]).groupby(speakers["speaker"]).max()
    )
    by_formula = (record.warps["rule"] == "formula").groupby([record.warps[key] for key in keys]).mean().round(3)
    errors.insert(0, "by_formula", by_formula.reindex(errors.index).fillna(0) if len(by_formula) else 0)
    errors.to_csv(folder / "errors.csv", lineterminator="\n")


@dataclass(frozen=True, eq=False)
class Row:
    """One method under one condition, speaker by speaker."""

    errors: "pd.Series[int]"  # summed over the draws
    words: "pd.Series[int]"
    draws: int
    by_formula: float  # the share of warps whose Sg2 was not detected

    @classmethod
    def read(cls, folder: Path, method: str, **conditions: str) -> "Row":
        table, results = (
            pd.read_csv(folder / name, dtype=dict.fromkeys(KEY_COLUMNS, str)) for name in ("errors.csv", "results.csv")
        )

        def only(rows: pd.DataFrame, **wanted: str) -> "pd.Series":
            (index,) = rows.index[(rows[list(wanted)] == pd.Series(wanted)).all(axis=1)]
            return rows.loc[index]

        own, speakers = only(table, method=method, **conditions), table.columns[len(KEY_COLUMNS) + 1 :]
        errors, words = (each[speakers].dropna().astype(int) for each in (own, only(table, method=_WORDS)))
        return cls(errors, words[errors.index], only(results, method=method, **conditions)["draws"], own["by_formula"])

    @property
    def wer(self) -> float:
        return 100 * self.errors.sum() / self.words.sum() / self.draws

    def of(self, speakers: Sequence[str]) -> "Row":
        return Row(self.errors[speakers], self.words[speakers], self.draws, self.by_formula)

    def p_value(self, other: "Row") -> float:
        return paired_p_value(self._excess(other))

    def difference_interval(self, other: "Row") -> tuple[float, float]:
        return bootstrap_interval(self._excess(other), self.words.to_numpy() * self.draws * other.draws, seed=0)

    def _excess(self, other: "Row") -> np.ndarray:
        return (self.errors * other.draws - other.errors[self.errors.index] * self.draws).to_numpy()


def write(folder: Path, *parts: str) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "tables.md").write_text("\n".join(parts), encoding="utf-8")
    print("\n".join(parts))

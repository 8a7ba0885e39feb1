"""Every pair of methods: the rows of comparisons.csv, their table, and what other tables say of their sharpness."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from asrnorm.evaluate.columns import BASELINE, CONDITION_COLUMNS, KEY_COLUMNS
from asrnorm.evaluate.comparisons import Errors, compare, holm, same_condition
from asrnorm.evaluate.summary import with_errors
from asrnorm.report.record import RunRecord, once_a_record

_FIGURES = ("difference", "ci_low", "ci_high", "p_value", "p_uncorrected", "detectable", "repeats")


@dataclass(frozen=True, eq=False)
class Entry:
    """A row of some run's results."""

    key: dict[str, str]
    errors: Errors
    place: int  # among the rows of the table
    is_baseline: bool
    run: str = ""


def entries(record: RunRecord, *, run: str = "", first_place: int = 0) -> list[Entry]:
    """Those that have a word error rate."""
    scored = dict(iter(with_errors(record.hypotheses).groupby(list(KEY_COLUMNS))))
    return [
        Entry(key, Errors.of(scored[tuple(key.values())]), place, key["method"] == record.baseline, run)
        for place, row in enumerate(record.results.to_dict("records"), first_place)
        if np.isfinite(row["wer"]) and tuple((key := {name: row[name] for name in KEY_COLUMNS}).values()) in scored
    ]


@once_a_record
def comparisons(record: RunRecord) -> pd.DataFrame:
    return compare_all(entries(record))


def compare_all(every: Sequence[Entry]) -> pd.DataFrame:
    """Each pair under one condition, and each method against itself in another run, if they share their utterances.

    The rival is the baseline, or else the earlier row. `place` and `rival_place` are the rows'.
    """
    rows = []
    for rival, ours in combinations(every, 2):
        itself = ours.run != rival.run and ours.key["method"] == rival.key["method"]
        if not ((itself or same_condition(ours.key, rival.key)) and ours.errors.pairs_with(rival.errors)):
            continue
        if ours.is_baseline and not rival.is_baseline:
            ours, rival = rival, ours
        condition = (rival if ours.key["method"] == BASELINE and ours.run == rival.run else ours).key
        row = {"method": ours.key["method"], "rival": rival.key["method"]} | {
            c: condition[c] for c in CONDITION_COLUMNS
        }
        figures = compare(ours.errors, rival.errors) | {"repeats": min(len(e.errors.counts) for e in (ours, rival))}
        rows.append({**row, **figures, "place": ours.place, "rival_place": rival.place})
    table = pd.DataFrame(rows, columns=["method", "rival", *CONDITION_COLUMNS, *_FIGURES, "place", "rival_place"])
    return table.assign(p_uncorrected=table["p_value"], p_value=holm(list(table["p_value"])))


def sharpness_notes(pairs: pd.DataFrame) -> list[str]:
    """What the comparisons among a table's rows could show, and what they leave out."""
    if pairs.empty:
        return []
    sizes = pairs["detectable"].dropna()
    sizes = sizes[sizes > 0]  # two systems with the same errors say nothing of that
    notes = []
    if len(sizes) and np.isinf(sizes).all():
        notes.append("With so few speakers, no difference of any size could be detected.")
    elif len(sizes := sizes[np.isfinite(sizes)]):
        low, high = f"{sizes.min():.1f}", f"{sizes.max():.1f}"
        notes.append(
            f"The smallest true difference that would be detected four times in five, at an uncorrected p < 0.05, is "
            f"{sizes.median():.1f} points{f' for the median pair (from {low} to {high})' if low != high else ''}."
        )
    if (pairs["repeats"] == 1).any():
        notes.append(
            "One training: the chance in training is not in the p-values or the intervals, and between separately "
            "trained models it can pass for a difference. repeats=5 covers it."
        )
    return notes

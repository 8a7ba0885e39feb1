"""A run's tables as plain text cells, ready for any markup."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from asrnorm.evaluate.columns import BASELINE
from asrnorm.report.labels import (
    SUPERVISED_SIGN,
    by_system,
    corpus_label,
    counted,
    shared_conditions,
    speaker_groups,
    systems,
)
from asrnorm.report.record import RunRecord

BLANK = "–"
FEW_UNITS = 10  # below this a percentile bootstrap is clearly too narrow


@dataclass(frozen=True)
class Table:
    """The first column names the row, and the others hold figures."""

    title: str
    columns: Mapping[str, Sequence[str]]  # the cells, by heading
    footnotes: tuple[str, ...]

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*self.columns.values(), strict=True))


def main_tables(record: RunRecord) -> list[Table]:
    """The tables that have a row for each method and condition."""
    groups = speaker_groups(record)
    return [wer_table(record), *([_group_table(record, groups)] if groups else []), _warp_table(record)]


def wer_table(record: RunRecord) -> Table:
    results = record.results
    columns = {
        "Method": [system.label for system in systems(record)],
        "WER %": _cells(results["wer"], ".1f"),
        "95% interval": [
            _span(*ends, ".1f") for ends in zip(results["ci_low"], results["ci_high"], strict=True)
        ],
        "Sub": _cells(results["substitutions"]),
        "Del": _cells(results["deletions"]),
        "Ins": _cells(results["insertions"]),
        "Words": _cells(results["words"]),
    }
    if results["p_value"].notna().any():
        columns["p"] = ["<0.001" if p < 0.001 else _cell(p, ".3f") for p in results["p_value"]]
    return _table(record, "Word error rate", columns, _statistics_notes(results))


def speaker_table(record: RunRecord) -> Table:
    speakers = record.speakers.drop_duplicates("speaker")
    columns = {"Speaker": list(speakers["speaker"])}
    for heading, cells in {
        "Group": list(speakers["group"].replace("", BLANK)),
        "Gender": list(speakers["gender"].replace("", BLANK)),
        "Age": _cells(speakers["age"], "g"),
        "Words": _cells(speakers["words"]),
    }.items():
        if set(cells) != {BLANK}:
            columns[heading] = cells
    for system, rows in by_system(record, record.speakers):
        columns[system.label] = _cells(rows.set_index("speaker")["wer"].reindex(speakers["speaker"]), ".1f")
    return _table(record, "WER % of each speaker", columns)


def alerts(record: RunRecord) -> list[str]:
    """A sentence for each system whose search or decoding fell short somewhere."""
    sentences = []
    for system, row in zip(systems(record), record.results.to_dict("records"), strict=True):
        warps = counted(_cell(row["estimates"]), "warp")
        troubles = {
            "on_edge": f"{_cell(row['on_edge'])} of {warps} on the grid's edge",
            "no_estimate": f"{_cell(row['no_estimate'])} left unwarped for want of an estimate",
            "undecoded": f"{counted(_cell(row['undecoded']), 'utterance')} undecoded, counted as errors",
        }
        if found := [text for column, text in troubles.items() if row[column] > 0]:
            sentences.append(f"{system.label}: {'; '.join(found)}.")
    return sentences


def _group_table(record: RunRecord, groups: Mapping[str, str]) -> Table:
    parts = by_system(record, record.speakers.assign(group=record.speakers["speaker"].map(groups)))
    sums = [rows.groupby("group")[["errors", "words"]].sum() for _, rows in parts]
    rates = [100 * part["errors"] / part["words"] for part in sums]
    columns = {"Method": [system.label for system, _ in parts]}
    for group, size in sorted(Counter(groups.values()).items()):
        columns[f"{group} ({size})"] = _cells((rate.get(group, math.nan) for rate in rates), ".1f")
    return _table(record, "WER % by group", columns, ["In brackets: the number of speakers."])


def _warp_table(record: RunRecord) -> Table:
    results = record.results
    alphas = [rows["alpha"] for _, rows in by_system(record, record.warps)]
    columns = {
        "Method": [system.label for system in systems(record)],
        "Median α": _cells((alpha.median() if alpha.count() else math.nan for alpha in alphas), ".3g"),
        "Range of α": [_span(alpha.min(), alpha.max(), ".3g") for alpha in alphas],
        "Warps": _cells(results["estimates"]),
        "On edge": _cells(results["on_edge"]),
        "No estimate": _cells(results["no_estimate"]),
        "Undecoded": _cells(results["undecoded"]),
        "LM weight": list(results["lm_weight"]),
        "Penalty": list(results["word_penalty"]),
    }
    explanation = (
        "α is in the unit of the method's warp family. On edge: warps at an end of the grid. "
        "No estimate: left unwarped. Undecoded: utterances with no path, counted as errors."
    )
    return _table(record, "Warps and decoding", columns, [explanation])


def _table(
    record: RunRecord, subject: str, columns: Mapping[str, Sequence[str]], explanations: Sequence[str] = ()
) -> Table:
    """Every table is made here, so none can lack the run's marks."""
    footnotes = list(explanations)
    if record.results["supervised"].any():
        footnotes.append(f"{SUPERVISED_SIGN} Has seen the answers: it used the test transcripts.")
    if record.synthetic:
        footnotes.append("Synthetic speech: these figures do not measure real voices.")
    title = ", ".join([f"{subject}: {corpus_label(record)}", *shared_conditions(record)])
    return Table(title, columns, (*footnotes, *record.marks))


def _statistics_notes(results: pd.DataFrame) -> list[str]:
    tested = results["p_value"].notna().any()
    notes = []
    for unit, units in dict.fromkeys(zip(results["unit"], results["units"], strict=True)):
        if units == 1:
            notes.append("A single utterance gives no interval.")
            continue
        notes.append(f"Interval: bootstrap over {units} {unit}s.")
        if unit == "utterance":
            notes.append("There is only one speaker, so nothing here extends to others.")
        if units < FEW_UNITS:
            notes.append(f"With so few {unit}s the interval is too narrow.")
        if tested and (smallest_p := 2 * 0.5**units) > 0.05:
            notes.append(f"With {units} {unit}s, p cannot fall below {smallest_p:g}.")
    if tested:
        notes.append(f"p: two-sided paired sign-flip test against {BASELINE}.")
    return [" ".join(notes)]


def _cell(value: float, style: str = ".0f") -> str:
    return format(value, style) if math.isfinite(value) else BLANK


def _cells(values: Iterable[float], style: str = ".0f") -> list[str]:
    return [_cell(value, style) for value in values]


def _span(low: float, high: float, style: str) -> str:
    return BLANK if math.isnan(low) else f"{low:{style}} to {high:{style}}"

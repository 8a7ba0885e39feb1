"""The tables that any run has: a row for each system, or for each speaker."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

import pandas as pd

from asrnorm.evaluate.columns import BASELINE, KEY_COLUMNS
from asrnorm.evaluate.statistics import SIGNIFICANCE, smallest_p_value
from asrnorm.report.alerts import NO_RULE, RULES, rule_shares
from asrnorm.report.cells import BLANK, Table, cell, cells, intervals, per_draw, run_footnotes, span
from asrnorm.report.labels import PARTIAL_SIGN, by_system, setting_label, speaker_groups, systems
from asrnorm.report.rate import with_rate_named
from asrnorm.report.record import RunRecord
from asrnorm.wording import listed

FEW_UNITS = 10  # below this a percentile bootstrap is clearly too narrow


def main_tables(record: RunRecord) -> list[Table]:
    """The tables that have a row for each method and condition."""
    tables = [wer_table(record), _group_table(record), _warp_table(record), _rule_table(record)]
    return [table for table in tables if table]


def wer_table(record: RunRecord) -> Table:
    results = record.results
    columns = {
        "Method": [system.label for system in systems(record)],
        "WER %": cells(results["wer"], ".1f"),
        "95% interval": intervals(results),
        "Sub": per_draw(results, "substitutions"),
        "Del": per_draw(results, "deletions"),
        "Ins": per_draw(results, "insertions"),
        "Words": per_draw(results, "words"),
    }
    if results["p_value"].notna().any():
        columns["p"] = ["<0.001" if p < 0.001 else cell(p, ".3f") for p in results["p_value"]]
    return _table(record, "Word error rate", columns, _statistics_notes(results, [s.partial for s in systems(record)]))


def speaker_table(record: RunRecord) -> Table:
    speakers = record.speakers.drop_duplicates("speaker")
    columns = {"Speaker": list(speakers["speaker"])}
    for heading, texts in {
        "Group": list(speakers["group"].replace("", BLANK)),
        "Gender": list(speakers["gender"].replace("", BLANK)),
        "Age": cells(speakers["age"], "g"),
        "Words": per_draw(speakers, "words"),
    }.items():
        if set(texts) != {BLANK}:
            columns[heading] = texts
    for system, rows in by_system(record, record.speakers):
        columns[system.label] = cells(rows.set_index("speaker")["wer"].reindex(speakers["speaker"]), ".1f")
    return _table(record, "WER % of each speaker", columns)


def _group_table(record: RunRecord) -> Table | None:
    if not (groups := speaker_groups(record)):
        return None
    parts = by_system(record, record.speakers.assign(group=record.speakers["speaker"].map(groups)))
    sums = [rows.groupby("group")[["errors", "words"]].sum() for _, rows in parts]
    rates = [100 * part["errors"] / part["words"] for part in sums]
    columns = {"Method": [system.label for system, _ in parts]}
    for group, size in sorted(Counter(groups.values()).items()):
        columns[f"{group} ({size})"] = cells((rate.get(group, math.nan) for rate in rates), ".1f")
    return _table(record, "WER % by group", columns, ["In brackets: the number of speakers."])


def _warp_table(record: RunRecord) -> Table:
    results = record.results
    alphas = [rows["alpha"] for _, rows in by_system(record, record.warps)]
    columns = {
        "Method": [system.label for system in systems(record)],
        "Median α": cells((alpha.median() if alpha.count() else math.nan for alpha in alphas), ".3g"),
        "Range of α": [span(alpha.min(), alpha.max(), ".3g") for alpha in alphas],
        "Warps": per_draw(results, "estimates"),
        "On edge": per_draw(results, "on_edge"),
        "No estimate": per_draw(results, "no_estimate"),
        "Undecoded": per_draw(results, "undecoded"),
        "LM weight": list(results["lm_weight"]),
        "Penalty": list(results["word_penalty"]),
    }
    explanation = (
        "α is in the unit of the method's warp family; one without an α gives its factor at 1,500 Hz. "
        "On edge: warps at an end of the grid. "
        "No estimate: left unwarped. Undecoded: utterances with no path, counted as errors."
    )
    return _table(record, "Warps and decoding", columns, [explanation])


def _rule_table(record: RunRecord) -> Table | None:
    shares = {system.label: rule_shares(rows) for system, rows in by_system(record, record.warps)}
    if not (shares := {label: found for label, found in shares.items() if found}):
        return None
    columns = {"Method": list(shares)}
    for rule in (*RULES, NO_RULE):
        # The detector's three rules always show, since a zero among them is news.
        if rule in RULES[:3] or any(rule in found for found in shares.values()):
            columns[rule.capitalize()] = cells((found.get(rule, 0) for found in shares.values()), ".1f")
    explanation = (
        "Jump, dip: Sg2 was detected, at a jump of F2 or a dip in its energy. Formula: nothing was detected, "
        "and Sg2 follows from F3. Regression: predicted from an adult's formants. Given: by the user."
    )
    return _table(record, "% of warps by the rule that gave Sg2", columns, [explanation])


def _table(
    record: RunRecord, subject: str, columns: Mapping[str, Sequence[str]], explanations: Sequence[str] = ()
) -> Table:
    title = f"{subject}: {setting_label(record, record.results)}"
    table = Table(title, columns, (*explanations, *_partial_notes(record), *run_footnotes(record)))
    return with_rate_named(table, record.results)


def _partial_notes(record: RunRecord) -> list[str]:
    keys = [system.key for system in systems(record) if system.partial]
    if not keys:
        return []
    rows = record.speakers[record.speakers.set_index(list(KEY_COLUMNS)).index.isin(keys)]
    return [
        f"{PARTIAL_SIGN} Scored on the chosen speakers only ({listed(rows['speaker'].unique())}), "
        "so neither comparable with the unmarked rows nor tested against them."
    ]


def _statistics_notes(results: pd.DataFrame, partial: Sequence[bool]) -> list[str]:
    tested = results["p_value"].notna().any()
    notes = []
    for few, unit, units in sorted(set(zip(partial, results["unit"], results["units"], strict=True))):
        if units == 1:
            notes.append("A single utterance gives no interval.")
            continue
        notes.append(f"Interval{f' of {PARTIAL_SIGN}' * few}: bootstrap over {units} {unit}s.")
        if unit == "utterance":
            notes.append("There is only one speaker, so nothing here extends to others.")
        if units < FEW_UNITS:
            notes.append(f"With so few {unit}s the interval is too narrow.")
        if tested and not few and (smallest_p := smallest_p_value(units)) > SIGNIFICANCE:
            notes.append(f"With {units} {unit}s, p cannot fall below {smallest_p:g}.")
    if tested:
        notes.append(f"p: two-sided paired sign-flip test against {BASELINE}.")
    return [" ".join(notes)]

"""The tables that any run has: a row for each system, or for each speaker."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

import pandas as pd

from asrnorm.evaluate.columns import KEY_COLUMNS
from asrnorm.evaluate.statistics import SIGNIFICANCE, smallest_p_value
from asrnorm.report.alerts import NO_RULE, RULES, rule_shares
from asrnorm.report.cells import BLANK, Table, cells, intervals, p_cell, per_draw, run_footnotes, span
from asrnorm.report.labels import PARTIAL_SIGN, by_system, setting_label, speaker_groups, systems
from asrnorm.report.pairs import comparisons
from asrnorm.report.rate import with_rate_named
from asrnorm.report.record import RunRecord
from asrnorm.wording import listed

FEW_UNITS = 10  # below this a percentile bootstrap is clearly too narrow
_MAX_PAIRS = 450  # all of 30 methods


def main_tables(record: RunRecord) -> list[Table]:
    """The tables that have a row for each method and condition."""
    tables = [wer_table(record), _pair_table(record), _group_table(record), _warp_table(record), _rule_table(record)]
    return [table for table in tables if table]


def wer_table(record: RunRecord, *, compares: bool = True) -> Table:
    results = record.results
    columns = {
        "Method": [system.label for system in systems(record)],
        "WER %": cells(results["wer"], ".1f"),
        **({"SD": cells(results["wer_sd"], ".1f")} if results["repeats"].max() > 1 else {}),
        "95% interval": intervals(results),
        "Sub": per_draw(results, "substitutions"),
        "Del": per_draw(results, "deletions"),
        "Ins": per_draw(results, "insertions"),
        "Words": per_draw(results, "words"),
    }
    if results["p_value"].notna().any():
        columns["p"] = list(map(p_cell, results["p_value"]))
    return run_table(record, "Word error rate", columns, _statistics_notes(record), compares=compares)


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
    return run_table(record, "WER % of each speaker", columns)


def pair_columns(pairs: pd.DataFrame, labels: Sequence[str]) -> tuple[dict[str, list[str]], list[str]]:
    """The comparisons of some rows, which have these labels, and the footnotes."""
    correction = f"Its interval is not corrected. p is corrected by Holm's method for all {len(pairs):,} pairs."
    notes = [
        "Difference: the first's error rate less the second's, in points. "
        + (correction if len(pairs) > 1 else "A single pair needs no correction.")
    ]
    if len(pairs) > _MAX_PAIRS:
        notes.append(f"These are the {_MAX_PAIRS} with the earliest rivals. comparisons.csv has all.")
    shown = pairs.sort_values(["rival_place", "place"]).head(_MAX_PAIRS)
    columns = {
        "Pair": [f"{labels[a]} against {labels[b]}" for a, b in zip(shown["place"], shown["rival_place"], strict=True)],
        "Difference": cells(shown["difference"], "+.1f"),
        "95% interval": [span(*ends, "+.1f") for ends in zip(shown["ci_low"], shown["ci_high"], strict=True)],
        "Corrected p": list(map(p_cell, shown["p_value"])),
    }
    return columns, notes


def _pair_table(record: RunRecord) -> Table | None:
    if (pairs := comparisons(record)).empty:
        return None
    return run_table(
        record, "Every pair of methods", *pair_columns(pairs, [system.label for system in systems(record)])
    )


def _group_table(record: RunRecord) -> Table | None:
    if not (groups := speaker_groups(record)):
        return None
    parts = by_system(record, record.speakers.assign(group=record.speakers["speaker"].map(groups)))
    # A speaker who has words and no rate is one whom the method cannot serve.
    sums = [
        rows[rows["wer"].notna() | (rows["words"] == 0)].groupby("group")[["errors", "words"]].sum()
        for _, rows in parts
    ]
    rates = [100 * part["errors"] / part["words"] for part in sums]
    columns = {"Method": [system.label for system, _ in parts]}
    for group, size in sorted(Counter(groups.values()).items()):
        columns[f"{group} ({size})"] = cells((rate.get(group, math.nan) for rate in rates), ".1f")
    return run_table(record, "WER % by group", columns, ["In brackets: the number of speakers."])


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
    return run_table(record, "Warps and decoding", columns, [explanation], compares=False)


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
    return run_table(record, "% of warps by the rule that gave Sg2", columns, [explanation], compares=False)


def run_table(
    record: RunRecord,
    subject: str,
    columns: Mapping[str, Sequence[str]],
    explanations: Sequence[str] = (),
    *,
    compares: bool = True,
) -> Table:
    title = f"{subject}: {setting_label(record, record.results)}"
    footnotes = (*explanations, *_partial_notes(record), *run_footnotes(record, compares=compares))
    return with_rate_named(Table(title, columns, footnotes), record.results)


def _partial_notes(record: RunRecord) -> list[str]:
    keys = [system.key for system in systems(record) if system.partial]
    if not keys:
        return []
    rows = record.speakers[record.speakers.set_index(list(KEY_COLUMNS)).index.isin(keys)]
    return [
        f"{PARTIAL_SIGN} Scored on the chosen speakers only ({listed(rows['speaker'].unique())}), "
        "so neither comparable with the unmarked rows nor tested against them."
    ]


def _statistics_notes(record: RunRecord) -> list[str]:
    results, partial = record.results, [system.partial for system in systems(record)]
    repeats = results["repeats"].max()
    tested = results["p_value"].notna().any()
    notes = []
    for few, unit, units in sorted(set(zip(partial, results["unit"], results["units"], strict=True))):
        if units == 1:
            notes.append("A single utterance gives no interval.")
            continue
        over = f"bootstrap over {units} {unit}s" if repeats == 1 else f"over {units} {unit}s and {repeats} trainings"
        notes.append(f"Interval{f' of {PARTIAL_SIGN}' * few}: {over}.")
        if unit == "utterance":
            notes.append("There is only one speaker, so nothing here extends to others.")
        if units < FEW_UNITS and repeats == 1:
            notes.append(f"With so few {unit}s the interval is too narrow.")
        if tested and not few and (smallest_p := smallest_p_value(units)) > SIGNIFICANCE:
            notes.append(f"With {units} {unit}s, p cannot fall below {smallest_p:g}.")
    if tested:
        test = "paired sign-flip test" if repeats == 1 else "paired test over speakers and trainings,"
        notes.append(f"p: two-sided {test} against {record.baseline}, not corrected for the number of methods.")
    if repeats > 1:
        notes.append("SD: the standard deviation of the trainings' rates.")
    return [" ".join(notes)]

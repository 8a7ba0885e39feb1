"""A run's results in the shape of a paper's tables, each row above the one that was published."""

from collections.abc import Sequence

import pandas as pd

from asrnorm.corpus.wording import counted
from asrnorm.evaluate.columns import BASELINE, BASELINE_COLUMNS, CONDITION_COLUMNS
from asrnorm.evaluate.statistics import SIGNIFICANCE, smallest_p_value
from asrnorm.evaluate.summary import compare, with_errors
from asrnorm.report.cells import BLANK, Table, cell, run_footnotes
from asrnorm.report.labels import corpus_label, method_label, shared_conditions
from asrnorm.report.paper import Column, Paper, PaperTable
from asrnorm.report.record import RunRecord

LOWER, HIGHER = "↓", "↑"

_Cells = dict[tuple[str, Column], pd.DataFrame]  # the scored utterances of each method and column


def paper_tables(record: RunRecord) -> list[Table]:
    """Those of the paper's tables in which the run has a cell."""
    if record.paper is None:
        return []
    scored = with_errors(record.hypotheses)
    filled = [(table, _cells(record.paper, table, scored)) for table in record.paper.tables]
    return [_table(record, record.paper, table, found) for table, found in filled if found]


def _cells(paper: Paper, table: PaperTable, scored: pd.DataFrame) -> _Cells:
    worst_first = _worst_first(_rows(scored, BASELINE, table.columns[0]))
    ran = list(scored["method"].unique())
    found = {}
    for method in dict.fromkeys([BASELINE, *table.published, *ran]):
        for column in paper.columns_of(method, table):
            rows = _rows(scored, method, column)
            if column.worst:
                rows = rows[rows["speaker"].isin(worst_first[: column.worst])]
            if len(rows):
                found[method, column] = rows
    return found


def _rows(table: pd.DataFrame, method: str, column: Column) -> pd.DataFrame:
    rows = table[table["method"] == method]
    for name in BASELINE_COLUMNS if method == BASELINE else CONDITION_COLUMNS:
        rows = rows[rows[name] == column.conditions[name]]
    return rows


def _worst_first(scored: pd.DataFrame) -> list[str]:
    """The speakers who have a WER, in falling order of it. Ties go by name."""
    sums = scored.groupby("speaker")[["errors", "words"]].sum().query("words > 0")
    return list((-sums["errors"] / sums["words"]).sort_values(kind="stable").index)


def _table(record: RunRecord, paper: Paper, table: PaperTable, found: _Cells) -> Table:
    style = _style(table)
    supervised = record.results.groupby("method")["supervised"].any()
    rows, published = [], set()
    for method in dict.fromkeys(method for method, _ in found):
        ours = [_our_cell(found, method, column, table.against, style) for column in table.columns]
        rows.append([method_label(method, supervised=bool(supervised[method])), *ours])
        if method in table.published:
            published.add(len(rows))
            theirs = [BLANK if wer is None else cell(wer, style) for wer in table.published[method]]
            rows.append([f"published, {paper.corpus}", *theirs])

    headings = ["Method", *(column.heading for column in table.columns)]
    results = pd.concat(_rows(record.results, method, column) for method, column in found)
    setting = ", ".join([corpus_label(record), *shared_conditions(results)])
    source = (
        f"Rows marked published were not measured here: they are the figures on {paper.corpus} "
        f"from {paper.citation.rstrip('.')}."
    )
    return Table(
        f"{paper.name}, {table.title}. WER % on {setting}",
        dict(zip(headings, zip(*rows, strict=True), strict=True)),
        (source, *_worst_notes(table, found), *_test_notes(table, found), *run_footnotes(record)),
        frozenset(published),
    )


def _style(table: PaperTable) -> str:
    """As many decimals as the paper gives, one or two, so that the digits line up."""
    figures = [wer for row in table.published.values() for wer in row if wer is not None]
    return ".1f" if all(wer == round(wer, 1) for wer in figures) else ".2f"


def _our_cell(found: _Cells, method: str, column: Column, against: str | None, style: str) -> str:
    if (rows := found.get((method, column))) is None:
        return BLANK
    sign = ""
    other = found.get((against, column)) if against else None
    if other is not None and compare(rows, other) < SIGNIFICANCE:
        sign = LOWER if _wer(rows) < _wer(other) else HIGHER
    return sign + cell(_wer(rows), style)


def _wer(scored: pd.DataFrame) -> float:
    return float(100 * scored["errors"].sum() / scored["words"].sum())


def _speakers(found: _Cells, columns: Sequence[Column]) -> list[int]:
    """How many speakers each filled cell of these columns holds."""
    return [rows["speaker"].nunique() for (_, column), rows in found.items() if column in columns]


def _worst_notes(table: PaperTable, found: _Cells) -> list[str]:
    notes = []
    for size in dict.fromkeys(column.worst for column in table.columns if column.worst):
        columns = [column for column in table.columns if column.worst == size]
        headings = "; ".join(column.heading for column in columns)
        held = max(_speakers(found, columns), default=0)
        if not held:
            text = f"empty, since the baseline picks the worst speakers. Add {BASELINE} to the methods."
        elif held < size:
            text = f"meant for the worst {size} speakers, but the test set has only {held}, so all are scored."
        else:
            text = (
                f"only the {counted(size, 'speaker')} with the baseline's highest WER in the first column. "
                "That selection flatters every method against the baseline."
            )
        notes.append(f"{headings}: {text}")
    return notes


def _test_notes(table: PaperTable, found: _Cells) -> list[str]:
    if table.against is None:
        return []
    tested = _speakers(found, [column for method, column in found if method == table.against])
    if not tested:
        return [f"No cell is tested for significance, since {table.against} was not run."]
    note = (
        f"{LOWER} lower, {HIGHER} higher than {table.against} in that column, with p < {SIGNIFICANCE} "
        "in a two-sided paired sign-flip test; not corrected for the number of cells."
    )
    if (fewest := min(tested)) == 1:
        note += " With one speaker the test is over utterances, and does not extend to others."
    elif smallest_p_value(fewest) > SIGNIFICANCE:
        note += f" With {fewest} speakers no difference can reach that."
    return [note]

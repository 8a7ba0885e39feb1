"""A run's results in the shape of a paper's tables, with the figures that were published."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from asrnorm.evaluate.columns import BASELINE, BASELINE_COLUMNS, CONDITION_COLUMNS, KEY_COLUMNS
from asrnorm.evaluate.comparisons import Errors, compare
from asrnorm.evaluate.statistics import SIGNIFICANCE, smallest_p_value
from asrnorm.evaluate.summary import with_errors
from asrnorm.report.cells import BLANK, SUPERVISED_NOTE, Table, cell, run_footnotes
from asrnorm.report.labels import method_label, setting_label
from asrnorm.report.method_tables import error_columns, parameter_columns, time_columns
from asrnorm.report.paper import Column, Paper, PaperTable
from asrnorm.report.rate import with_rate_named
from asrnorm.report.record import RunRecord
from asrnorm.wording import counted

LOWER, HIGHER = "↓", "↑"
_MAX_DECIMALS = 4

_Cells = dict[tuple[str, Column], pd.DataFrame]  # the scored utterances of each method and column


def paper_tables(record: RunRecord) -> list[Table]:
    """Those of the paper's tables in which the run has a cell."""
    if record.paper is None:
        return []
    rated = record.results.dropna(subset="wer")[list(KEY_COLUMNS)]
    scored = with_errors(record.hypotheses.merge(rated))
    scored = scored.astype(dict.fromkeys(KEY_COLUMNS, "category"))  # which is quick to select by
    filled = [(table, _cells(record.paper, table, scored)) for table in record.paper.tables]
    return [each for table, found in filled if found for each in _tables(record, record.paper, table, found)]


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
    wanted = (table["method"] == method).to_numpy()
    for name in BASELINE_COLUMNS if method == BASELINE else CONDITION_COLUMNS:
        wanted = wanted & (table[name] == column.conditions[name]).to_numpy()
    return table[wanted]


def _worst_first(scored: pd.DataFrame) -> list[str]:
    """The speakers who have a WER, in falling order of it. Ties go by name."""
    sums = scored.groupby("speaker")[["errors", "words"]].sum().query("words > 0")
    return list((-sums["errors"] / sums["words"]).sort_values(kind="stable").index)


def _tables(record: RunRecord, paper: Paper, table: PaperTable, found: _Cells) -> list[Table]:
    """Ours, and then the paper's if its columns are others."""
    supervised = record.results.groupby("method")["supervised"].any()
    labels = {method: method_label(method, supervised=bool(supervised[method])) for method, _ in found}
    results = pd.concat(_rows(record.results, method, column) for method, column in found)
    subject = {"errors": "Errors", "parameters": "Warps"}.get(table.shows, "WER %")
    title = f"{paper.name}, {table.title}. {subject} on {setting_label(record, results)}"
    if table.by_speaker:
        ours = _by_speaker(record, paper, table, labels, title)
    else:
        ours = _by_condition(paper, table, found, labels, title)
    if table.shows == "time":
        columns, notes = time_columns({method: _rows(record.results, method, column) for method, column in found})
        ours = replace(ours, columns={**ours.columns, **columns}, footnotes=(*ours.footnotes, *notes))
    note = [table.note] if table.note else []
    ours = replace(ours, footnotes=(*ours.footnotes, *note, *run_footnotes(record, shown=results)))
    ours = with_rate_named(ours, results)
    quoted = {method: label for method, label in labels.items() if method in table.published}
    return [ours, _quoted(paper, table, quoted)] if table.published_headings and quoted else [ours]


def _by_speaker(record: RunRecord, paper: Paper, table: PaperTable, labels: Mapping[str, str], title: str) -> Table:
    chosen = paper.chosen_speakers(list(record.speakers["speaker"]))
    warps, speakers = (
        {method: _rows(rows, method, table.columns[0]) for method in labels} for rows in (record.warps, record.speakers)
    )
    columns, notes = (
        error_columns(speakers, warps, chosen) if table.shows == "errors" else parameter_columns(warps, chosen)
    )
    how = "are the first by name" if isinstance(paper.speakers, int) else "were named in experiment.speakers"
    return Table(title, {"Method": list(labels.values()), **columns}, (f"The chosen speakers {how}.", *notes))


def _quoted(paper: Paper, table: PaperTable, labels: Mapping[str, str]) -> Table:
    """The paper's figures for the methods that were run."""
    columns = {"Method": list(labels.values())}
    for number, heading in enumerate(table.published_headings):
        style = _style([row[number] for row in table.published.values()], fewest=0)
        figures = [table.published[method][number] for method in labels]
        columns[heading] = [BLANK if figure is None else cell(figure, style) for figure in figures]
    notes = [_source(paper, "Tables marked published")]
    if any(label != method for method, label in labels.items()):
        notes.append(SUPERVISED_NOTE)
    title = f"{paper.name}, {table.title}. As published, on {paper.corpus}"
    return Table(title, columns, tuple(notes), frozenset(range(len(labels))))


def _by_condition(paper: Paper, table: PaperTable, found: _Cells, labels: Mapping[str, str], title: str) -> Table:
    style = _style([wer for row in table.published.values() for wer in row], fewest=1)
    rows, published = [], set()
    for method, label in labels.items():
        rows.append([label, *(_our_cell(found, method, column, table.against, style) for column in table.columns)])
        if method in table.published and not table.published_headings:
            published.add(len(rows))
            theirs = [BLANK if wer is None else cell(wer, style) for wer in table.published[method]]
            rows.append([f"published, {paper.corpus}", *theirs])

    headings = ["Method", *(column.heading for column in table.columns)]
    source = [_source(paper, "Rows marked published")] if published else []
    return Table(
        title,
        dict(zip(headings, zip(*rows, strict=True), strict=True)),
        (*source, *_worst_notes(table, found), *_test_notes(table, found)),
        frozenset(published),
    )


def _source(paper: Paper, marked: str) -> str:
    return f"{marked} were not measured here: they are the figures on {paper.corpus} from {paper.citation.rstrip('.')}."


def _style(figures: Sequence[float | None], *, fewest: int) -> str:
    """As many decimals as the paper gives, so that the digits line up."""
    for decimals in range(fewest, _MAX_DECIMALS):
        if all(figure is None or figure == round(figure, decimals) for figure in figures):
            return f".{decimals}f"
    return f".{_MAX_DECIMALS}f"


def _our_cell(found: _Cells, method: str, column: Column, against: str | None, style: str) -> str:
    if (rows := found.get((method, column))) is None:
        return BLANK
    sign = ""
    other = found.get((against, column)) if against else None
    if other is not None and compare(Errors.of(rows), Errors.of(other))["p_value"] < SIGNIFICANCE:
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
        "in a two-sided paired test; not corrected for the number of cells."
    )
    if (fewest := min(tested)) == 1:
        note += " With one speaker the test is over utterances, and does not extend to others."
    elif smallest_p_value(fewest) > SIGNIFICANCE:
        note += f" With {fewest} speakers no difference can reach that."
    return [note]

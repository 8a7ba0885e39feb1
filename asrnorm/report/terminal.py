"""The tables with which a run ends. Text objects keep names literal."""

from collections.abc import Sequence
from dataclasses import replace
from textwrap import fill

import rich.table
from rich import box
from rich.console import Console
from rich.text import Text

from asrnorm.report.alerts import alerts, rule_lines
from asrnorm.report.cells import Table, cells
from asrnorm.report.paper_tables import paper_tables
from asrnorm.report.record import RunRecord
from asrnorm.report.tables import wer_table

_FOLDED_NAME = 14  # letters: a name is folded no narrower for the sake of more columns


def print_table(record: RunRecord, console: Console) -> None:
    """Print the paper's tables or else the word error rates, then their footnotes and what fell short."""
    tables = paper_tables(record) or [_timed(wer_table(record), [record])]
    print_tables(tables, console)
    for line in rule_lines(record.warps):
        console.print(Text(line))
    for alert in alerts(record.results):
        console.print(Text(alert, style="yellow"))


def print_combined(table: Table, records: Sequence[RunRecord], console: Console, *further: Table) -> None:
    """Print the table that has a row for each result of these runs."""
    print_tables([_timed(table, records), *further], console)


def print_tables(tables: Sequence[Table], console: Console) -> None:
    for table in tables:
        console.print(Text(table.title, style="bold"))
        for part in _parts(table, console.width):
            console.print(_grid(part, console.width))
    for footnote in dict.fromkeys(footnote for table in tables for footnote in table.footnotes):
        console.print(Text(footnote, style="dim"))


def _timed(table: Table, records: Sequence[RunRecord]) -> Table:
    seconds = [each for record in records for each in record.results["seconds"]]
    return replace(table, columns={**table.columns, "Seconds": cells(seconds, ".1f")})


def _parts(table: Table, width: int) -> list[Table]:
    """The table, cut between its columns where even wrapped headings would not let it fit."""
    (first, names), *others = table.columns.items()
    room = width - min(max(map(len, (first, *names))), _FOLDED_NAME) - 4
    parts: list[dict[str, Sequence[str]]] = []
    used = 0
    for heading, texts in others:
        needed = max(map(len, (*heading.split(), *texts))) + 2
        if not parts or used + needed > room:
            parts.append({first: names})
            used = 0
        parts[-1][heading] = texts
        used += needed
    return [replace(table, columns=part) for part in parts]


def _grid(table: Table, width: int) -> rich.table.Table:
    """Where the terminal is narrow, headings wrap and then names fold, so that figures stay whole."""
    crowded = sum(max(map(len, (heading, *texts))) + 2 for heading, texts in table.columns.items()) > width
    grid = rich.table.Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    (first, names), *others = table.columns.items()
    share = (width - max(map(len, names)) - 4) // len(others) - 2
    grid.add_column(Text(first), overflow="fold")
    for heading, texts in others:
        if crowded:
            heading = fill(heading, max(share, *map(len, (*heading.split(), *texts))))
        grid.add_column(Text(heading), justify="right", no_wrap=True)
    for number, row in enumerate(table.rows):
        published = number in table.published
        name = Text(("  " if published else "") + row[0])
        grid.add_row(name, *map(Text, row[1:]), style="dim italic" if published else None)
    return grid

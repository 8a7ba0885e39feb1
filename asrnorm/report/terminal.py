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


def print_table(record: RunRecord, console: Console) -> None:
    """Print the paper's tables or else the word error rates, then their footnotes and what fell short."""
    tables = paper_tables(record) or [_timed(wer_table(record), [record])]
    _print(tables, console)
    for line in rule_lines(record.warps):
        console.print(Text(line))
    for alert in alerts(record.results):
        console.print(Text(alert, style="yellow"))


def print_combined(table: Table, records: Sequence[RunRecord], console: Console) -> None:
    """Print the table that has a row for each result of these runs."""
    _print([_timed(table, records)], console)


def _print(tables: Sequence[Table], console: Console) -> None:
    for table in tables:
        console.print(Text(table.title, style="bold"))
        console.print(_grid(table, console.width))
    for footnote in dict.fromkeys(footnote for table in tables for footnote in table.footnotes):
        console.print(Text(footnote, style="dim"))


def _timed(table: Table, records: Sequence[RunRecord]) -> Table:
    seconds = [each for record in records for each in record.results["seconds"]]
    return replace(table, columns={**table.columns, "Seconds": cells(seconds, ".1f")})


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

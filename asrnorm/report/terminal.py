"""The table with which a run ends."""

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from asrnorm.report.record import RunRecord
from asrnorm.report.tables import alerts, wer_table


def print_table(record: RunRecord, console: Console) -> None:
    """Print the word error rates, their footnotes and what fell short. Text objects keep names literal."""
    table = wer_table(record)
    columns = {**table.columns, "Seconds": [f"{seconds:.1f}" for seconds in record.results["seconds"]]}
    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for number, heading in enumerate(columns):
        # Where the terminal is narrow, a method's name folds and its figures stay whole.
        grid.add_column(heading, justify="right" if number else "left", no_wrap=number > 0, overflow="fold")
    for row in zip(*columns.values(), strict=True):
        grid.add_row(*map(Text, row))

    console.print(Text(table.title, style="bold"))
    console.print(grid)
    for footnote in table.footnotes:
        console.print(Text(footnote, style="dim"))
    for alert in alerts(record):
        console.print(Text(alert, style="yellow"))

"""The footnotes of a page's tables, of which those that recur stand only once."""

from collections import Counter
from collections.abc import Iterable
from itertools import groupby

from asrnorm.report.cells import Table


class Footnotes:
    def __init__(self, tables: Iterable[Table]) -> None:
        uses = Counter(note for table in tables for note in dict.fromkeys(table.footnotes))
        self.shared = [note for note, count in uses.items() if count > 1]

    def own(self, table: Table) -> list[str]:
        return [note for note in table.footnotes if note not in self.shared]

    def reference(self, table: Table) -> str:
        """To the shared notes that hold for the table, as in "notes 1–3, 5". Empty if none does."""
        numbers = [number for number, note in enumerate(self.shared, 1) if note in table.footnotes]
        stretches = [[n for _, n in run] for _, run in groupby(enumerate(numbers), key=lambda each: each[1] - each[0])]
        spans = ", ".join(f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in stretches)
        return spans and f"note{'s' * (len(numbers) > 1)} {spans}"

"""Each speaker's error rate without and with a method, and the speakers whom it harms."""

import numpy as np
import pandas as pd

from asrnorm.evaluate.columns import BASELINE
from asrnorm.report.cells import Table, cells, per_draw
from asrnorm.report.labels import System, by_system, representatives
from asrnorm.report.ranking import rankings
from asrnorm.report.record import RunRecord, once_a_record
from asrnorm.report.tables import run_table

_MOST_HARMED = 5  # speakers who are named for a method


def before_name(record: RunRecord) -> str:
    """The method that stands for "before": `none` if it was run, or else the run's baseline."""
    return BASELINE if (record.results["method"] == BASELINE).any() else record.baseline


@once_a_record
def changes(record: RunRecord) -> dict[System, pd.DataFrame]:
    """Each system's rows of speakers.csv that have a rate on both sides, with the rate `before` and the `rise`."""
    rows, before, found = dict(by_system(record, record.speakers)), before_name(record), {}
    for ranking in rankings(record):
        for base in (each.system for each in ranking.candidates if each.method == before):
            rates = rows[base].set_index("speaker")["wer"]
            for system in (each.system for each in ranking.candidates if each.method != before):
                own = rows[system].assign(before=rates.reindex(rows[system]["speaker"]).to_numpy())
                if len(own := own.dropna(subset=["wer", "before"])):
                    found[system] = own.assign(rise=(own["wer"] - own["before"]).round(9))
    return {system: found[system] for system in rows if system in found}


def shown_changes(record: RunRecord) -> dict[System, pd.DataFrame]:
    """Those of one condition for each method and front end."""
    found = changes(record)
    return {system: found[system] for system, _ in representatives(record, record.speakers) if system in found}


def change_tables(record: RunRecord) -> list[Table]:
    """How many speakers each system helps and harms, and who is harmed most. None without a "before"."""
    if not (found := changes(record)):
        return []
    columns = {"Method": [system.label for system in found]}
    for heading, sign in {"Better": -1, "Same": 0, "Worse": 1}.items():
        columns[heading] = cells((np.sign(rows["rise"]) == sign).sum() for rows in found.values())
    subject = f"Speakers whose WER is better or worse than with “{before_name(record)}”"
    return [run_table(record, subject, columns, compares=False), *_harmed_tables(record)]


def _harmed_tables(record: RunRecord) -> list[Table]:
    worst = [
        rows[rows["rise"] > 0].nlargest(_MOST_HARMED, "rise").assign(label=system.label)
        for system, rows in shown_changes(record).items()
    ]
    if not any(map(len, worst)):
        return []
    rows = pd.concat(worst)
    columns = {
        "Method": list(rows["label"]),
        "Speaker": list(rows["speaker"]),
        "Words": per_draw(rows, "words"),
        "Before": cells(rows["before"], ".1f"),
        "After": cells(rows["wer"], ".1f"),
        "Rise": cells(rows["rise"], "+.1f"),
    }
    note = f"Up to {_MOST_HARMED} for each method, picked for their rise, which therefore overstates the harm."
    return [run_table(record, "WER % of the speakers who are harmed most", columns, [note], compares=False)]

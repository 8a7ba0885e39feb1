"""What tables and figures call a run's corpus, methods and groups of speakers."""

from collections.abc import Hashable
from dataclasses import dataclass

import pandas as pd

from asrnorm.evaluate.columns import CONDITION_COLUMNS, KEY_COLUMNS
from asrnorm.report.record import RunRecord

SUPERVISED_SIGN = "†"
MAX_GROUPS = 6  # more would fit neither a table's width nor a legend
_USUAL = {"train_fraction": "1", "training": "plain"}


@dataclass(frozen=True)
class System:
    """A method under one condition: a row of the results."""

    key: tuple[Hashable, ...]
    label: str
    supervised: bool


def systems(record: RunRecord) -> list[System]:
    """In the order of the results. A label names only the conditions that differ within the run."""
    varying = [column for column in CONDITION_COLUMNS if record.results[column].nunique() > 1]
    found = []
    for row in record.results.to_dict("records"):
        label = row["method"] + (SUPERVISED_SIGN if row["supervised"] else "")
        if varying:
            label += f" ({', '.join(_condition(column, row[column]) for column in varying)})"
        found.append(System(tuple(row[column] for column in KEY_COLUMNS), label, bool(row["supervised"])))
    return found


def by_system(record: RunRecord, table: pd.DataFrame) -> list[tuple[System, pd.DataFrame]]:
    """Each system with its rows of one of the record's tables, which may be none."""
    rows = dict(iter(table.groupby(list(KEY_COLUMNS))))
    return [(system, rows.get(system.key, table.iloc[:0])) for system in systems(record)]


def corpus_label(record: RunRecord) -> str:
    if not record.synthetic:
        return record.corpus
    return "synthetic speech" if record.corpus == "synthetic" else f"{record.corpus} (synthetic speech)"


def shared_conditions(record: RunRecord) -> list[str]:
    """The conditions that are the same for all systems, worded for a title."""
    values = {column: record.results[column].unique() for column in CONDITION_COLUMNS}
    return [
        _condition(column, found[0]) + (" enrolled" if column == "enroll_words" else "")
        for column, found in values.items()
        if len(found) == 1 and found[0] != _USUAL.get(column)
    ]


def speaker_groups(record: RunRecord) -> dict[str, str]:
    """Each speaker's group or else gender, if that splits them in a few parts. Otherwise it is empty."""
    speakers = record.speakers.drop_duplicates("speaker")
    for labels in (speakers["group"], speakers["gender"].replace({"m": "male", "f": "female"})):
        if 1 < labels.nunique() <= MAX_GROUPS:
            return dict(zip(speakers["speaker"], labels.replace("", "unknown"), strict=True))
    return {}


def counted(count: object, noun: str) -> str:
    return f"{count} {noun}" if str(count) == "1" else f"{count} {noun}s"


def _condition(column: str, value: str) -> str:
    return counted(value, "word") if column == "enroll_words" else value

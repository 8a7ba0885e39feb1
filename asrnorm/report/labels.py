"""What tables and figures call a run's corpus, methods, conditions and groups of speakers."""

import math
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from operator import itemgetter

import pandas as pd

from asrnorm.corpus.wording import counted
from asrnorm.evaluate.columns import BASELINE, BASELINE_COLUMNS, CONDITION_COLUMNS, KEY_COLUMNS
from asrnorm.report.record import RunRecord

SUPERVISED_SIGN = "†"
MAX_GROUPS = 6  # more would fit neither a table's width nor a legend

_USUAL = {"train_fraction": "1", "training": "plain"}  # these go without saying


@dataclass(frozen=True)
class System:
    """A method under one condition: a row of the results."""

    key: tuple[str, ...]  # its values of the key columns
    label: str
    supervised: bool


def systems(record: RunRecord) -> list[System]:
    """In the order of the results. A label names only the conditions that differ within the run."""
    varying = [column for column, values in _conditions(record.results).items() if len(values) > 1]
    found = []
    for row in record.results.to_dict("records"):
        label = method_label(row["method"], supervised=row["supervised"])
        if named := [column for column in varying if row["method"] != BASELINE or column in BASELINE_COLUMNS]:
            label += f" ({', '.join(condition_label(column, row[column]) for column in named)})"
        found.append(System(tuple(row[column] for column in KEY_COLUMNS), label, bool(row["supervised"])))
    return found


def by_system(record: RunRecord, table: pd.DataFrame) -> list[tuple[System, pd.DataFrame]]:
    """Each system with its rows of one of the record's tables, which may be none."""
    rows = dict(iter(table.groupby(list(KEY_COLUMNS))))
    return [(system, rows.get(system.key, table.iloc[:0])) for system in systems(record)]


def representatives(record: RunRecord, table: pd.DataFrame) -> list[tuple[System, pd.DataFrame]]:
    """Of the systems with rows in the table, one for each method and front end, so that figures stay few.

    It is the one with the most words, then the most training data, then plain training. The baseline,
    whose warp is always the identity, has none.
    """
    rivals = defaultdict(list)
    for system, rows in by_system(record, table):
        method, features, words, fraction, training = system.key
        if len(rows) and method != BASELINE:
            rank = word_count(words), float(fraction), training == "plain"
            rivals[method, features].append((rank, system, rows))
    return [max(found, key=itemgetter(0))[1:] for found in rivals.values()]


def method_label(method: Hashable, *, supervised: bool) -> str:
    return f"{method}{SUPERVISED_SIGN if supervised else ''}"


def corpus_label(record: RunRecord) -> str:
    if not record.synthetic:
        return record.corpus
    return "synthetic speech" if record.corpus == "synthetic" else f"{record.corpus} (synthetic speech)"


def condition_label(column: str, value: str) -> str:
    match column:
        case "enroll_words":
            return "all words" if value == "all" else counted(int(value), "word")
        case "train_fraction":
            return f"{100 * float(value):.3g}% data"
        case "training":
            return f"{value} training"
    return value


def shared_conditions(results: pd.DataFrame) -> list[str]:
    """The conditions that are the same in all these rows, worded for a title."""
    return [
        condition_label(column, values[0]) + (" enrolled" if column == "enroll_words" else "")
        for column, values in _conditions(results).items()
        if len(values) == 1 and values[0] != _USUAL.get(column)
    ]


def word_count(enroll_words: str) -> float:
    """What orders the amounts of enrolment."""
    return math.inf if enroll_words == "all" else int(enroll_words)


def speaker_groups(record: RunRecord) -> dict[str, str]:
    """Each speaker's group or else gender, if that splits them in a few parts. Otherwise it is empty."""
    speakers = record.speakers.drop_duplicates("speaker")
    for labels in (speakers["group"], speakers["gender"].replace({"m": "male", "f": "female"})):
        if 1 < labels.nunique() <= MAX_GROUPS:
            return dict(zip(speakers["speaker"], labels.replace("", "unknown"), strict=True))
    return {}


def _conditions(results: pd.DataFrame) -> dict[str, list[str]]:
    """The values of each condition, among the systems that it bears on."""
    methods = results[results["method"] != BASELINE]
    return {
        column: list((results if column in BASELINE_COLUMNS else methods)[column].unique())
        for column in CONDITION_COLUMNS
    }

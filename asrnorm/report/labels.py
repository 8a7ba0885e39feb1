"""What tables and figures call a run's corpus, methods, conditions and groups of speakers."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from operator import itemgetter

import pandas as pd

from asrnorm.evaluate.columns import BASELINE, BASELINE_COLUMNS, CONDITION_COLUMNS, KEY_COLUMNS, word_count
from asrnorm.report.noise import NoiseLevel
from asrnorm.report.record import RunRecord, once_a_record
from asrnorm.wording import counted

SUPERVISED_SIGN = "†"
PARTIAL_SIGN = "‡"
MAX_GROUPS = 6  # more would fit neither a table's width nor a legend

_USUAL = {"train_fraction": "1", "training": "plain"}  # these go without saying


@dataclass(frozen=True)
class System:
    """A method under one condition: a row of the results."""

    key: tuple[str, ...]  # its values of the key columns
    name: str  # the method's, with its signs
    label: str
    supervised: bool
    partial: bool  # scored on only some of the run's speakers


@once_a_record
def systems(record: RunRecord) -> list[System]:
    """In the order of the results. A label names only the conditions that differ within the run."""
    varying = varying_conditions(record.results)
    tested = Counter(zip(*(record.speakers[column].tolist() for column in KEY_COLUMNS), strict=True))
    found = []
    for row in record.results.to_dict("records"):
        key = tuple(row[column] for column in KEY_COLUMNS)
        partial = 0 < tested[key] < max(tested.values(), default=0)
        name = method_label(row["method"], supervised=row["supervised"]) + PARTIAL_SIGN * partial
        named = condition_labels(dict(zip(KEY_COLUMNS, key, strict=True)), varying, method=row["method"])
        label = f"{name} ({', '.join(named)})" if named else name
        found.append(System(key, name, label, bool(row["supervised"]), partial))
    return found


def varying_conditions(results: pd.DataFrame) -> list[str]:
    return [column for column, values in _conditions(results).items() if len(values) > 1]


def condition_labels(row: Mapping[str, str], columns: Sequence[str], *, method: str | None) -> list[str]:
    """The row's values of these conditions in words, but for those that do not bear on the method."""
    named = [column for column in columns if method != BASELINE or column in BASELINE_COLUMNS]
    return [condition_label(column, row[column]) for column in named]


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


def parameter_label(name: str) -> str:
    return "α" if name == "alpha" else name


def legend(*, supervised: bool, partial: bool = False) -> str:
    """What ends a figure's subtitle, to explain its signs."""
    return f"; {SUPERVISED_SIGN} has seen the answers" * supervised + f"; {PARTIAL_SIGN} chosen speakers only" * partial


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
    ] + ([str(noise)] if (noise := NoiseLevel.of_results(results)) else [])


def setting_label(record: RunRecord, results: pd.DataFrame) -> str:
    """The corpus, and the conditions that those rows of the results share."""
    return ", ".join([corpus_label(record), *shared_conditions(results)])


def subtitle(record: RunRecord, results: pd.DataFrame, *, supervised: bool, partial: bool = False) -> str:
    return setting_label(record, results) + legend(supervised=supervised, partial=partial)


@once_a_record
def speaker_groups(record: RunRecord) -> dict[str, str]:
    """Each speaker's group or else gender, if that splits them in a few parts. Otherwise it is empty."""
    speakers = record.speakers.drop_duplicates("speaker")
    for labels in (speakers["group"], speakers["gender"].replace({"m": "male", "f": "female"})):
        if 1 < labels.nunique() <= MAX_GROUPS:
            return dict(zip(speakers["speaker"], labels.replace("", "unknown"), strict=True))
    return {}


def _conditions(results: pd.DataFrame) -> dict[str, list[str]]:
    """The values of each condition, among the systems that it bears on."""
    of_methods = results["method"].to_numpy() != BASELINE
    values = {column: results[column].to_numpy() for column in CONDITION_COLUMNS}
    return {
        column: list(dict.fromkeys(own if column in BASELINE_COLUMNS else own[of_methods]))
        for column, own in values.items()
    }

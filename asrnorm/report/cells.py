"""A table as plain text cells, ready for any markup, and the footnotes that no table may lack."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from asrnorm.evaluate.columns import KEY_COLUMNS
from asrnorm.report.labels import SUPERVISED_SIGN, condition_label, systems
from asrnorm.report.pairs import comparisons, sharpness_notes
from asrnorm.report.record import RunRecord
from asrnorm.wording import counted

BLANK = "–"
SUPERVISED_NOTE = f"{SUPERVISED_SIGN} Has seen the answers: it used the test transcripts."


@dataclass(frozen=True)
class Table:
    """The first column names the row, and the others hold figures."""

    title: str
    columns: Mapping[str, Sequence[str]]  # the cells, by heading
    footnotes: tuple[str, ...]
    published: frozenset[int] = frozenset()  # the rows that quote a paper, and are set apart

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*self.columns.values(), strict=True))


def cell(value: float, style: str = ".0f") -> str:
    return format(value, style) if math.isfinite(value) else BLANK


def cells(values: Iterable[float], style: str = ".0f") -> list[str]:
    return [cell(value, style) for value in values]


def span(low: float, high: float, style: str) -> str:
    return BLANK if math.isnan(low) else f"{low:{style}} to {high:{style}}"


def p_cell(p_value: float) -> str:
    return "<0.001" if p_value < 0.001 else cell(p_value, ".3f")


def intervals(results: pd.DataFrame) -> list[str]:
    return [span(*ends, ".1f") for ends in zip(results["ci_low"], results["ci_high"], strict=True)]


def per_draw(table: pd.DataFrame, column: str) -> list[str]:
    """The means of a column of sums, with a decimal if one of them needs it."""
    counts = table[column] / table["draws"] / table["repeats"]
    return cells(counts, ".1f" if (counts % 1).any() else ".0f")


def run_footnotes(record: RunRecord, *, shown: pd.DataFrame | None = None, compares: bool = True) -> tuple[str, ...]:
    """What a reader of any of the run's tables needs to judge it. It shows these rows of the results, or all.

    A table that `compares` their error rates also says how small a difference it could have detected.
    """
    results = record.results
    shown = results if shown is None else shown
    footnotes = []
    if draws := " or ".join(map(str, sorted(set(results["draws"]) - {1}))):
        footnotes.append(f"Where enrolment words are drawn at random, figures are means over {draws} draws.")
    if (repeats := results["repeats"].max()) > 1:
        footnotes.append(f"Figures are means over {repeats} trainings.")
    if shortfalls := _shortfalls(results):
        footnotes.append(f"Had fewer words than were asked for, and gave all they had: {shortfalls}.")
    if shown["supervised"].any():
        footnotes.append(SUPERVISED_NOTE)
    if shown["oracle"].any():
        footnotes.append("An oracle keeps the warp with the fewest errors on the scored words: a bound, not a method.")
    if record.synthetic:
        footnotes.append("Synthetic speech: this run's figures do not measure real voices.")
    keys = set(zip(*(shown[column] for column in KEY_COLUMNS), strict=True))
    places, pairs = [place for place, system in enumerate(systems(record)) if system.key in keys], comparisons(record)
    among = pairs[pairs["place"].isin(places) & pairs["rival_place"].isin(places)]
    return (*footnotes, *(sharpness_notes(among) if compares else ()), *record.marks)


def _shortfalls(results: pd.DataFrame) -> str:
    if (short := results[results["short"] > 0]).empty:
        return ""
    units = short["scope"].where(short["scope"] == "utterance", "speaker")
    short = short.assign(unit=units, short=short["short"] / short["draws"] / short["repeats"])
    most = short.groupby(["enroll_words", "unit"], sort=False)["short"].max().reset_index()
    return "; ".join(
        f"{counted(math.ceil(count), unit)} at {condition_label('enroll_words', words)}"
        for words, unit, count in most.itertuples(index=False)
    )

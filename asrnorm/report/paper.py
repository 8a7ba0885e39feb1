"""The shape of a paper's tables, and the figures that it published in them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Literal

from pydantic import ConfigDict, Field, with_config

from asrnorm.errors import InputError
from asrnorm.evaluate.columns import BASELINE, CONDITION_COLUMNS
from asrnorm.wording import listed

_Count = Annotated[int, Field(ge=1)]
_Figure = Annotated[float, Field(allow_inf_nan=False)]
_no_other_keys = with_config(ConfigDict(extra="forbid"))


@_no_other_keys
@dataclass(frozen=True)
class Column:
    """A condition. None stands for the run's own setting, and is resolved before a record holds it."""

    heading: str
    features: Literal["mfcc", "plp"] | None = None
    enroll_words: _Count | Literal["all"] | None = None
    train_fraction: Annotated[float, Field(gt=0, le=1)] | None = None
    training: Literal["plain", "normalized"] | None = None
    # Score only so many speakers: those with the baseline's highest WER in the table's first column.
    worst: _Count | None = None

    @property
    def conditions(self) -> dict[str, str]:
        """A resolved column's settings, as the text that the condition columns of the results hold."""
        values = {name: getattr(self, name) for name in CONDITION_COLUMNS}
        return {name: format(value, "g" if isinstance(value, float) else "") for name, value in values.items()}


@_no_other_keys
@dataclass(frozen=True)
class PaperTable:
    title: str
    columns: Annotated[tuple[Column, ...], Field(min_length=1)] = (Column("WER %"),)
    # Each method's WER by column; None: no such cell.
    published: Mapping[str, tuple[_Figure | None, ...]] = field(default_factory=dict)
    against: str | None = None  # the method against which every other cell is tested
    # WER by column; each chosen speaker's errors, or parameters; WER beside the time taken.
    shows: Literal["wer", "errors", "parameters", "time"] = "wer"
    # The paper's own columns, where ours cannot be the same. Its figures then stand in a table of their own.
    published_headings: tuple[str, ...] = ()
    note: str | None = None  # stands under our table

    @property
    def by_speaker(self) -> bool:
        return self.shows in ("errors", "parameters")

    def __post_init__(self) -> None:
        ours = [column.heading for column in self.columns]
        headings = self.published_headings or ours
        if len(set(headings)) < len(headings) or len(set(ours)) < len(ours):
            raise ValueError(f"the columns of {self.title!r} need different headings")
        if self.shows != "wer" and len(ours) > 1:
            raise ValueError(f"{self.title!r} shows {self.shows}, and so can have only one column")
        if self.shows != "wer" and self.published and not self.published_headings:
            raise ValueError(f"{self.title!r} shows {self.shows}, so its published figures need published_headings")
        for method, figures in self.published.items():
            if self.shows != "parameters" and any(figure and figure < 0 for figure in figures):
                raise ValueError(f"{method} has a published figure below 0 in {self.title!r}")
            if len(figures) != len(headings):
                raise ValueError(
                    f"{self.title!r} has {len(headings)} columns, so {method} needs as many published "
                    f"figures, not {len(figures)}; write null where the paper has none"
                )


@_no_other_keys
@dataclass(frozen=True)
class Paper:
    name: str
    citation: str
    corpus: str  # where the published figures came from
    tables: tuple[PaperTable, ...]
    speakers: _Count | Annotated[tuple[str, ...], Field(min_length=1)] = 2  # of the tables by speaker
    figures: tuple[Literal["surfaces", "warp-families", "warped-spectra", "jacobian"], ...] = ()  # besides any run's

    def chosen_speakers(self, test_speakers: Sequence[str]) -> list[str]:
        """Those named, or the first so many by name. A choice by score would flatter the methods."""
        known = sorted(set(test_speakers))
        if isinstance(self.speakers, int):
            return known[: self.speakers]
        if unknown := [name for name in self.speakers if name not in known]:
            raise InputError(
                f"experiment.speakers: not among the test speakers: {listed(unknown)}. "
                f"Give a count, or some of these: {listed(known)}."
            )
        return list(dict.fromkeys(self.speakers))

    def only_for_chosen(self, method: str) -> bool:
        """Whether no table needs the method's results for any other speaker."""
        tables = [table for table in self.tables if self.columns_of(method, table)]
        return bool(tables) and all(table.by_speaker for table in tables)

    def cells(self, methods: Sequence[str]) -> Iterator[tuple[str, Column]]:
        """What a run of these methods has to fill, over all tables. Cells may share their conditions.

        The tables repeat one result of the baseline for every amount of enrolment and kind of training.
        """
        for table in self.tables:
            for method in methods:
                for column in self.columns_of(method, table):
                    once = replace(column, enroll_words="all", training="plain")
                    yield method, once if method == BASELINE else column

    def columns_of(self, method: str, table: PaperTable) -> tuple[Column, ...]:
        """A method of the paper has its published cells. One that no table lists has every column."""
        if not any(method in other.published for other in self.tables):
            return table.columns
        if table.published_headings:
            return table.columns if method in table.published else ()
        figures = zip(table.columns, table.published.get(method, ()), strict=False)
        return tuple(column for column, figure in figures if figure is not None)

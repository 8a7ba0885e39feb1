"""The shape of a paper's tables, and the figures that it published in them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import ConfigDict, Field, with_config

from asrnorm.evaluate.columns import CONDITION_COLUMNS

_Count = Annotated[int, Field(ge=1)]
_Rate = Annotated[float, Field(ge=0, allow_inf_nan=False)]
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
    columns: Annotated[tuple[Column, ...], Field(min_length=1)]
    published: Mapping[str, tuple[_Rate | None, ...]]  # each method's WER by column; None: no such cell
    against: str | None = None  # the method against which every other cell is tested

    def __post_init__(self) -> None:
        headings = [column.heading for column in self.columns]
        if len(set(headings)) < len(headings):
            raise ValueError(f"the columns of {self.title!r} need different headings")
        for method, figures in self.published.items():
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

    def cells(self, methods: Sequence[str]) -> Iterator[tuple[str, Column]]:
        """What a run of these methods has to fill, over all tables. Cells may share their conditions."""
        for table in self.tables:
            for method in methods:
                for column in self.columns_of(method, table):
                    yield method, column

    def columns_of(self, method: str, table: PaperTable) -> tuple[Column, ...]:
        """A method of the paper has its published cells. One that no table lists has every column."""
        if not any(method in other.published for other in self.tables):
            return table.columns
        figures = zip(table.columns, table.published.get(method, ()), strict=False)
        return tuple(column for column, figure in figures if figure is not None)

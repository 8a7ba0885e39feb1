"""A method: a warp family, how its parameters are estimated, and from whose speech."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Literal

from annotated_types import Gt, Interval

from asrnorm.normalize.speech import Apply
from asrnorm.warps import Linear, Warp
from asrnorm.warps.base import Range

Measure = Literal["f0", "f3", "sg1", "sg2", "sg3", "detected-sg2"]


@dataclass(frozen=True)
class Method:
    """Up to three steps: fit the warp to what is measured in the voice, search from there, and add a transform."""

    family: Callable[..., Warp] = Linear  # called with `band`
    apply: Apply = "filters"
    measure: tuple[Measure, ...] = ()
    reference_hz: tuple[Annotated[float, Gt(0)], ...] | None = None  # None: the training speakers' means
    search: Literal["grid", "nelder-mead"] | None = None
    grid: Mapping[str, Range | None] = field(default_factory=dict)  # by parameter; None is the family's default
    child_grid: Mapping[str, Range | None] | None = None  # replaces `grid` for a measured voice that is a child's
    evaluations: Annotated[int, Interval(ge=1, le=10_000)] = 50  # of Nelder-Mead
    search_s: Annotated[float, Gt(0)] | None = None  # the search hears only the first utterances, up to this
    criterion: Literal["likelihood", "nbest", "decoding", "errors"] = "likelihood"
    alignment: Literal["fresh", "fixed"] = "fresh"
    nbest: Annotated[int, Interval(ge=1, le=1000)] = 100
    jacobian: Annotated[float, Interval(ge=0, le=100)] = 0.0
    regions: Annotated[int, Interval(ge=1, le=8)] = 1
    scope: Literal["utterance", "speaker", "all"] = "speaker"
    supervised: bool = False
    fmllr: bool = False
    fmllr_blocks: bool = False  # always a block for each order of deltas, however much speech there is
    pool: bool = False
    own_model: bool = False
    brief_model: bool = False

    def __post_init__(self) -> None:
        plain_grid = self.search == "grid" and self.criterion == "likelihood" and not self.jacobian
        conflicts = {
            "reference_hz needs one value for each of `measure`": (
                self.reference_hz is not None and len(self.reference_hz) != len(self.measure)
            ),
            "more than one region needs scope=utterance, search=grid, criterion=likelihood and no jacobian": (
                self.regions > 1 and not (self.scope == "utterance" and plain_grid)
            ),
            "a voice is measured for a speaker or an utterance, not with scope=all": (
                self.scope == "all" and self.measure
            ),
            "scope=all needs search=grid": self.scope == "all" and self.search == "nelder-mead",
            "criterion=errors needs search=grid, since errors change in steps": self.oracle and self.search != "grid",
            "criterion=errors takes all the speech as it is, with no search_s and no fmllr": (
                self.oracle and (self.search_s or self.fmllr)
            ),
            "brief_model needs own_model": self.brief_model and not self.own_model,
            "pool needs fmllr": self.pool and not self.fmllr,
            "own_model needs a warp or fmllr": self.own_model and not self.estimates,
            "brief_model does not go with scope=all": self.brief_model and self.scope == "all",
            f"criterion={self.criterion} has no use for the transcripts: unset `supervised`": (
                self.criterion in ("nbest", "decoding") and self.supervised
            ),
            "alignment=fixed needs criterion=likelihood and one region": (
                self.alignment == "fixed" and (self.criterion != "likelihood" or self.regions > 1)
            ),
        }
        for message, holds in conflicts.items():
            if holds:
                raise ValueError(message)

    @property
    def warps(self) -> bool:
        return bool(self.measure or self.search)

    @property
    def estimates(self) -> bool:
        return self.warps or self.fmllr

    @property
    def trains(self) -> bool:
        """Whether it has other models than the baseline's, whatever the run's settings."""
        return self.fmllr or self.own_model

    @property
    def oracle(self) -> bool:
        return self.criterion == "errors"

    @property
    def sees_answers(self) -> bool:
        return self.estimates and (self.supervised or self.oracle)

"""What the two searches share: the ranges of the parameters, and the criterion."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Literal

from annotated_types import Gt, Interval

from asrnorm.errors import InputError
from asrnorm.normalize import criteria
from asrnorm.normalize.curve import ObjectiveCurve
from asrnorm.normalize.estimate import Estimate
from asrnorm.normalize.grid import parameter_ranges
from asrnorm.normalize.method import Method
from asrnorm.normalize.speech import Speech
from asrnorm.normalize.step import Step
from asrnorm.warps import Warp
from asrnorm.warps.base import Range

Ranges = Mapping[str, Range | None]  # by parameter; None, like one that is left out, takes the family's default


@dataclass(frozen=True)
class Search(Step):
    grid: Ranges | None = field(default_factory=dict)
    child_grid: Ranges | None = None  # replaces `grid` for a measured voice that is a child's
    criterion: Literal["likelihood", "nbest", "decoding", "errors", "ubm"] = "likelihood"
    alignment: Literal["fresh", "fixed"] = "fresh"
    nbest: Annotated[int, Interval(ge=1, le=1000)] = 100
    jacobian: Annotated[float, Interval(ge=0, le=100)] = 0.0
    search_s: Annotated[float, Gt(0)] | None = None  # only the first segments are used, up to this

    def __post_init__(self) -> None:
        if self.alignment == "fixed" and self.criterion != "likelihood":
            raise ValueError("alignment=fixed needs criterion=likelihood")
        if self.oracle and self.search_s:
            raise ValueError("criterion=errors takes all the speech as it is, with no search_s")

    def ranges(self, start: Estimate) -> Ranges:
        return self.child_grid if start.child and self.child_grid else self.grid or {}

    def curves(self, speech: Speech, warps: Sequence[Warp]) -> dict[str, ObjectiveCurve]:
        if self.needs_ubm:
            return speech.ubm_curves(warps, first_s=self.search_s)
        choices: dict[str, criteria.Criterion] = {
            "likelihood": criteria.FixedAlignment() if self.alignment == "fixed" else criteria.Likelihood(),
            "nbest": criteria.NBest(self.nbest),
            "decoding": criteria.Decoding(),
            "errors": criteria.Decoding(oracle=True),
        }
        return speech.curves(warps, choices[self.criterion], jacobian=self.jacobian, first_s=self.search_s)

    def check(self, method: Method, identity: Warp) -> Iterator[str]:
        for ranges in (self.grid or {}, self.child_grid or {}):
            parameter_ranges(identity, ranges)
        if method.supervised and self.criterion in ("nbest", "decoding"):
            raise InputError(f"criterion={self.criterion} has no use for the transcripts: unset `supervised`.")
        if self.nbest != Search.nbest and self.criterion != "nbest":
            yield f"nbest has no effect, since the criterion is {self.criterion}."
        if self.jacobian and self.needs_ubm:
            yield "jacobian has no effect, since the criterion ubm has a term of its own for that."
        if self.child_grid and not method.measurement:
            yield "child_grid has no effect, since the voice is not measured."

    def for_training(self) -> "Search":
        return self if self.needs_ubm else replace(self, criterion="likelihood")

    @property
    def oracle(self) -> bool:
        return self.criterion == "errors"

    @property
    def needs_n_best(self) -> bool:
        return self.criterion == "nbest"

    @property
    def needs_ubm(self) -> bool:
        return self.criterion == "ubm"

    @property
    def needs_first_pass(self) -> bool:
        return not self.needs_ubm

    @property
    def whole_utterances(self) -> bool:
        return self.criterion in ("decoding", "errors", "ubm")

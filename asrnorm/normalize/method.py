"""A method: a warp family, how its parameters are estimated, and from whose speech."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Literal

from annotated_types import Gt, Interval

from asrnorm.warps import Linear, Warp
from asrnorm.warps.base import Range

Measure = Literal["f0", "f3", "sg1", "sg2", "sg3", "detected-sg2"]


@dataclass(frozen=True)
class Method:
    """Up to two steps: fit the warp to what is measured in the voice, then search from there by likelihood."""

    family: Callable[..., Warp] = Linear  # called with `band`
    measure: tuple[Measure, ...] = ()
    reference_hz: tuple[Annotated[float, Gt(0)], ...] | None = None  # None: the training speakers' means
    search: Literal["grid"] | None = None
    grid: Mapping[str, Range | None] = field(default_factory=dict)  # by parameter; None is the family's default
    child_grid: Mapping[str, Range | None] | None = None  # replaces `grid` for a measured voice that is a child's
    regions: Annotated[int, Interval(ge=1, le=8)] = 1
    scope: Literal["utterance", "speaker", "all"] = "speaker"
    supervised: bool = False

    def __post_init__(self) -> None:
        if self.reference_hz is not None and len(self.reference_hz) != len(self.measure):
            raise ValueError("reference_hz needs one value for each of `measure`")
        if self.regions > 1 and (self.scope != "utterance" or not self.search):
            raise ValueError("more than one region needs scope=utterance and a search")
        if self.scope == "all" and self.measure:
            raise ValueError("a voice is measured for a speaker or an utterance, not with scope=all")

    @property
    def estimates(self) -> bool:
        return bool(self.measure or self.search)

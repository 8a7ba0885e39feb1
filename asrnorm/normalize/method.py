"""A method: a warp family, its steps, whose speech they get, and how its models are trained."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Annotated, Literal

from annotated_types import Interval
from pydantic import InstanceOf

from asrnorm.asr.transform import Apply
from asrnorm.corpus.data import Utterance
from asrnorm.normalize.measurement import Measurement
from asrnorm.normalize.step import BaseStep
from asrnorm.runtime.digest import digest, file_digest
from asrnorm.warps import Band, Linear, Warp

_Factor = Annotated[float, Interval(ge=0.5, le=2)]


@dataclass(frozen=True)
class Method:
    family: Callable[..., Warp] = Linear  # called with `band`, it gives the identity
    steps: tuple[InstanceOf[BaseStep], ...] = ()  # with none, the method is the baseline
    scope: Literal["utterance", "speaker", "all"] = "speaker"  # what one warp is estimated for
    apply: Apply = "filters"
    supervised: bool = False  # the steps get the references in place of the first pass's words
    own_model: bool = False  # triphones of its own in place of the baseline's model
    brief_model: bool = False  # a further model for short utterances
    vtlp: bool = False  # its model, that of the first pass too, is trained on randomly warped copies
    vtlp_range: tuple[_Factor, _Factor] = (0.75, 1.33)
    vtlp_copies: Annotated[int, Interval(ge=1, le=100)] = 4
    warnings: tuple[str, ...] = field(default=(), compare=False)  # about the keys that it was written with

    def __post_init__(self) -> None:
        if self.vtlp_range[0] > self.vtlp_range[1]:
            raise ValueError("vtlp_range must be [lowest, highest]")

    @property
    def finds_warps(self) -> bool:
        return any(step.finds_warp for step in self.steps)

    @property
    def measurement(self) -> Measurement | None:
        return next((step for step in self.steps if isinstance(step, Measurement)), None)

    @property
    def needs_sat(self) -> bool:
        return any(step.needs_sat for step in self.steps)

    @property
    def needs_ubm(self) -> bool:
        return any(step.needs_ubm for step in self.steps)

    @property
    def needs_first_pass(self) -> bool:
        return any(step.needs_first_pass for step in self.steps)

    @property
    def trains(self) -> bool:
        """Whether it has other models than the baseline's, whatever the run's settings."""
        return self.needs_sat or self.own_model or self.brief_model or self.vtlp

    @property
    def oracle(self) -> bool:
        return any(step.oracle for step in self.steps)

    @property
    def needs_references(self) -> bool:
        """Only then are the test transcripts handed over, and every table marks the method."""
        return self.oracle or (self.supervised and bool(self.steps))

    def missing_warps(self, utterances: Sequence[Utterance], band: Band, person_of: Mapping[str, str]) -> list[str]:
        """Those among the speakers, or the utterances, for whom a step is known to have no warp."""
        return [
            name
            for step in self.steps
            for name in step.missing_warps(self, self.family(band=band), utterances, person_of)
        ]

    @property
    def key(self) -> str:
        """For the cache: of its settings, its classes' code, and the files that its steps name."""
        paths = paths_in([getattr(step, each.name) for step in self.steps for each in fields(step)])
        return digest(self, [file_digest(path) for path in paths if path.exists()])


def paths_in(setting: object) -> list[Path]:
    if isinstance(setting, tuple | list):
        return [path for each in setting for path in paths_in(each)]
    return [setting] if isinstance(setting, Path) else []

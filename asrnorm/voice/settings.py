"""The settings of the measurements of a voice."""

from dataclasses import dataclass
from typing import Annotated, Literal

from annotated_types import Interval


@dataclass(frozen=True)
class VoiceSettings:
    detector: Literal["sg2dj", "sg2df", "formula"] = "sg2dj"
    age_class: Literal["auto", "adult", "child"] = "auto"
    beta: Annotated[float, Interval(ge=0, le=1)] = 0.5  # Wang 2009, Eq. 12; fitted on synthetic voices

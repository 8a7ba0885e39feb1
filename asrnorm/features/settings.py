"""The settings of a front end."""

from dataclasses import dataclass
from typing import Annotated, Literal

from annotated_types import Ge, Interval


@dataclass(frozen=True)
class FeatureSettings:
    kind: Literal["mfcc", "plp"] = "mfcc"
    sample_rate: Annotated[int, Interval(ge=2000, le=192000)] | None = None  # None: the training data's
    frame_ms: Annotated[float, Interval(ge=5, le=200)] = 25.0
    shift_ms: Annotated[float, Interval(ge=1, le=200)] = 10.0
    remove_dc: bool = True
    preemphasis: Annotated[float, Interval(ge=0, le=1)] | None = None  # None: 0.97, or 0 for Bark PLP
    bank: Literal["mel", "bark"] | None = None  # None: Mel for MFCC, Bark for PLP
    filters: Annotated[int, Interval(ge=4, le=256)] | None = None  # None: one every 89 Mel, or one a Bark
    low_hz: Annotated[float, Ge(0)] = 20.0
    high_hz: Annotated[float, Ge(1000)] | None = None  # None: Nyquist
    cepstra: Annotated[int, Ge(1)] = 12  # besides the energy
    lifter: Annotated[float, Ge(0)] = 22.0
    lpc_order: Annotated[int, Ge(1)] = 12
    compression: Annotated[float, Interval(gt=0, le=1)] = 1 / 3
    energy: Literal["log", "c0"] = "c0"
    deltas: Annotated[int, Interval(ge=0, le=3)] = 2
    cmn: Literal["speaker", "utterance", "off"] = "speaker"
    cmn_frames: Literal["speech", "all"] = "speech"

    @property
    def mel(self) -> bool:
        """Whether the filters lie on the Mel scale, and not on the Bark scale."""
        return self.bank == "mel" if self.bank else self.kind == "mfcc"

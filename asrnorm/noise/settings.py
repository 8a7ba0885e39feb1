"""The settings of added noise."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal, get_args

from annotated_types import Interval

Generated = Literal["white", "babble"]
GENERATED: tuple[str, ...] = get_args(Generated)


@dataclass(frozen=True)
class NoiseSettings:
    source: Generated | Path | None = None
    snr_db: Annotated[float, Interval(ge=-50, le=100)] | None = None  # None: the speech stays clean

    def __post_init__(self) -> None:
        if self.snr_db is not None and self.source is None:
            raise ValueError("noise.snr_db needs noise.source, which is white, babble or a folder of recordings")
        if self.source == Path():
            raise ValueError("noise.source is empty. Give white, babble or a folder of recordings")

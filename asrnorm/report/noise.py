"""What tables and figures say of the noise that a run added."""

from dataclasses import dataclass
from pathlib import PurePath

import pandas as pd

from asrnorm.noise.settings import NoiseSettings

NOISE_NOTE = "Noise was added to dev and test speech, and not to training speech. The SNR is over speech frames."


@dataclass(frozen=True)
class NoiseLevel:
    source: str  # white, babble or a full path
    snr_db: float

    @classmethod
    def of_settings(cls, noise: NoiseSettings) -> "NoiseLevel | None":
        return None if noise.snr_db is None else cls(str(noise.source), noise.snr_db)

    @classmethod
    def of_results(cls, results: pd.DataFrame) -> "NoiseLevel | None":
        """That of all these rows of results.csv, if they share one."""
        levels = results.reindex(columns=["noise_source", "snr_db"]).drop_duplicates()
        if len(levels) != 1 or levels.isna().any(axis=None):
            return None
        return cls(str(levels["noise_source"].iloc[0]), float(levels["snr_db"].iloc[0]))

    @property
    def columns(self) -> dict[str, str | float]:
        """Of results.csv, where a clean run has neither."""
        return {"noise_source": self.source, "snr_db": self.snr_db}

    @property
    def mark(self) -> str:
        return f"With {self}. {NOISE_NOTE}"

    def __str__(self) -> str:
        return f"{source_label(self.source)} at {self.snr_db:g} dB SNR"


def source_label(source: str, *, whole_path: bool = False) -> str:
    known = {"white": "white noise", "babble": "babble"}
    return known.get(source) or f"noise from {source if whole_path else PurePath(source).name}"

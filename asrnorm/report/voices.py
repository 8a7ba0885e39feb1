"""What was measured in the speakers' voices, in memory and as files of a run's folder."""

import math
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from asrnorm.arrays import FloatArray
from asrnorm.report.storage import conformed, read_table, reading, write_table

VOICE_FILES = _MEASURES_FILE, _VOWELS_FILE, _EXAMPLES_FILE = "voices.csv", "vowels.csv", "sg2_examples.npz"

_MEASURES = (
    *("split", "speaker", "f0_hz", "f1_hz", "f2_hz", "f3_hz", "sg1_hz", "sg2_hz", "sg3_hz"),
    *("detected_sg2_hz", "detected_rule", "child"),
)
_VOWELS = ("split", "speaker", "f1_hz", "f2_hz")


@dataclass(frozen=True, eq=False, kw_only=True)
class Sg2Example:
    """The detector at work on one word."""

    label: str  # the utterance and the word
    rule: str
    sg2_hz: float
    expected_hz: float  # from F3, by Wang's Eq. 14
    time_s: float | None  # of the jump or dip, if the rule used one
    times_s: FloatArray  # (frames,)
    f2_hz: FloatArray  # (frames,), NaN where unvoiced
    f2_energy_db: FloatArray  # (frames,), NaN where unvoiced
    spectrogram_db: FloatArray  # (spectra, bins)
    spectrogram_times_s: FloatArray  # (spectra,), evenly spaced
    spectrogram_hz: FloatArray  # (bins,), evenly spaced

    def __post_init__(self) -> None:
        # Half precision keeps the file small, and is finer than a shade of grey.
        object.__setattr__(self, "spectrogram_db", self.spectrogram_db.astype(np.float16))


@dataclass(frozen=True, eq=False, kw_only=True)
class VoiceRecord:
    """docs/outputs.md describes the tables."""

    measures: pd.DataFrame  # a row for each speaker
    vowels: pd.DataFrame  # some voiced frames of each speaker
    examples: tuple[Sg2Example, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "measures", conformed(self.measures, _MEASURES))
        object.__setattr__(self, "vowels", conformed(self.vowels, _VOWELS))


def write_voices(voices: VoiceRecord, folder: Path, *, corpus: str, synthetic: bool) -> None:
    write_table(voices.measures, folder / _MEASURES_FILE, corpus=corpus, synthetic=synthetic)
    write_table(voices.vowels, folder / _VOWELS_FILE, corpus=corpus, synthetic=synthetic)
    arrays: dict[str, Any] = {
        f"{name}_{number}": np.asarray(math.nan if value is None else value)
        for number, example in enumerate(voices.examples, 1)
        for name, value in vars(example).items()
    }
    np.savez_compressed(folder / _EXAMPLES_FILE, **arrays)


def read_voices(folder: Path) -> VoiceRecord:
    path = folder / _EXAMPLES_FILE
    with reading(path), path.open("rb") as file, np.lib.npyio.NpzFile(file) as arrays:
        count = sum(name.startswith("label_") for name in arrays)
        examples = tuple(_example(arrays, number) for number in range(1, count + 1))
    return VoiceRecord(
        measures=read_table(folder / _MEASURES_FILE, _MEASURES),
        vowels=read_table(folder / _VOWELS_FILE, _VOWELS),
        examples=examples,
    )


def _example(arrays: np.lib.npyio.NpzFile, number: int) -> Sg2Example:
    stored = {field.name: arrays[f"{field.name}_{number}"] for field in fields(Sg2Example)}
    values: dict[str, Any] = {name: array if array.ndim else array.item() for name, array in stored.items()}
    if math.isnan(values["time_s"]):
        values["time_s"] = None
    return Sg2Example(**values)

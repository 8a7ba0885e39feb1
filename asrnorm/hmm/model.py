"""An acoustic model, and its file."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.hmm.files import read_arrays, write_arrays
from asrnorm.hmm.mixtures import Mixtures
from asrnorm.hmm.tying import Tying

FORMAT_VERSION = 1
_TYING = ("roots", "asks_right", "members", "children")
_FRONT_END = ("projection", "high_hz", "usual_mean")
_MIXTURES = ("first", "weights", "means", "variances")


@dataclass(frozen=True, eq=False)
class AcousticModel:
    """Every phone has three states in a row. A state either stays or moves on."""

    phones: tuple[str, ...]
    tying: Tying
    mixtures: Mixtures
    stay: FloatArray  # (pdfs,): the probability of the self-loop
    # What the model asks of the front end besides the run's settings.
    projection: FloatArray | None = None  # (dimension, frames, statics): from spliced frames to its features
    high_hz: float | None = None  # a lower top of the filter bank
    usual_mean: tuple[float, ...] | None = None  # of the statics; a speaker's mean is drawn towards it

    @classmethod
    def flat(
        cls, phones: tuple[str, ...], mean: FloatArray, variance: FloatArray, tying: Tying | None = None
    ) -> "AcousticModel":
        """Every state is the same Gaussian. With no tying, the states are those of monophones."""
        tying = tying or Tying.monophones(len(phones))
        means, variances = (np.tile(moment, (tying.pdf_count, 1)) for moment in (mean, variance))
        return cls(phones, tying, Mixtures.single(means, variances), np.full(tying.pdf_count, 0.75))

    def save(self, path: Path) -> None:
        arrays = {name: getattr(self.tying, name) for name in _TYING}
        arrays |= {name: getattr(self.mixtures, name) for name in _MIXTURES}
        arrays |= {name: value for name in _FRONT_END if (value := getattr(self, name)) is not None}
        write_arrays(path, {"format_version": FORMAT_VERSION, "phones": self.phones}, {"stay": self.stay, **arrays})

    @classmethod
    def load(cls, path: Path) -> "AcousticModel":
        header, arrays = read_arrays(path, FORMAT_VERSION)
        return cls(
            phones=tuple(header["phones"]),
            tying=Tying(*(arrays[name] for name in _TYING)),
            mixtures=Mixtures(*(arrays[name] for name in _MIXTURES)),
            stay=arrays["stay"],
            projection=arrays.get("projection"),
            high_hz=float(arrays["high_hz"]) if "high_hz" in arrays else None,
            usual_mean=tuple(arrays["usual_mean"].tolist()) if "usual_mean" in arrays else None,
        )

"""An acoustic model, and its file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.hmm.files import read_arrays, write_arrays
from asrnorm.hmm.mixtures import Mixtures
from asrnorm.hmm.tying import Tying

FORMAT_VERSION = 1
_TYING = ("roots", "asks_right", "members", "children")
_MIXTURES = ("first", "weights", "means", "variances")


@dataclass(frozen=True, eq=False)
class AcousticModel:
    """Every phone has three states in a row. A state either stays or moves on."""

    phones: tuple[str, ...]
    tying: Tying
    mixtures: Mixtures
    stay: FloatArray  # (pdfs,): the probability of the self-loop
    projection: FloatArray | None = None  # (dimension, frames, statics): from spliced frames to its features

    @classmethod
    def flat(
        cls, phones: tuple[str, ...], mean: FloatArray, variance: FloatArray, tying: Tying | None = None
    ) -> "AcousticModel":
        """Every state is the same Gaussian. With no tying, the states are those of monophones."""
        tying = tying or Tying.monophones(len(phones))
        means, variances = (np.tile(moment, (tying.pdf_count, 1)) for moment in (mean, variance))
        return cls(phones, tying, Mixtures.single(means, variances), np.full(tying.pdf_count, 0.75))

    def save(self, path: Path) -> None:
        write_arrays(path, {"format_version": FORMAT_VERSION, "phones": self.phones}, self._arrays())

    @classmethod
    def load(cls, path: Path) -> Self:
        header, arrays = read_arrays(path, FORMAT_VERSION)
        return cls(phones=tuple(header["phones"]), **cls._fields(arrays))

    def _arrays(self) -> dict[str, Any]:
        return {
            "stay": self.stay,
            **{name: getattr(self.tying, name) for name in _TYING},
            **{name: getattr(self.mixtures, name) for name in _MIXTURES},
            **({} if self.projection is None else {"projection": self.projection}),
        }

    @classmethod
    def _fields(cls, arrays: dict[str, Any]) -> dict[str, Any]:
        return {
            "tying": Tying(*(arrays[name] for name in _TYING)),
            "mixtures": Mixtures(*(arrays[name] for name in _MIXTURES)),
            "stay": arrays["stay"],
            "projection": arrays.get("projection"),
        }

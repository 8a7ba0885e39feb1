"""What every warp family has in common."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Self

import numpy as np

from asrnorm.arrays import FloatArray

Range = tuple[float, float, float]  # lowest, highest, step

# Tabulating a smooth warp at this many points inverts it to within a hundredth of a Hz. Next to a knee the
# error may reach half a step of the table, so the packaged families that have one invert themselves.
_TABLE_POINTS = 4097


@dataclass(frozen=True)
class Band:
    """The two edges of the filter bank, and half the sample rate."""

    low_hz: float
    high_hz: float
    nyquist_hz: float


def parameter(*, identity: float, grid: Range) -> float:
    """Declare a field that estimators search: its value when nothing is warped, and its default grid."""
    return field(default=identity, metadata={"grid": grid})


@dataclass(frozen=True)
class Warp(ABC):
    """An increasing map from the speaker's Hz to the model's Hz. A child heard by a men's model is lowered.

    A family is a frozen dataclass that declares its `parameter`s and defines `__call__`. Built with no
    parameter given, it is the identity.
    """

    band: Band = field(kw_only=True)

    @abstractmethod
    def __call__(self, speaker_hz: FloatArray) -> FloatArray:
        """The model's frequencies for the speaker's."""

    def inverse(self, model_hz: FloatArray) -> FloatArray:
        """The speaker's frequencies for the model's, held at 0 or Nyquist where the warp does not reach."""
        speaker_hz = np.linspace(0, self.band.nyquist_hz, _TABLE_POINTS)
        return np.interp(model_hz, self(speaker_hz), speaker_hz)

    def is_valid(self) -> bool:
        """Whether the warp increases from 0 to Nyquist. Estimators try no other."""
        with np.errstate(all="ignore"):
            model_hz = self(np.linspace(0, self.band.nyquist_hz, _TABLE_POINTS))
            return bool(np.all(np.diff(model_hz) > 0) and np.all(np.isfinite(model_hz)))

    def fitted(self, speaker_hz: Sequence[float], model_hz: Sequence[float]) -> Self:
        """The family's warp that takes frequencies measured in a voice closest to their references."""
        from scipy.optimize import least_squares

        names = list(self.parameters)

        def misfit(values: FloatArray) -> FloatArray:
            warp = self.with_parameters(dict(zip(names, values, strict=True)))
            return np.asarray(warp(np.array(speaker_hz)) / model_hz - 1)

        low, high, _ = np.transpose(list(self.default_grid().values()))
        fit = least_squares(misfit, list(self.parameters.values()), bounds=(low, high))
        return self.with_parameters(dict(zip(names, fit.x.tolist(), strict=True)))

    def with_parameters(self, values: Mapping[str, float]) -> Self:
        return replace(self, **values)  # type: ignore[arg-type]

    @classmethod
    def default_grid(cls) -> dict[str, Range]:
        return {f.name: f.metadata["grid"] for f in fields(cls) if "grid" in f.metadata}

    @property
    def parameters(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in self.default_grid()}

"""Linear scaling."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.warps.base import parameter
from asrnorm.warps.piecewise import CutOff

FACTOR_GRID = (0.70, 1.44, 0.02)


@dataclass(frozen=True)
class Linear(CutOff):
    """f′ = α·f between the cut-offs (Wang 2009, Eq. 2). α is Kaldi's and HTK's warp factor."""

    alpha: float = parameter(identity=1.0, grid=FACTOR_GRID)

    def fitted(self, speaker_hz: Sequence[float], model_hz: Sequence[float]) -> Self:
        """Eq. 15."""
        return replace(self, alpha=float(np.mean(np.divide(model_hz, speaker_hz))))

    def law(self, speaker: FloatArray) -> FloatArray:
        return speaker * self.alpha

    def inverse_law(self, model: FloatArray) -> FloatArray:
        return model / self.alpha

"""Mel-frequency cepstra from filter-bank energies."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.fft

from asrnorm.arrays import FloatArray


@dataclass(frozen=True, eq=False)
class Mfcc:
    """The orthonormal DCT of the log energies, as in Kaldi. HTK's c0 is √2 times this one."""

    filters: int
    cepstra: int

    @cached_property
    def _dct(self) -> FloatArray:
        return scipy.fft.dct(np.eye(self.filters), norm="ortho")[:, : self.cepstra + 1].astype(np.float32)

    def __call__(self, energies: FloatArray) -> FloatArray:
        """(frames, filters) to (frames, cepstra + 1), c0 first."""
        cepstra: FloatArray = np.log(energies) @ self._dct
        return cepstra

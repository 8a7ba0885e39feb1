"""Perceptual linear prediction (Hermansky 1990) from filter-bank energies."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.jit import vector_kernel


def equal_loudness(hz: FloatArray) -> FloatArray:
    """The ear's sensitivity near 40 dB."""
    square = hz**2
    return np.asarray((square / (square + 1.6e5)) ** 2 * (square + 1.44e6) / (square + 9.61e6))


@dataclass(frozen=True, eq=False)
class Plp:
    """Equal loudness, compression, an all-pole model and its cepstra. c0 is the log of the model's gain."""

    centres_hz: FloatArray  # the model's, so that a warped voice is weighted as the training voices were
    compression: float
    order: int
    cepstra: int

    @cached_property
    def _to_autocorrelation(self) -> FloatArray:
        """The inverse Fourier transform of the bands, with the first and last repeated at the two edges."""
        steps = len(self.centres_hz) + 1
        cosines = np.cos(np.pi * np.outer(np.arange(steps + 1), np.arange(self.order + 1)) / steps) / steps
        bands = cosines[1:-1].copy()
        bands[0] += cosines[0] / 2
        bands[-1] += cosines[-1] / 2
        return (bands * equal_loudness(self.centres_hz)[:, None] ** self.compression).astype(np.float32)

    def __call__(self, energies: FloatArray) -> FloatArray:
        """(frames, filters) to (frames, cepstra + 1), c0 first."""
        loudness = np.exp(np.log(energies) * np.float32(self.compression))
        cepstra = np.empty((len(energies), self.cepstra + 1), np.float32)
        _all_pole_cepstra(loudness @ self._to_autocorrelation, cepstra)
        return cepstra


@vector_kernel
def _all_pole_cepstra(autocorrelation: FloatArray, cepstra: FloatArray) -> None:
    """Levinson's recursion, then the cepstrum of 1 / (1 − Σ aₖ z⁻ᵏ)."""
    order = autocorrelation.shape[1] - 1
    predictor, previous = np.zeros(order + 1), np.zeros(order + 1)
    for t in range(len(cepstra)):
        lags, out = autocorrelation[t], cepstra[t]
        error = float(lags[0])
        for i in range(1, order + 1):
            residual = float(lags[i])
            for k in range(1, i):
                previous[k] = predictor[k]
                residual -= predictor[k] * lags[i - k]
            reflection = min(max(residual / error, -0.99999), 0.99999)
            for k in range(1, i):
                predictor[k] -= reflection * previous[i - k]
            predictor[i] = reflection
            error *= 1 - reflection * reflection
        out[0] = np.log(error)
        for n in range(1, len(out)):
            total = 0.0
            for k in range(1, min(n, order + 1)):
                total += (n - k) * predictor[k] * out[n - k]
            out[n] = total / n + (predictor[n] if n <= order else 0.0)

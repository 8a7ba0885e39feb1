"""A change of sample rate, with the filter of SciPy's `resample_poly`, which designs it anew at every call."""

from functools import lru_cache
from math import gcd

import numpy as np
from numpy.typing import NDArray

from asrnorm.jit import vector_kernel

_ZERO_CROSSINGS = 10  # of the sinc, on either side
_KAISER_BETA = 5.0
_LANES = 16  # taps are padded to a multiple of this, so that no scalar loop follows the vector loop


def resample(samples: NDArray[np.float32], *, from_rate: int, to_rate: int) -> NDArray[np.float32]:
    """Shape (ceil(samples × to_rate / from_rate),), without delay. Beyond its ends the signal is zero."""
    common = gcd(from_rate, to_rate)
    up, down = to_rate // common, from_rate // common
    phases, lead = _phases(up, down), _ZERO_CROSSINGS * max(up, down)
    width = phases.shape[1]
    padded = np.zeros(len(samples) + 2 * width, np.float32)
    padded[width - 1 : width - 1 + len(samples)] = samples
    result = np.empty(-(-len(samples) * up // down), np.float32)
    _filter(padded, phases, down, lead, result)
    return result


@lru_cache(maxsize=8)
def _phases(up: int, down: int) -> NDArray[np.float32]:
    """The low-pass filter's taps that meet a sample, for each of the `up` positions between two. Oldest first."""
    period = max(up, down)
    offsets = np.arange(-_ZERO_CROSSINGS * period, _ZERO_CROSSINGS * period + 1)
    taps = np.sinc(offsets / period) * np.kaiser(len(offsets), _KAISER_BETA)
    taps = np.pad(taps * up / taps.sum(), (0, -len(taps) % (up * _LANES)))
    return np.ascontiguousarray(taps.reshape(-1, up).T[:, ::-1], dtype=np.float32)


@vector_kernel
def _filter(
    padded: NDArray[np.float32], phases: NDArray[np.float32], down: int, lead: int, result: NDArray[np.float32]
) -> None:
    up, width = phases.shape
    for offset in range(min(up, len(result))):
        first, phase = divmod(offset * down + lead, up)
        taps = phases[phase]
        for index in range(offset, len(result), up):
            total = np.float32(0)
            for tap in range(width):
                total += taps[tap] * padded[np.uint64(first + tap)]
            result[index] = total
            first += down

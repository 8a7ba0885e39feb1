"""The Mel and Bark scales (Wang 2009, Eq. 5 and 7)."""

import numpy as np
from numpy.typing import ArrayLike

from asrnorm.arrays import FloatArray


def hz_to_mel(hz: ArrayLike) -> FloatArray:
    return 1127 * np.log1p(np.asarray(hz, float) / 700)


def mel_to_hz(mel: ArrayLike) -> FloatArray:
    return 700 * np.expm1(np.asarray(mel, float) / 1127)


def hz_to_bark(hz: ArrayLike) -> FloatArray:
    return 6 * np.arcsinh(np.asarray(hz, float) / 600)


def bark_to_hz(bark: ArrayLike) -> FloatArray:
    return 600 * np.sinh(np.asarray(bark, float) / 6)

"""The Mel and Bark scales (Wang 2009, Eq. 5 and 7)."""

import numpy as np
from numpy.typing import ArrayLike

from asrnorm.arrays import FloatArray


def hz_to_mel(hz: ArrayLike) -> FloatArray:
    return np.asarray(1127 * np.log1p(np.divide(hz, 700)))


def mel_to_hz(mel: ArrayLike) -> FloatArray:
    return np.asarray(700 * np.expm1(np.divide(mel, 1127)))


def hz_to_bark(hz: ArrayLike) -> FloatArray:
    return np.asarray(6 * np.arcsinh(np.divide(hz, 600)))


def bark_to_hz(bark: ArrayLike) -> FloatArray:
    return np.asarray(600 * np.sinh(np.divide(bark, 6)))

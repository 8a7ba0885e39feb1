"""The signal-to-noise ratio: both powers within the front end's band, over the clean utterance's speech frames."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from asrnorm.arrays import FloatArray
from asrnorm.features.activity import speech_frames

BandHz = tuple[float, float]

# Not the front end's own, so that a sweep over its frames hears the same noise.
_FRAME_S, _SHIFT_S = 0.025, 0.01
_SPEECH_RANGE = 1e-4  # 40 dB below the loudest frame


def noise_gain(speech: FloatArray, noise: FloatArray, *, snr_db: float, sample_rate: int, band_hz: BandHz) -> float:
    """The factor that brings the noise to that ratio. It is 0 if the speech is digital silence, and so has no level."""
    length, shift = min(len(speech), round(_FRAME_S * sample_rate)), round(_SHIFT_S * sample_rate)
    if not len(frames := _speech_frames(sliding_window_view(speech, length)[::shift].var(axis=1, dtype=float))):
        return 0.0

    def energy(samples: FloatArray) -> float:
        squares = _within_band(samples, sample_rate, band_hz) ** 2
        return float(sliding_window_view(squares, length)[::shift].sum(axis=1)[frames].sum(dtype=float))

    wanted, present = energy(speech) / 10 ** (snr_db / 10), energy(noise)
    return float(np.sqrt(wanted / present)) if present else 0.0


def _speech_frames(power: FloatArray) -> np.typing.NDArray[np.intp]:
    """Their places. Padding would pass for the quiet level and so let the pauses in, hence the two further limits."""
    sounding = np.flatnonzero(power)
    frames = sounding[speech_frames(np.log(power[sounding]))]
    return np.extract(power[frames] >= _SPEECH_RANGE * power.max(), frames)


def _within_band(samples: FloatArray, sample_rate: int, band_hz: BandHz) -> FloatArray:
    size, (low_hz, high_hz) = 1 << (len(samples) - 1).bit_length(), band_hz
    spectrum, hz = np.fft.rfft(samples - samples.mean(), size), np.fft.rfftfreq(size, 1 / sample_rate)
    spectrum[(hz < low_hz) | (hz > high_hz)] = 0
    return np.fft.irfft(spectrum, size)[: len(samples)]

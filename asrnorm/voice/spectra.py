"""The power spectra of voiced frames, and the energy in a part of them."""

from functools import cache

import numpy as np

from asrnorm.arrays import BoolArray, FloatArray
from asrnorm.jit import vector_kernel
from asrnorm.voice.frames import cut_frames

_WINDOW_S = 0.03
_MAIN_LOBE_HZ = 2 / _WINDOW_S
_TONE_LEAD = 1000.0  # no harmonic of a vowel has this much more power than the next strongest


def power_spectra(samples: FloatArray, sample_rate: int, times_s: FloatArray) -> FloatArray:
    """(times, bins) from 0 Hz to Nyquist."""
    from scipy.fft import rfft

    window = _window(sample_rate)
    spectra = rfft(cut_frames(samples, float(sample_rate), times_s, window, 1 << len(window).bit_length()))
    power: FloatArray = spectra.real**2 + spectra.imag**2
    return power


@cache
def _window(sample_rate: int) -> FloatArray:
    return np.hamming(round(_WINDOW_S * sample_rate)).astype(np.float32)


@vector_kernel
def band_energy_db(power: FloatArray, sample_rate: int, centre_hz: FloatArray, reach_hz: FloatArray) -> FloatArray:
    """(frames,) the energy under a squared cosine that falls to zero at `reach_hz` from its centre.

    With a reach of f0, the weights of the two harmonics around the centre add up to one.
    """
    bin_hz = sample_rate / 2 / (power.shape[1] - 1)
    energy_db = np.empty(len(power))
    for frame in range(len(power)):
        centre, reach = centre_hz[frame] / bin_hz, reach_hz[frame] / bin_hz
        total = 1e-30
        for index in range(max(int(centre - reach) + 1, 0), min(int(centre + reach) + 1, power.shape[1])):
            total += power[frame, index] * np.cos(np.pi / 2 * (index - centre) / reach) ** 2
        energy_db[frame] = 10 * np.log10(total)
    return energy_db


@vector_kernel
def is_tone(power: FloatArray, sample_rate: int) -> BoolArray:
    """(frames,) whether the spectrum is a single line, as of a beep or a whistle, and so has no formants."""
    reach = int(_MAIN_LOBE_HZ / (sample_rate / 2) * (power.shape[1] - 1)) + 1
    tone = np.empty(len(power), np.bool_)
    for frame in range(len(power)):
        peak, highest, second = 0, np.float32(0), np.float32(0)
        for index in range(power.shape[1]):
            if power[frame, index] > highest:
                peak, highest = index, power[frame, index]
        for index in range(power.shape[1]):
            if abs(index - peak) > reach and power[frame, index] > second:
                second = power[frame, index]
        tone[frame] = highest >= _TONE_LEAD * second
    return tone

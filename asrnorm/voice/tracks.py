"""From samples to the tracks of pitch, formants and energy."""

from dataclasses import dataclass, fields

import numpy as np

from asrnorm.arrays import BoolArray, FloatArray
from asrnorm.errors import InputError
from asrnorm.voice.formants import track_formants
from asrnorm.voice.frames import STEP_S
from asrnorm.voice.pitch import track_pitch
from asrnorm.voice.spectra import band_energy_db, is_tone, power_spectra

LOWEST_RATE_HZ = 8000
_LARGEST_SAMPLE = 1e10  # its power still fits into float32
_BLOCK_FRAMES = 3000  # of voiced speech analysed at once, which bounds the memory of a long recording


@dataclass(frozen=True, kw_only=True, eq=False)
class Tracks:
    """A value every 10 ms: `formants_hz` is (frames, 3) and the others (frames,).

    All but the times are NaN where the frame is not voiced. Energies have an arbitrary common reference.
    """

    times_s: FloatArray
    f0_hz: FloatArray
    formants_hz: FloatArray
    f2_energy_db: FloatArray
    energy_db: FloatArray

    @property
    def voiced(self) -> BoolArray:
        return self.f0_hz > 0

    def between(self, start_s: float, end_s: float) -> "Tracks":
        """The frames from `start_s` up to, but without, `end_s`. They keep their times."""
        first, last = np.searchsorted(self.times_s, (start_s - 1e-9, end_s - 1e-9))
        return Tracks(**{field.name: getattr(self, field.name)[first:last] for field in fields(self)})


def track_voice(samples: FloatArray, sample_rate: int) -> Tracks:
    """Track one speaker's recording, (samples,) within about ±1."""
    samples = _checked(samples, sample_rate)
    times_s = np.arange(np.ceil(len(samples) / (sample_rate * STEP_S))) * STEP_S
    f0_hz = track_pitch(samples, sample_rate, times_s)
    pitched = np.flatnonzero(f0_hz > 0)
    formants_hz = np.full((len(times_s), 3), np.nan)
    f2_energy_db, energy_db = np.full((2, len(times_s)), np.nan)

    for first in range(0, len(pitched), _BLOCK_FRAMES):
        frames = pitched[first : first + _BLOCK_FRAMES]
        power = power_spectra(samples, sample_rate, times_s[frames])
        joined = np.append(False, frames[1:] == frames[:-1] + 1)
        median_hz = np.sort(f0_hz[frames])[len(frames) // 2]
        found_hz = track_formants(power, joined, sample_rate=sample_rate, f0_hz=median_hz)
        if found_hz is not None:
            speech = ~is_tone(power, sample_rate)
            spoken = frames[speech]
            formants_hz[spoken] = found_hz[speech]
            f2_energy_db[spoken] = band_energy_db(power, sample_rate, found_hz[:, 1], f0_hz[frames])[speech]
            energy_db[spoken] = 10 * np.log10(power.sum(axis=1)[speech])

    f0_hz[np.isnan(energy_db)] = np.nan
    return Tracks(times_s=times_s, f0_hz=f0_hz, formants_hz=formants_hz, f2_energy_db=f2_energy_db, energy_db=energy_db)


def _checked(samples: FloatArray, sample_rate: int) -> FloatArray:
    if sample_rate < LOWEST_RATE_HZ:
        raise InputError(f"Audio at {sample_rate} Hz does not reach F3. Measure voices at {LOWEST_RATE_HZ} Hz or more.")
    if samples.ndim != 1:
        raise InputError(f"The samples have the shape {samples.shape}. Give one channel.")
    if not np.abs(samples).max(initial=0) < _LARGEST_SAMPLE:
        raise InputError("The audio holds samples that are NaN or out of all range. Export it again.")
    return np.ascontiguousarray(samples, np.float32)

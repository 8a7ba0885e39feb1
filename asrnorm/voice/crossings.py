"""Where F2 glides through the place of Sg2, and the marks that this leaves: a jump and a dip."""

from dataclasses import dataclass

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.voice.frames import runs
from asrnorm.voice.tracks import Tracks

SEARCH_HZ = 100.0  # on either side of the expected Sg2 (Wang 2009, section 3)
_CONTEXT = 0.18  # a crossing follows F2 to this share above and below the expected Sg2
_LEAST_FRAMES = 6
_FAINT_DB = -6.0  # against the crossing's loudest frame: a consonant, or the vowel's fading end

_JUMP_HZ = (50.0, 300.0)  # Wang's range
_JUMP_STEEPNESS = 2.0  # against the glide's median step

# Two coupled resonators (Chi and Sonderegger 2007). These values give a dip of about 7 dB.
_COUPLING_HZ = 90.0
_F2_DAMPING = 0.034  # half the bandwidth, as a share of Sg2
_SG2_DAMPING = 0.054
_OFFSETS_HZ = np.linspace(-SEARCH_HZ, SEARCH_HZ, 21)
_DIP_MISFIT = 0.8  # a dip must leave at most this share of the squared error that no dip leaves
_DIP_SOFTNESS = 0.15  # a place that fits worse than the best by this share counts 1/e as much


@dataclass(frozen=True)
class Jump:
    time_s: float
    low_hz: float
    high_hz: float


@dataclass(frozen=True)
class Dip:
    time_s: float
    f2_hz: float  # the average around it


@dataclass(frozen=True, eq=False)
class Crossing:
    """Voiced frames in which F2 sweeps the range that is searched. Each array is (frames,)."""

    expected_hz: float
    times_s: FloatArray
    f0_hz: FloatArray
    f2_hz: FloatArray
    f2_energy_db: FloatArray

    def jumps(self) -> list[Jump]:
        """The discontinuities of F2 within the range, the largest first."""
        steps_hz = np.abs(np.diff(self.f2_hz))
        middles_hz = (self.f2_hz[1:] + self.f2_hz[:-1]) / 2
        least_hz = max(_JUMP_HZ[0], _JUMP_STEEPNESS * float(np.median(steps_hz)))
        near = np.abs(middles_hz - self.expected_hz) <= SEARCH_HZ
        found = np.flatnonzero(near & (steps_hz >= least_hz) & (steps_hz <= _JUMP_HZ[1]))
        return [
            Jump(float(self.times_s[step : step + 2].mean()), *sorted(self.f2_hz[step : step + 2].tolist()))
            for step in found[np.argsort(-steps_hz[found])]
        ]

    def dip(self) -> Dip | None:
        """The attenuation of F2's energy within the range.

        The energy also falls whenever F2 lies between two harmonics, in a child by as much as at Sg2. So
        the lowest point says little. Instead the track is compared with what the harmonics would show of
        a dip at each place in the range, and of no dip, after taking a straight line out of each.
        """
        places_hz = self.expected_hz + _OFFSETS_HZ
        couplings_hz = np.append(np.full(len(places_hz), _COUPLING_HZ), 0)
        errors_db = self.f2_energy_db - self._energy_db(np.append(places_hz, 0), couplings_hz)
        errors_db -= errors_db.mean(axis=1, keepdims=True)
        slope = self.f2_hz - self.f2_hz.mean()
        misfits = (errors_db**2).sum(axis=1) - (errors_db @ slope) ** 2 / (slope @ slope)
        with_dip, without = np.maximum(misfits[:-1], 1e-9), misfits[-1]
        if with_dip.min() > _DIP_MISFIT * without:
            return None
        weights = np.exp((1 - with_dip / with_dip.min()) / _DIP_SOFTNESS)
        f2_hz = float(weights @ places_hz / weights.sum())
        return Dip(float(self.times_s[np.abs(self.f2_hz - f2_hz).argmin()]), f2_hz)

    def _energy_db(self, sg2_hz: FloatArray, couplings_hz: FloatArray) -> FloatArray:
        """(cases, frames): F2's energy as it is tracked, from the harmonics below and above F2."""
        harmonics_hz = (self.f2_hz // self.f0_hz + np.arange(2)[:, None]) * self.f0_hz
        from_f2 = harmonics_hz - self.f2_hz
        from_sg2 = harmonics_hz - sg2_hz[:, None, None] - 1j * _SG2_DAMPING * self.expected_hz
        detuning = from_f2 - 1j * _F2_DAMPING * self.expected_hz - couplings_hz[:, None, None] ** 2 / from_sg2
        weights = np.cos(np.pi / 2 * from_f2 / self.f0_hz) ** 2
        energy_db: FloatArray = 10 * np.log10((weights / np.abs(detuning) ** 2).sum(axis=1))
        return energy_db


def find_crossings(tracks: Tracks, expected_hz: float) -> list[Crossing]:
    f2_hz = tracks.formants_hz[:, 1]
    crossings = []
    for first, last in runs(np.abs(f2_hz - expected_hz) < _CONTEXT * expected_hz):
        if last - first < _LEAST_FRAMES:
            continue
        energy_db = tracks.energy_db[first:last]
        for start, end in first + runs(energy_db > energy_db.max() + _FAINT_DB):
            glide = slice(start, end)
            reach_hz = min(expected_hz - f2_hz[glide].min(), f2_hz[glide].max() - expected_hz)
            if end - start >= _LEAST_FRAMES and reach_hz >= SEARCH_HZ:
                frames = (tracks.times_s, tracks.f0_hz, f2_hz, tracks.f2_energy_db)
                crossings.append(Crossing(expected_hz, *(track[glide] for track in frames)))
    return crossings

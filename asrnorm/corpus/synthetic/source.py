"""Where the sound comes from: the glottis, turbulence at a constriction, and the room."""

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.corpus.synthetic.tracks import FRAME_RATE_HZ, SAMPLE_RATE_HZ, Tracks
from asrnorm.corpus.synthetic.voice import Voice

_HOP = SAMPLE_RATE_HZ // FRAME_RATE_HZ
_FRICATION_RAMP_S = 0.012
_ROOM_CUTOFF_HZ = (200, 2000)  # from a rumble to a hiss


def glottal_source(voice: Voice, tracks: Tracks, rng: np.random.Generator) -> FloatArray:
    """The derivative of the glottal flow, with aspiration, as (frames, hop) samples.

    While the glottis is open the flow is t²(1 − t), for t from 0 to 1. The derivative stands for the
    radiation at the lips.
    """
    # A period averages the noise of all its frames, so a long period needs more of it.
    wobble = rng.normal(1, voice.jitter * np.sqrt(FRAME_RATE_HZ / tracks.f0_hz))
    cycles = tracks.f0_hz * wobble / FRAME_RATE_HZ
    start = _column((np.cumsum(cycles) - cycles) % 1)
    step = _column(cycles / _HOP)
    phase = start + step * np.arange(_HOP + 1, dtype=np.float32)
    opening = np.minimum((phase - np.floor(phase)) / voice.open_quotient, 1)
    flow = opening**2 * (1 - opening)
    voicing = _column(tracks.voicing)
    pulses = np.diff(flow) * (voicing * voice.open_quotient / step)
    # Breath noise swells with the flow, whose peak is 4/27.
    breath = flow[:, 1:] * (voicing * voice.breathiness * 27 / 4) + _column(tracks.aspiration)
    source = pulses + breath * (2 * rng.random(pulses.shape, dtype=np.float32) - 1)
    return _lowpass(source.ravel(), voice.tilt_hz).reshape(-1, _HOP)


def frication_noise(voice: Voice, tracks: Tracks, rng: np.random.Generator) -> FloatArray:
    """The fricatives and bursts, (frames * hop,) samples, for vowels of unit power."""
    samples = np.zeros(len(tracks.voicing) * _HOP, np.float32)
    for first_frame, frames, frication in tracks.frications:
        length = frames * _HOP
        size = 1 << length.bit_length()
        reference_hz = np.fft.rfftfreq(size, 1 / SAMPLE_RATE_HZ) / voice.scale
        power = sum(_band_power(reference_hz, *resonance) for resonance in frication.resonances_hz)
        white = rng.standard_normal(2 * len(reference_hz)).view(np.complex128)
        noise = np.fft.irfft(white * np.sqrt(power))[:length]
        noise *= 10 ** (frication.level_db / 20) / noise.std()
        samples[first_frame * _HOP :][:length] = noise * fade(length, _FRICATION_RAMP_S * SAMPLE_RATE_HZ)
    return samples


def room_noise(length: int, rng: np.random.Generator) -> FloatArray:
    """(length,) samples of unit power."""
    noise = _lowpass(rng.standard_normal(length, np.float32), rng.uniform(*_ROOM_CUTOFF_HZ))
    return noise / float(noise.std())


def fade(length: int, ramp: float) -> FloatArray:
    """(length,) gains that rise to 1 over the first `ramp` steps and fall over the last."""
    steps = np.arange(1, length + 1)
    gains: FloatArray = np.minimum(np.minimum(steps, steps[::-1]) / ramp, 1)
    return gains


def _lowpass(samples: FloatArray, cutoff_hz: float) -> FloatArray:
    """A single pole, its impulse response cut off after five time constants."""
    response = np.exp(-np.arange(0, 5, 2 * np.pi * cutoff_hz / SAMPLE_RATE_HZ, dtype=np.float32))
    return np.convolve(samples, response / response.sum())[: len(samples)]


def _band_power(hz: FloatArray, centre_hz: float, bandwidth_hz: float) -> FloatArray:
    """The power response of a resonance with unit gain at its centre."""
    damping = (hz * bandwidth_hz) ** 2
    power: FloatArray = damping / (damping + (hz**2 - centre_hz**2) ** 2)
    return power


def _column(track: FloatArray) -> FloatArray:
    return track.astype(np.float32)[:, None]

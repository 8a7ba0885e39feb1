"""The vocal tract as a cascade of resonances, coupled to the nose and to the airways below the glottis.

A resonance is one complex number: its frequency plus i times half its bandwidth, in Hz.

The cascade is analogue, and is played as the sum of its modes. A chain of digital resonators would click
as it moved, and its skirts would depend on the sample rate, so that a shorter tract would do more than
stretch the spectrum.
"""

import numpy as np
from numpy.typing import NDArray

from asrnorm.arrays import FloatArray
from asrnorm.corpus.synthetic.tracks import SAMPLE_RATE_HZ, Tracks
from asrnorm.corpus.synthetic.voice import Voice
from asrnorm.jit import kernel

ComplexArray = NDArray[np.complex64]

# The reference man's. From F4 on, his formants are those of a uniform tube.
_BANDWIDTHS_HZ = np.array([80, 85, 140])
_HIGHER_FORMANTS = np.arange(3500, 10000, 1000) + 0.5j * np.linspace(220, 820, 7)
_DISTANT_FORMANTS_HZ = np.arange(10500.0, 1e7, 1000)
_DISTANT_SERIES = [float(np.sum(_DISTANT_FORMANTS_HZ ** (-2 * power))) / power for power in (1, 2, 3)]
_NASAL_POLE = 950 + 0.5j * 220
_NASAL_ZERO_SHIFT_HZ = 300  # with the velum closed, the zero cancels the pole
_NASAL_DAMPING_HZ = np.array([30, 100, 150])

_SUBGLOTTAL_BANDWIDTHS_HZ = np.array([110, 160, 220])
_COUPLING_SHARES = np.array([0.4, 1.0, 0.7])


def resonate(voice: Voice, tracks: Tracks, source: FloatArray) -> FloatArray:
    """Pass a source through the moving tract. Both it and the result are (frames, hop) samples."""
    poles, zeros = _poles_and_zeros(voice, tracks)
    gains = _residues(poles, zeros) * _distant_gain(poles / voice.scale)
    gains[poles.real >= SAMPLE_RATE_HZ / 2] = 0
    samples = source.copy()
    _ring(samples, np.exp(2j * np.pi / SAMPLE_RATE_HZ * poles), gains, np.zeros(poles.shape[1], complex))
    return samples


def _poles_and_zeros(voice: Voice, tracks: Tracks) -> tuple[ComplexArray, ComplexArray]:
    """Each is (frames, count)."""
    frames = len(tracks.nasality)
    nasality = tracks.nasality[:, None]
    formants = tracks.formants_hz + 0.5j * voice.scale * (_BANDWIDTHS_HZ + nasality * _NASAL_DAMPING_HZ)
    subglottal_hz = np.array([voice.sg1_hz, voice.sg2_hz, voice.sg3_hz])
    subglottal = subglottal_hz + 0.5j * voice.scale * _SUBGLOTTAL_BANDWIDTHS_HZ
    modes = _couple(formants, subglottal, voice.coupling_hz * _COUPLING_SHARES)
    fixed = voice.scale * np.append(_HIGHER_FORMANTS, _NASAL_POLE)
    nasal_zero = voice.scale * (_NASAL_POLE + nasality * _NASAL_ZERO_SHIFT_HZ)
    return (
        np.hstack([*modes, np.tile(fixed, (frames, 1))], dtype=np.complex64),
        np.hstack([np.tile(subglottal, (frames, 1)), nasal_zero], dtype=np.complex64),
    )


def _couple(
    formants: ComplexArray, subglottal: ComplexArray, coupling_hz: FloatArray
) -> tuple[ComplexArray, ComplexArray]:
    """The lower and the upper mode of each pair of coupled resonators.

    The modes never meet. Far from a subglottal resonance, one is the formant and the zero hides the other.
    As the formant crosses, the modes swap roles: the peak jumps by about twice the coupling, and dips
    while the two share its energy.
    """
    middle = (formants + subglottal) / 2
    split = np.sqrt(((formants - subglottal) / 2) ** 2 + coupling_hz**2)
    return middle - split, middle + split


def _residues(poles: ComplexArray, zeros: ComplexArray) -> ComplexArray:
    """(frames, poles): each mode's share of the impulse response, for a cascade with unit gain at 0 Hz."""
    numerator = -2j * np.pi / SAMPLE_RATE_HZ * np.abs(poles) ** 2 / poles.real
    for zero in zeros.T:
        numerator *= _quadratic(poles, zero[:, None])
    denominator = np.ones_like(poles)
    for index, pole in enumerate(poles.T):
        factor = _quadratic(poles, pole[:, None])
        factor[:, index] = 1
        denominator *= factor
    residues: ComplexArray = numerator / denominator
    return residues


def _quadratic(hz: ComplexArray, resonance: ComplexArray) -> ComplexArray:
    """Vanishes at the resonance and at its mirror image, and is 1 at 0 Hz."""
    value: ComplexArray = (resonance - hz) * (resonance.conj() + hz) * np.abs(resonance) ** -2
    return value


def _distant_gain(reference_hz: ComplexArray) -> ComplexArray:
    """What the tube's endless further formants add within the band: the product of 1 / (1 − f²/F²)."""
    square = reference_hz**2
    first, second, third = _DISTANT_SERIES
    gain: ComplexArray = np.exp(square * (first + square * (second + square * third)))
    return gain


@kernel
def _ring(samples: FloatArray, turns: ComplexArray, gains: ComplexArray, modes: NDArray[np.complex128]) -> None:
    """Filter in place. Each sample, a mode decays by its `turn` and is struck with its `gain`."""
    for frame in range(samples.shape[0]):
        for index in range(samples.shape[1]):
            # The offset keeps a long silence from decaying into subnormal numbers, which are slow.
            strike = samples[frame, index] + 1e-20
            total = 0.0
            for mode in range(len(modes)):
                modes[mode] = modes[mode] * turns[frame, mode] + gains[frame, mode] * strike
                total += modes[mode].real
            samples[frame, index] = total

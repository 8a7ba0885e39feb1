"""Audio with a warp applied: a phase vocoder that moves each spectral peak (after Laroche and Dolson 1999)."""

import io
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
import scipy.fft
import soundfile

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.warps import Warp

_HOP_S = 0.008
_OVERLAP = 4  # the window of 32 ms parts a man's harmonics
_PADDING = 4  # peaks move by whole bins, so these are made narrow


def warped_audio(samples: FloatArray, warp_at: Callable[[float], Warp], *, sample_rate: int) -> FloatArray:
    """As many samples, with what lay at f Hz at warp(f), pitch included. `warp_at` gives a second's warp."""
    hop = round(_HOP_S * sample_rate)
    length = _OVERLAP * hop
    size = scipy.fft.next_fast_len(_PADDING * length, real=True)
    hz = scipy.fft.rfftfreq(size, 1 / sample_rate)
    window = np.hanning(length + 1)[:-1]
    radians_a_hz = 2 * np.pi * hop / sample_rate  # in a hop
    centred = np.arange(length) - length // 2  # phases refer to the frame's middle, so a peak keeps its own as it moves

    @cache
    def tables(warp: Warp) -> tuple[FloatArray, FloatArray]:
        """How far each bin moves, and the gain that keeps a flat spectrum flat, as the warped filter bank does."""
        model_hz = warp(hz)
        return model_hz - hz, np.sqrt(np.maximum(np.gradient(model_hz, hz), 0))

    padded = np.pad(samples, length)
    result, frame = np.zeros(len(padded)), np.zeros(size)
    phases, turns = np.zeros(len(hz)), np.zeros(len(hz))
    for first in range(0, len(padded) - length + 1, hop):
        moves_hz, gains = tables(warp_at((first - length / 2) / sample_rate))
        frame[centred] = padded[first : first + length] * window
        spectrum = scipy.fft.rfft(frame)
        before, phases = phases, np.angle(spectrum)
        peaks, owners = _peaks(np.abs(spectrum))
        ahead = (phases[peaks] - before[peaks] - radians_a_hz * hz[peaks] + np.pi) % (2 * np.pi) - np.pi
        move_hz = np.interp(hz[peaks] + ahead / radians_a_hz, hz, moves_hz)
        turn = turns[peaks] + radians_a_hz * move_hz
        turns = turn[owners]
        turned = spectrum * (gains[peaks] * np.exp(1j * turn))[owners]
        targets = np.arange(len(hz)) + np.rint(move_hz / hz[1]).astype(int)[owners]
        inside = (targets >= 0) & (targets < len(hz))
        moved = np.zeros_like(spectrum)
        np.add.at(moved, targets[inside], turned[inside])
        result[first : first + length] += scipy.fft.irfft(moved, size)[centred] * window
    return np.asarray(result[length:-length] * hop / np.sum(window**2), np.float32)


def _peaks(magnitudes: FloatArray) -> tuple[IntArray, IntArray]:
    """The bins of the local maxima, and for each bin the number of the one on whose slope it lies."""
    rising = np.diff(magnitudes, prepend=-1, append=-1) > 0
    troughs = ~rising[:-1] & rising[1:]
    return np.flatnonzero(rising[:-1] & ~rising[1:]), np.cumsum(troughs)


def write_wav(path: Path, samples: FloatArray, *, sample_rate: int) -> None:
    """16-bit, and turned down if it would clip."""
    content = io.BytesIO()  # so that a full disk is an OSError like any other
    soundfile.write(content, samples / max(1.0, np.abs(samples).max()), sample_rate, "PCM_16", format="WAV")
    path.write_bytes(content.getvalue())

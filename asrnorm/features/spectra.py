"""Short-time power spectra: the part of the front end that no warp changes."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.fft

from asrnorm.arrays import BoolArray, FloatArray
from asrnorm.features.activity import speech_frames
from asrnorm.jit import vector_kernel

# Samples are scaled as 16-bit integers, as in HTK and Kaldi.
_FULL_SCALE = 32768.0
# Below the noise of 16-bit rounding, so it touches digital silence only and keeps its logarithm finite.
POWER_FLOOR = 0.01
_BLOCK_FRAMES = 512


@dataclass(frozen=True, eq=False)
class Spectra:
    power: FloatArray  # (frames, bins)
    log_energy: FloatArray  # (frames,), before pre-emphasis and window

    @cached_property
    def speech_frames(self) -> BoolArray:
        return speech_frames(self.log_energy)

    def __len__(self) -> int:
        return len(self.log_energy)

    def statics(self, recipe: Hashable, compute: Callable[[], FloatArray]) -> FloatArray:
        """The static features under one warp, for which `recipe` stands. A subclass may remember them."""
        return compute()


@dataclass(frozen=True)
class Framing:
    length: int
    shift: int
    remove_dc: bool
    preemphasis: float

    @property
    def fft_size(self) -> int:
        return 1 << (self.length - 1).bit_length()

    @cached_property
    def _window(self) -> FloatArray:
        return (np.hamming(self.length) * _FULL_SCALE).astype(np.float32)

    def count(self, samples: int) -> int:
        """How many whole frames fit."""
        return max(0, 1 + (samples - self.length) // self.shift)

    def spectra(self, samples: FloatArray) -> Spectra:
        """Hamming-windowed spectra of every whole frame of samples in [-1, 1]."""
        samples = np.require(samples, np.float32, ["C", "W"])
        count = self.count(len(samples))
        power = np.empty((count, self.fft_size // 2 + 1), np.float32)
        energy = np.empty(count, np.float32)
        frames = np.zeros((min(count, _BLOCK_FRAMES), self.fft_size), np.float32)
        for first in range(0, count, _BLOCK_FRAMES):
            block = slice(first, first + _BLOCK_FRAMES)
            used = frames[: count - first]
            rest = samples[first * self.shift :]
            _cut(rest, self.shift, self.remove_dc, np.float32(self.preemphasis), self._window, used, energy[block])
            _square(scipy.fft.rfft(used), power[block])
        return Spectra(power, np.log(np.maximum(energy * _FULL_SCALE**2, POWER_FLOOR)))


@vector_kernel
def _cut(
    samples: FloatArray,
    shift: int,
    remove_dc: bool,
    preemphasis: np.float32,
    window: FloatArray,
    frames: FloatArray,
    energy: FloatArray,
) -> None:
    length = len(window)
    for t in range(len(frames)):
        source, frame = samples[t * shift : t * shift + length], frames[t]
        mean = total = np.float32(0)
        if remove_dc:
            for n in range(length):
                mean += source[n]
            mean /= np.float32(length)
        for n in range(length):
            total += (source[n] - mean) * (source[n] - mean)
        energy[t] = total
        frame[0] = (source[0] - mean) * (1 - preemphasis) * window[0]
        for n in range(length - 1):
            frame[n + 1] = (source[n + 1] - mean - preemphasis * (source[n] - mean)) * window[n + 1]


@vector_kernel
def _square(spectrum: np.typing.NDArray[np.complexfloating], power: FloatArray) -> None:
    for t in range(power.shape[0]):
        for k in range(power.shape[1]):
            value = spectrum[t, k]
            power[t, k] = value.real * value.real + value.imag * value.imag

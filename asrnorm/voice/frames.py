"""The time grid that every track shares."""

import numpy as np

from asrnorm.arrays import BoolArray, FloatArray, IntArray
from asrnorm.jit import vector_kernel

STEP_S = 0.01


@vector_kernel
def cut_frames(samples: FloatArray, rate_hz: float, times_s: FloatArray, window: FloatArray, size: int) -> FloatArray:
    """(times, size): the samples around each time, less their mean, times the window, and then zeros."""
    frames = np.zeros((len(times_s), size), np.float32)
    for frame in range(len(times_s)):
        start = int(times_s[frame] * rate_hz + 0.5) - len(window) // 2
        piece = samples[max(start, 0) : start + len(window)]
        weights, target = window[max(-start, 0) :], frames[frame, max(-start, 0) :]
        mean = np.float32(0)
        for index in range(len(piece)):
            mean += piece[index]
        mean /= np.float32(len(piece))
        for index in range(len(piece)):
            target[index] = (piece[index] - mean) * weights[index]
    return frames


def runs(mask: BoolArray) -> IntArray:
    """(runs, 2): the first frame of each unbroken stretch of true values, and the one after its last."""
    padded = np.concatenate(([False], mask, [False]))
    return np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2)

"""The time grid that every track shares."""

import numpy as np

from asrnorm.arrays import BoolArray, FloatArray, IntArray

STEP_S = 0.01


def cut_frames(samples: FloatArray, rate_hz: float, times_s: FloatArray, *, length: int) -> FloatArray:
    """(times, length) samples centred on each time, with zeros beyond the ends."""
    padded = np.zeros(len(samples) + 2 * length, np.float32)
    padded[length:-length] = samples
    starts = np.rint(times_s * rate_hz).astype(np.intp) + length - length // 2
    frames: FloatArray = np.lib.stride_tricks.sliding_window_view(padded, length)[starts]
    return frames


def runs(mask: BoolArray) -> IntArray:
    """(runs, 2): the first frame of each unbroken stretch of true values, and the one after its last."""
    padded = np.concatenate(([False], mask, [False]))
    return np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2)

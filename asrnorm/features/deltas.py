"""Time derivatives."""

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.jit import vector_kernel


def with_deltas(statics: FloatArray, *, orders: int) -> FloatArray:
    """(frames, warps, n) to (warps, frames, n × (orders + 1)).

    Each order is the regression of the last over five frames, with the end frames repeated, as in HTK.
    """
    frames, warps, width = statics.shape
    features = np.empty((warps, frames, orders + 1, width), np.float32)
    current = np.ascontiguousarray(statics, np.float32).reshape(frames, warps * width)
    for order in range(orders + 1):
        if order:
            current = _regress(current)
        features[:, :, order] = current.reshape(statics.shape).transpose(1, 0, 2)
    return features.reshape(warps, frames, (orders + 1) * width)


@vector_kernel
def _regress(values: FloatArray) -> FloatArray:
    slopes = np.empty_like(values)
    last = len(values) - 1
    for t in range(len(values)):
        before, after = values[max(t - 1, 0)], values[min(t + 1, last)]
        earlier, later = values[max(t - 2, 0)], values[min(t + 2, last)]
        for d in range(values.shape[1]):
            slopes[t, d] = np.float32(0.1) * (after[d] - before[d]) + np.float32(0.2) * (later[d] - earlier[d])
    return slopes

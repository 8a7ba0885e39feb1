"""Time derivatives."""

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.jit import vector_kernel


def with_deltas(statics: FloatArray, mean: FloatArray, *, orders: int) -> FloatArray:
    """(frames, warps × n), less its (warps, n) mean, to (warps, frames, n × (orders + 1)).

    Each order is the regression of the last over five frames, with the end frames repeated, as in HTK.
    """
    frames, (warps, width) = len(statics), mean.shape
    stack = np.empty((orders + 1, frames, warps * width), np.float32)
    np.subtract(statics, mean.ravel(), out=stack[0])
    features = np.empty((warps, frames, (orders + 1) * width), np.float32)
    _regress(stack, width, features)
    return features


@vector_kernel
def _regress(stack: FloatArray, width: int, features: FloatArray) -> None:
    """Fill each order of `stack` from the one before, and deal all of them out to the warps."""
    orders, frames, columns = stack.shape
    for order in range(1, orders):
        for t in range(frames):
            before, after = stack[order - 1, max(t - 1, 0)], stack[order - 1, min(t + 1, frames - 1)]
            earlier, later = stack[order - 1, max(t - 2, 0)], stack[order - 1, min(t + 2, frames - 1)]
            for d in range(columns):
                stack[order, t, d] = np.float32(0.1) * (after[d] - before[d]) + np.float32(0.2) * (
                    later[d] - earlier[d]
                )
    for t in range(frames):
        for warp in range(len(features)):
            for order in range(orders):
                for d in range(width):  # unsigned indices skip the test for a negative one
                    features[warp, t, np.uint64(order * width + d)] = stack[order, t, np.uint64(warp * width + d)]

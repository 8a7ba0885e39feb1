"""Log-likelihoods of frames under mixtures: one float32 matrix product, then a sum over each pdf's Gaussians."""

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm.mixtures import Mixtures
from asrnorm.jit import vector_kernel

# A block's Gaussian scores are summed while they are still in the processor's cache.
_BLOCK_FRAMES = 256


class MatrixScorer:
    def __init__(self, mixtures: Mixtures) -> None:
        self._first, self._sizes = mixtures.first, mixtures.sizes
        self._origin = mixtures.means.mean(axis=0).astype(np.float32)
        self._coefficients = mixtures.coefficients(self._origin)

    def __call__(self, features: FloatArray, pdfs: IntArray | None = None) -> FloatArray:
        """(frames, dimension) to (frames, pdfs); all pdfs if none are named."""
        first, coefficients = self._first, self._coefficients
        if pdfs is not None:
            sizes = self._sizes[pdfs]
            first = np.concatenate([[0], np.cumsum(sizes)])
            coefficients = coefficients[np.arange(first[-1]) + np.repeat(self._first[pdfs] - first[:-1], sizes)]
        scores = np.empty((len(features), len(first) - 1), np.float32)
        for start in range(0, len(features), _BLOCK_FRAMES):
            block = slice(start, start + _BLOCK_FRAMES)
            _log_sum_exp(coefficients @ powers(features[block], self._origin).T, first, scores[block])
        return scores


def powers(features: FloatArray, origin: FloatArray) -> FloatArray:
    """The rows [x, x², 1] in float32, with x measured from the origin."""
    return _powers(np.ascontiguousarray(features, np.float32), np.asarray(origin, np.float32))


@vector_kernel
def _powers(features: FloatArray, origin: FloatArray) -> FloatArray:
    frames, dimension = features.shape
    rows = np.empty((frames, 2 * dimension + 1), np.float32)
    for t in range(frames):
        plain, squared = rows[t], rows[t, dimension:]
        for d in range(dimension):
            plain[d] = features[t, d] - origin[d]
        for d in range(dimension):
            squared[d] = plain[d] * plain[d]
        squared[dimension] = 1
    return rows


@vector_kernel
def _log_sum_exp(gaussians: FloatArray, first: IntArray, scores: FloatArray) -> None:
    """(gaussians, frames) to (frames, pdfs). The inner loops run along the frames, so that they vectorise."""
    frames = gaussians.shape[1]
    peak, total = np.empty(frames, np.float32), np.empty(frames, np.float32)
    for pdf in range(len(first) - 1):
        for t in range(frames):
            peak[t], total[t] = gaussians[first[pdf], t], 0
        for g in range(first[pdf] + 1, first[pdf + 1]):
            for t in range(frames):
                peak[t] = max(peak[t], gaussians[g, t])
        for g in range(first[pdf], first[pdf + 1]):
            for t in range(frames):
                total[t] += _exp(gaussians[g, t] - peak[t])
        for t in range(frames):
            total[t] = peak[t] + _log(total[t])
        for t in range(frames):
            scores[t, pdf] = total[t]


# The C library's exp and log take one number at a time. These are arithmetic alone, and good to about 1e-5.


@vector_kernel
def _exp(x: np.float32) -> np.float32:
    """For x ≤ 0: the series of exp(x / 32), squared five times."""
    one = np.float32(1)
    y = max(x, np.float32(-20)) * np.float32(1 / 32)
    y = one + y * (one + y * (np.float32(1 / 2) + y * (np.float32(1 / 6) + y * np.float32(1 / 24))))
    for _ in range(5):
        y *= y
    return y


@vector_kernel
def _log(x: np.float32) -> np.float32:
    """For 1 ≤ x ≤ 256: eight times the series of 2·atanh for the eighth root."""
    root = np.sqrt(np.sqrt(np.sqrt(x)))
    z: np.float32 = (root - np.float32(1)) / (root + np.float32(1))
    q = z * z
    tail = np.float32(1 / 5) + q * (np.float32(1 / 7) + q * np.float32(1 / 9))
    return np.float32(16) * z * (np.float32(1) + q * (np.float32(1 / 3) + q * tail))

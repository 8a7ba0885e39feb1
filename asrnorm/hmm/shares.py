"""Each Gaussian's share of each frame, once the frames' pdfs are known."""

import numpy as np
from scipy.sparse import csr_array

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm.mixtures import Mixtures

_BLOCK_FRAMES = 2048


def gaussian_shares(mixtures: Mixtures, features: FloatArray, pdfs: IntArray) -> csr_array:
    """(frames, gaussians) posteriors. A row sums to one over the Gaussians of its frame's pdf."""
    origin = mixtures.means.mean(axis=0).astype(np.float32)
    coefficients, centred = mixtures.coefficients(origin), features.astype(np.float32) - origin
    rows = np.column_stack([centred, centred**2, np.ones(len(centred), np.float32)])
    sizes = mixtures.sizes[pdfs]
    first = np.concatenate([[0], np.cumsum(sizes)])
    frames = np.repeat(np.arange(len(pdfs)), sizes)
    gaussians = np.arange(first[-1]) + (mixtures.first[pdfs] - first[:-1])[frames]
    shares = np.empty(len(frames))
    for start in range(0, len(pdfs), _BLOCK_FRAMES):
        block = slice(first[start], first[min(start + _BLOCK_FRAMES, len(pdfs))])
        shares[block] = np.einsum("nd,nd->n", coefficients[gaussians[block]], rows[frames[block]])
    shares = np.exp(shares - np.maximum.reduceat(shares, first[:-1])[frames])
    shares /= np.add.reduceat(shares, first[:-1])[frames]
    return csr_array((shares, gaussians, first), shape=(len(pdfs), len(mixtures.weights)))


def weighted_scatters(rows: FloatArray, weights: FloatArray) -> FloatArray:
    """For each column of the (n, k) weights, the weighted sum of the (n, d) rows' outer products: (k, d, d)."""
    return np.stack([(rows * column[:, None]).T @ rows for column in weights.T])

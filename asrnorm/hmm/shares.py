"""Each Gaussian's share of each frame, once the frames' pdfs are known."""

import numpy as np
from scipy.sparse import csr_array

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm import kernels
from asrnorm.hmm.mixtures import Mixtures

_BLOCK_FRAMES = 512


def gaussian_shares(mixtures: Mixtures, features: FloatArray, pdfs: IntArray) -> csr_array:
    """(frames, gaussians) posteriors. A row sums to one over the Gaussians of its frame's pdf."""
    sizes = mixtures.sizes[pdfs]
    first, bounds = np.append(0, sizes.cumsum()), np.append(0, np.bincount(pdfs).cumsum())
    shares, by_pdf = np.empty(first[-1]), np.argsort(pdfs.astype(np.uint16), kind="stable")
    kernels.posteriors(mixtures.gaussians, kernels.as_frames(features), by_pdf, bounds, first, shares)
    gaussians = np.arange(first[-1]) + np.repeat(mixtures.first[pdfs] - first[:-1], sizes)
    return csr_array((shares, gaussians, first), shape=(len(pdfs), len(mixtures.weights)))


def weighted_scatters(rows: FloatArray, weights: FloatArray) -> FloatArray:
    """For each column of the (n, k) weights, the weighted sum of the (n, d) rows' outer products: (k, d, d).

    All k are one matrix product with the upper triangles, in float32 for a block of rows at a time.
    """
    dimension, (upper, lower) = rows.shape[1], np.triu_indices(rows.shape[1])
    sums, room = np.zeros((len(upper), weights.shape[1])), np.empty((len(upper), _BLOCK_FRAMES), np.float32)
    firsts = np.searchsorted(upper, np.arange(dimension)).tolist()
    for start in range(0, len(rows), _BLOCK_FRAMES):
        columns = np.ascontiguousarray(rows[start : start + _BLOCK_FRAMES].T, np.float32)
        products = room[:, : columns.shape[1]]
        for d, first in enumerate(firsts):
            np.multiply(columns[d], columns[d:], out=products[first : first + dimension - d])
        sums += products @ weights[start : start + _BLOCK_FRAMES].astype(np.float32)
    scatters = np.empty((weights.shape[1], dimension, dimension))
    scatters[:, upper, lower] = scatters[:, lower, upper] = sums.T
    return scatters

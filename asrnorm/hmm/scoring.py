"""Log-likelihoods of frames under mixtures, by float32 matrix products."""

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm import kernels
from asrnorm.hmm.mixtures import Mixtures

# A block's scores are turned round while they are still in the processor's cache.
_BLOCK_FRAMES = 256


class MatrixScorer:
    def __init__(self, mixtures: Mixtures) -> None:
        self.gaussians = kernels.Gaussians.of(mixtures)
        self._all_pdfs = np.arange(len(mixtures.sizes))

    def __call__(self, features: FloatArray, pdfs: IntArray | None = None) -> FloatArray:
        """(frames, dimension) to (frames, pdfs); all pdfs if none are named."""
        features, pdfs = kernels.as_frames(features), self._all_pdfs if pdfs is None else pdfs
        scores = np.empty((len(features), len(pdfs)), np.float32)
        for start in range(0, len(features), _BLOCK_FRAMES):
            frames = np.arange(start, min(start + _BLOCK_FRAMES, len(features)))
            scores[start : start + _BLOCK_FRAMES] = self.by_pdf(features, frames, pdfs).T
        return scores

    def by_pdf(self, features: FloatArray, frames: IntArray, pdfs: IntArray) -> FloatArray:
        """(pdfs, frames), for some rows of what `as_frames` gives."""
        scores = np.empty((len(pdfs), len(frames)), np.float32)
        kernels.score(self.gaussians, features, frames, np.ascontiguousarray(pdfs, np.int64), scores)
        return scores

"""Log-likelihoods of frames under mixtures."""

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm import kernels
from asrnorm.hmm.mixtures import Mixtures


class MatrixScorer:
    def __init__(self, mixtures: Mixtures) -> None:
        self.gaussians = mixtures.gaussians
        self._all_pdfs = np.arange(len(mixtures.sizes))

    def __call__(self, features: FloatArray, pdfs: IntArray | None = None) -> FloatArray:
        """(frames, dimension) to (frames, pdfs); all pdfs if none are named."""
        features = kernels.as_frames(features)
        return self.of_rows(features, np.arange(len(features)), self._all_pdfs if pdfs is None else pdfs)

    def of_rows(self, features: FloatArray, frames: IntArray, pdfs: IntArray) -> FloatArray:
        """For some rows of what `as_frames` gives."""
        scores = np.empty((len(frames), len(pdfs)), np.float32)
        kernels.score(self.gaussians, features, frames, np.ascontiguousarray(pdfs, np.int64), scores)
        return scores

"""Scoring with one object of a library for each pdf, so that mixtures may differ in size."""

from collections.abc import Callable
from functools import cache

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm.mixtures import Mixtures

Density = Callable[[FloatArray], FloatArray]  # float64 (frames, dimension) to log-likelihoods (frames,)

# hmmlearn holds frames × Gaussians × dimension numbers at once.
_BLOCK_FRAMES = 4096


class DensityScorer:
    def __init__(self, mixtures: Mixtures, density: Callable[[Mixtures, int], Density]) -> None:
        self._all_pdfs = np.arange(len(mixtures.sizes))
        self._density = cache(lambda pdf: density(mixtures, pdf))

    def __call__(self, features: FloatArray, pdfs: IntArray | None = None) -> FloatArray:
        """(frames, dimension) to (frames, pdfs); all pdfs if none are named."""
        densities = [self._density(pdf) for pdf in (self._all_pdfs if pdfs is None else pdfs).tolist()]
        scores = np.empty((len(features), len(densities)), np.float32)
        for start in range(0, len(features), _BLOCK_FRAMES):
            block = slice(start, start + _BLOCK_FRAMES)
            frames = features[block].astype(np.float64)
            for column, density in enumerate(densities):
                scores[block, column] = density(frames)
        return scores

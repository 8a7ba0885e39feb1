"""A warp for each region of an utterance. Reconstructed: Arsikere 2013 compares with it as RVTLN and only cites it."""

from collections.abc import Sequence
from functools import reduce
from operator import add

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm.alignment import Aligner
from asrnorm.normalize.grid import Grid
from asrnorm.normalize.likelihood import Profile, batches
from asrnorm.normalize.speech import Excerpt, Speech, Warping
from asrnorm.warps import Warp

_SMOOTHING_FRAMES = 7
_KMEANS_ITERATIONS = 20


def frame_regions(cepstra: FloatArray, count: int) -> IntArray:
    """K-means on (frames, n) cepstra, then a running median of the labels. Regions begin as slices by energy."""
    from scipy.ndimage import median_filter

    labels = np.argsort(np.argsort(cepstra[:, 0], kind="stable")) * count // len(cepstra)
    for _ in range(_KMEANS_ITERATIONS):
        used = np.unique(labels)
        centres = np.array([cepstra[labels == region].mean(axis=0) for region in used])
        labels = used[np.square(cepstra[:, None] - centres).sum(axis=2).argmin(axis=1)]
    return median_filter(labels, _SMOOTHING_FRAMES, mode="nearest").astype(np.uint8)


def refine_regions(
    speech: Speech, excerpts: Sequence[Excerpt], single: Warp, *, count: int, grid: Grid, aligner: Aligner
) -> Warping:
    """Search each region's warp on its own, while the other regions keep the utterance's best single warp."""
    index, front_end = excerpts[0].utterance, speech.front_end
    ((_, (plain, rest)),) = speech.versions([front_end.identity, single], [index])
    regions = frame_regions(plain[:, : front_end.settings.cepstra + 1], count)
    graphs = {excerpt: aligner.graph(excerpt.words) for excerpt in excerpts}

    def scores(versions: FloatArray, region: int) -> FloatArray:
        mixed = np.where((regions == region)[:, None], versions, rest)
        return reduce(add, (aligner.log_likelihoods(graphs[e], mixed[:, e.start : e.stop]) for e in excerpts))

    table = np.hstack(
        [
            [scores(versions, region) for region in range(count)]
            for warps in batches(speech, grid.warps)
            for _, versions in speech.versions(warps, [index])
        ]
    )
    frames = np.bincount(np.concatenate([regions[e.start : e.stop] for e in excerpts]), minlength=count)
    warps = tuple(Profile(grid, row, size).best() or single for row, size in zip(table, frames.tolist(), strict=True))
    return Warping(warps, regions.tobytes())

"""A warp for each region of an utterance. Reconstructed: Arsikere 2013 compares with it as RVTLN and only cites it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from operator import add

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm.alignment import Aligner
from asrnorm.normalize.grid import Grid
from asrnorm.normalize.profile import Profile
from asrnorm.normalize.speech import Excerpt, Speech, Warping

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
    speech: Speech, excerpts: Sequence[Excerpt], single: Warping, *, count: int, grid: Grid, aligner: Aligner
) -> Warping:
    """Search each region's warp on its own, while the other regions keep the utterance's best single warp."""
    index, front_end = excerpts[0].utterance, speech.front_end
    plain, rest = speech.cepstra[index], speech.features({index: single})[index]
    regions = frame_regions(plain[:, : front_end.statics], count)
    graphs = {excerpt: aligner.graph(excerpt.words) for excerpt in excerpts}

    def scores(versions: FloatArray, region: int) -> FloatArray:
        mixed = np.where((regions == region)[:, None], versions, rest)
        return reduce(add, (aligner.log_likelihoods(graphs[e], mixed[:, e.start : e.stop]) for e in excerpts))

    table = np.hstack(
        [
            [scores(versions, region) for region in range(count)]
            for warps in speech.batches(grid.warps)
            for _, versions in speech.versions(warps, [index], apply=single.apply)
        ]
    )
    frames = np.bincount(np.concatenate([regions[e.start : e.stop] for e in excerpts]), minlength=count)
    profiles = (Profile(grid.warps, row, size) for row, size in zip(table, frames.tolist(), strict=True))
    return replace(single, warps=tuple(each.best() or single.warps[0] for each in profiles), regions=regions.tobytes())

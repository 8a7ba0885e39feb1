"""A warp for each region of an utterance. Reconstructed: Arsikere 2013 compares with it as RVTLN and only cites it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import reduce
from operator import add
from typing import Annotated, ClassVar

import numpy as np
from annotated_types import Interval

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.errors import InputError
from asrnorm.normalize.curve import best_warp
from asrnorm.normalize.estimate import Estimate
from asrnorm.normalize.grid import Grid
from asrnorm.normalize.method import Method
from asrnorm.normalize.speech import SpeakerSpeech
from asrnorm.normalize.step import SpeakerStep
from asrnorm.steps.grid_search import GridSearch
from asrnorm.warps import Warp

_SMOOTHING_FRAMES = 7
_KMEANS_ITERATIONS = 20


@dataclass(frozen=True)
class Regions(SpeakerStep):
    """Tries the warps of the grid before it on each region, while the others keep the utterance's best warp."""

    regions: Annotated[int, Interval(ge=2, le=8)] = 2

    needs_whole_grid: ClassVar[bool] = True

    def __call__(self, speech: SpeakerSpeech, start: Estimate) -> Estimate:
        if not (start.curve and (segments := [each for each in start.curve.segments if each.words])):
            return start
        (index,), grid, single = start.utterances, Grid(tuple(start.curve.warps)), start.transform
        features, aligner = (
            speech.objective.recogniser.features,
            speech.objective.recogniser.speaker_independent.aligner,
        )
        regions = frame_regions(features.cepstra[index][:, : features.front_end.statics], self.regions)
        rest, graphs = features.transformed({index: single})[index], [aligner.graph(each.words) for each in segments]

        def scores(warped: FloatArray, region: int) -> FloatArray:
            mixed = np.where((regions == region)[:, None], warped, rest)
            pieces = (mixed[:, each.start : each.stop] for each in segments)
            return reduce(add, map(aligner.log_likelihoods, graphs, pieces))

        table = np.hstack(
            [
                [scores(warped, region) for region in range(self.regions)]
                for warps in features.batches(grid.warps)
                for _, warped in features.warped(warps, [index], single.apply)
            ]
        )
        frames = np.bincount(np.concatenate([regions[s.start : s.stop] for s in segments]), minlength=self.regions)
        warps = tuple(best_warp(grid.warps, row, size) or start.warp for row, size in zip(table, frames, strict=True))
        transform = replace(single, warps=warps, regions=regions.tobytes())
        return replace(start, transform=transform, on_edge=any(map(grid.on_edge, warps)))

    def check(self, method: Method, identity: Warp) -> Iterable[str]:
        before = method.steps[: method.steps.index(self)]
        search = before[-1] if before else None
        plain = isinstance(search, GridSearch) and (search.criterion, search.alignment) == ("likelihood", "fresh")
        if not (method.scope == "utterance" and plain and not getattr(search, "jacobian", 0)):
            raise InputError(
                "more than one region needs scope=utterance, and just before it search=grid with "
                "criterion=likelihood, alignment=fresh and no jacobian."
            )
        return ()


def frame_regions(cepstra: FloatArray, count: int) -> IntArray:
    """K-means on (frames, n) cepstra, then a running median of the labels. Regions begin as slices by energy."""
    from scipy.ndimage import median_filter

    labels = np.argsort(np.argsort(cepstra[:, 0], kind="stable")) * count // len(cepstra)
    for _ in range(_KMEANS_ITERATIONS):
        used = np.unique(labels)
        centres = np.array([cepstra[labels == region].mean(axis=0) for region in used])
        labels = used[np.square(cepstra[:, None] - centres).sum(axis=2).argmin(axis=1)]
    return median_filter(labels, _SMOOTHING_FRAMES, mode="nearest").astype(np.uint8)

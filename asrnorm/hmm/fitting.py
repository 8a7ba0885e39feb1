"""Many updates of the mixtures under one assignment.

A pdf's mixture then depends on its own frames alone. So each shard's frames are sorted by pdf once, and a worker takes
a range of pdfs from all shards through every update.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm.mixtures import Mixtures
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.shard import Shard
from asrnorm.hmm.statistics import Assignment, accumulate
from asrnorm.hmm.tasks import stored_assignment
from asrnorm.hmm.update import States, reestimate_states

# A pdf with twice as many, as silence has, uses every second frame, and so on.
_ENOUGH_FRAMES_PER_GAUSSIAN = 250
# Each range reads from every shard, so a large corpus gets larger ranges rather than ever more.
_RANGE_FRAMES, _USUAL_RANGES = (30_000, 600_000), 32


class PdfRange(NamedTuple):
    states: States
    bounds: IntArray  # (shards, pdfs + 1): where each pdf's rows begin in each shard


@dataclass(frozen=True, eq=False)
class MixtureFit:
    rows: str  # the name of each shard's file of [features, share, chance of staying], in order of pdf
    variance_floor: FloatArray
    posterior_scale: float
    updates: int

    @staticmethod
    def steps(model: AcousticModel, frames: FloatArray) -> IntArray:
        """Of how many frames each pdf uses one."""
        return np.asarray(np.maximum(frames // (_ENOUGH_FRAMES_PER_GAUSSIAN * model.mixtures.sizes), 1), int)

    def sort(self, assignment: str, steps: IntArray, shard: Shard) -> IntArray:
        """Write the shard's rows, and tell where each pdf's begin."""
        frames, pdfs, shares, stays = stored_assignment(shard, assignment)
        kept = np.flatnonzero(frames % steps[pdfs] == 0)
        # The stays of all frames count, since thinning would blur the durations.
        all_shares, all_stays = (np.bincount(pdfs, each, minlength=len(steps)) for each in (shares, stays))
        staying = (all_stays / np.maximum(all_shares, 1e-30)).astype(np.float32)[pdfs[kept]]
        shard.save_rows(self.rows, np.column_stack([shard.features()[frames[kept]], shares[kept], staying]))
        return np.searchsorted(pdfs[kept], np.arange(len(steps) + 1))

    @staticmethod
    def parts(model: AcousticModel, bounds: IntArray) -> Iterator[PdfRange]:
        before = bounds.sum(axis=0)
        size = np.clip(before[-1] // _USUAL_RANGES, *_RANGE_FRAMES)
        cuts = np.unique([0, *np.searchsorted(before, np.arange(size, before[-1], size)), len(model.stay)])
        for low, high in pairwise(cuts):
            yield PdfRange(States(model.mixtures.between(low, high), model.stay[low:high]), bounds[:, low : high + 1])

    def update(self, shards: Sequence[Shard], part: PdfRange) -> States:
        states, bounds = part
        rows = np.concatenate(
            [shard.rows(self.rows)[own[0] : own[-1]] for shard, own in zip(shards, bounds, strict=True)]
        )
        pdfs = np.repeat(np.tile(np.arange(len(states.stay), dtype=np.uint16), len(shards)), np.diff(bounds).ravel())
        order = np.argsort(pdfs, kind="stable")
        features, shares = rows[order, :-2], rows[order, -2]
        assignment = Assignment(np.arange(len(rows)), pdfs[order], shares, shares * rows[order, -1])
        for _ in range(self.updates):
            statistics = accumulate(states.mixtures.tempered(self.posterior_scale), features, assignment)
            states = reestimate_states(states, statistics, variance_floor=self.variance_floor)
        return states

    @staticmethod
    def joined(model: AcousticModel, parts: Sequence[States]) -> AcousticModel:
        mixtures, stays = zip(*parts, strict=True)
        return replace(model, mixtures=Mixtures.joined(mixtures), stay=np.concatenate(stays))

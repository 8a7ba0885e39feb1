"""The steps of training: the flat start, passes of re-estimation, and the growth of mixtures."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial, reduce
from math import ceil, log2
from operator import add
from typing import Protocol, TypeVar
from uuid import uuid4

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.corpus.data import Words
from asrnorm.hmm import tasks
from asrnorm.hmm.engine import Engine
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.phones import SILENCE, STATES_PER_PHONE, Dictionary
from asrnorm.hmm.settings import ModelSettings
from asrnorm.hmm.shard import Shard
from asrnorm.hmm.statistics import Statistics
from asrnorm.hmm.tying import Tying
from asrnorm.hmm.update import reestimate

Item = TypeVar("Item")
Result = TypeVar("Result")

# Enough for the halves of a split Gaussian to find the direction in which their frames differ most.
_UPDATES_PER_ALIGNMENT = 6
# So many alignments of a rough model search every path. Later ones keep near the one before.
_UNGUIDED_ITERATIONS = 2
_FRAMES_PER_GAUSSIAN = {"monophone": 150, "triphone": 40}
# Single Gaussians settle the alignment first. Mixtures grow between these shares of the iterations.
_GROWING = (0.375, 0.875)
# Silence holds the most data and the most kinds of sound, so it gets more Gaussians.
_SILENCE_FACTOR = 2


class Map(Protocol):
    """Like the built-in `map`, and free to work in parallel."""

    def __call__(self, function: Callable[[Item], Result], items: Iterable[Item], /) -> Iterable[Result]: ...


def can_align(words: Words, frames: int, dictionary: Dictionary) -> bool:
    """Whether there is a frame for each state of the shortest pronunciation."""
    return frames >= STATES_PER_PHONE * max(1, sum(min(map(len, dictionary[word])) for word in words))


def mixture_size(gaussians: int, progress: float) -> int:
    """After this share of the iterations. Sizes double, so that no near tie of weights decides what is split."""
    share = np.interp(progress, _GROWING, (0, 1))
    return min(gaussians, 1 << ceil(share * log2(gaussians)))


@dataclass(frozen=True, eq=False)
class Trainer:
    """Hands `map` tasks that can be pickled and run twice, and adds their sums in the order of the shards."""

    shards: Sequence[Shard]
    dictionary: Dictionary
    engine: Engine
    settings: ModelSettings
    seed: int = 0
    map: Map = map
    on_iteration: Callable[[float], None] = lambda log_likelihood: None  # is told the score of a frame

    @property
    def frames(self) -> int:
        return sum(shard.frames for shard in self.shards)

    @property
    def filled_shards(self) -> list[Shard]:
        return [shard for shard in self.shards if shard.frames]

    def each_shard(self, task: Callable[[Shard], Result]) -> list[Result]:
        return list(self.map(task, self.filled_shards))

    @contextmanager
    def file(self) -> Iterator[str]:
        """A new name for a file of every shard, and the removal of those files."""
        name = uuid4().hex
        try:
            yield name
        finally:
            for shard in self.shards:
                shard.remove(name)

    @cached_property
    def _mean_and_variance(self) -> tuple[FloatArray, FloatArray]:
        mean, square = reduce(add, self.each_shard(tasks.moments)) / self.frames
        return mean, np.maximum(square - mean**2, 1e-6)

    @property
    def variance_floor(self) -> FloatArray:
        return self.settings.variance_floor * self._mean_and_variance[1]

    def flat_model(self, tying: Tying | None = None) -> AcousticModel:
        """Every state is the Gaussian of all the data."""
        return AcousticModel.flat(self.dictionary.phones, *self._mean_and_variance, tying)

    def flat_start(self) -> AcousticModel:
        """Monophones from utterances shared evenly among their states."""
        model = self.flat_model()
        with self.file() as assignment:
            self.each_shard(partial(tasks.assign_evenly, self.dictionary, model.tying, assignment))
            return self.update(model, self.statistics(model, assignment))

    def refine(self, model: AcousticModel, *, iterations: int, gaussians: int = 1) -> AcousticModel:
        """Align and re-estimate, while each mixture grows towards a size as far as its data allows."""
        rng = np.random.default_rng(self.seed)
        with self.graphs(model.tying) as graphs, ExitStack() as files:
            assignment = None
            for iteration in range(1, iterations + 1):
                earlier, spent = assignment if iteration > _UNGUIDED_ITERATIONS else None, files.pop_all()
                with spent:
                    assignment = files.enter_context(self.file())
                    frames = self.assign(model, graphs, assignment, earlier=earlier)
                if gaussians > 1:
                    size = mixture_size(gaussians, iteration / iterations)
                    model = replace(model, mixtures=model.mixtures.split(self._sizes(model, frames, size), rng))
                for _ in range(_UPDATES_PER_ALIGNMENT if model.mixtures.sizes.max() > 1 else 1):
                    tempered = replace(model, mixtures=model.mixtures.tempered(self.settings.posterior_scale))
                    model = self.update(model, self.statistics(tempered, assignment))
        return model

    @contextmanager
    def graphs(self, tying: Tying) -> Iterator[str]:
        """The name of the file that holds each shard's graphs."""
        with self.file() as graphs:
            self.each_shard(partial(tasks.build_graphs, self.dictionary, tying, graphs))
            yield graphs

    def assign(self, model: AcousticModel, graphs: str, assignment: str, *, earlier: str | None = None) -> FloatArray:
        """Give the frames to pdfs, by the best path or by all paths, and tell how many each pdf got."""
        all_paths = self.settings.training == "baum-welch"
        task = partial(tasks.assign, model, self.engine, all_paths, graphs, earlier, assignment)
        logps, frames = zip(*self.each_shard(task), strict=True)
        self.on_iteration(sum(logps) / self.frames)
        return np.asarray(reduce(add, frames))

    def statistics(self, model: AcousticModel, assignment: str) -> Statistics:
        return reduce(add, self.map(partial(tasks.statistics, model.mixtures, assignment), self.filled_shards))

    def update(self, model: AcousticModel, statistics: Statistics) -> AcousticModel:
        return reestimate(model, statistics, variance_floor=self.variance_floor)

    def _sizes(self, model: AcousticModel, frames: FloatArray, size: int) -> IntArray:
        wanted = np.full(len(frames), size)
        wanted[list(model.tying.pdfs(SILENCE, SILENCE, SILENCE))] *= _SILENCE_FACTOR
        return np.asarray(np.minimum(wanted, frames // _FRAMES_PER_GAUSSIAN[self.settings.kind]), int)

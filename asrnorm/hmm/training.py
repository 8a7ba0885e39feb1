"""The steps of training: the flat start, passes of re-estimation, and the growth of mixtures."""

import shutil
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
from asrnorm.hmm.fitting import MixtureFit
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
_UPDATES_WHILE_GROWING, _UPDATES = 6, 2  # in an iteration
# Monophones need every alignment to get away from the flat start. That of triphone mixtures moves little.
_ITERATIONS_PER_ALIGNMENT = 2
# In so many iterations, alignments search every path. Later ones keep near the one before.
_UNGUIDED_ITERATIONS = 2
_FRAMES_PER_GAUSSIAN = {"monophone": 150, "triphone": 40}
# Mixtures grow through this share of the iterations.
_GROWING = 0.8
# Silence holds the most data and the most kinds of sound, so it gets more Gaussians.
_SILENCE_FACTOR = 2
# The first, rough models need no more than so many frames, or one utterance in so many.
_SUBSET_FRAMES, _SUBSET_STEP = 100_000, 8


class Map(Protocol):
    """Like the built-in `map`, and free to work in parallel."""

    def __call__(self, function: Callable[[Item], Result], items: Iterable[Item], /) -> Iterable[Result]: ...


def can_align(words: Words, frames: int, dictionary: Dictionary) -> bool:
    """Whether there is a frame for each state of the shortest pronunciation."""
    return frames >= STATES_PER_PHONE * max(1, sum(min(map(len, dictionary[word])) for word in words))


def mixture_size(gaussians: int, progress: float) -> int:
    """After this share of the iterations. Sizes double, so that no near tie of weights decides what is split."""
    return min(gaussians, 1 << ceil(progress / _GROWING * log2(gaussians)))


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

    @contextmanager
    def subset(self) -> Iterator["Trainer"]:
        """A trainer on some of every shard's utterances, or on all of a small corpus. The seed does not choose them."""
        if (step := min(self.frames // _SUBSET_FRAMES, _SUBSET_STEP)) <= 1:
            yield self
            return
        shards = self.each_shard(partial(tasks.subset, step, uuid4().hex))
        try:
            yield replace(self, shards=shards)
        finally:
            for shard in shards:
                shutil.rmtree(shard.folder, ignore_errors=True)

    def refine(self, model: AcousticModel, *, iterations: int, gaussians: int = 1) -> AcousticModel:
        """Align and re-estimate, while each mixture grows towards a size as far as its data allows."""
        rng, single = np.random.default_rng(self.seed), gaussians == model.mixtures.sizes.max() == 1
        step = 1 if single or not len(model.tying.children) else _ITERATIONS_PER_ALIGNMENT
        with self.graphs(model.tying) as graphs, ExitStack() as files:
            assignment = None
            for done in range(0, iterations, step):
                earlier, spent = assignment if done >= _UNGUIDED_ITERATIONS else None, files.pop_all()
                count = min(step, iterations - done)
                with spent:
                    assignment = files.enter_context(self.file())
                    frames = self.assign(model, graphs, assignment, earlier=earlier, iterations=count)
                if single:
                    model = self.update(model, self.statistics(model, assignment))
                    continue
                before = len(model.mixtures.weights)
                if gaussians > 1:
                    size = mixture_size(gaussians, (done + count) / iterations)
                    model = replace(model, mixtures=model.mixtures.split(self._sizes(model, frames, size), rng))
                updates = _UPDATES_WHILE_GROWING if len(model.mixtures.weights) > before else _UPDATES
                model = self.fit(model, assignment, frames, updates=count * updates)
        return model

    def fit(self, model: AcousticModel, assignment: str, frames: FloatArray, *, updates: int) -> AcousticModel:
        """Several updates by tempered EM under one assignment, which gave the pdfs so many `frames`."""
        with self.file() as rows:
            fit = MixtureFit(rows, self.variance_floor, self.settings.posterior_scale, updates)
            bounds = self.each_shard(partial(fit.sort, assignment, fit.steps(model, frames)))
            parts = self.map(partial(fit.update, self.filled_shards), fit.parts(model, np.array(bounds)))
            return fit.joined(model, list(parts))

    @contextmanager
    def graphs(self, tying: Tying) -> Iterator[str]:
        """The name of the file that holds each shard's graphs."""
        with self.file() as graphs:
            self.each_shard(partial(tasks.build_graphs, self.dictionary, tying, graphs))
            yield graphs

    def assign(
        self, model: AcousticModel, graphs: str, assignment: str, *, earlier: str | None = None, iterations: int = 1
    ) -> FloatArray:
        """Give the frames to pdfs, by the best path or by all paths, and tell how many each pdf got."""
        all_paths = self.settings.training == "baum-welch"
        task = partial(tasks.assign, model, self.engine, all_paths, graphs, earlier, assignment)
        logps, frames = zip(*self.each_shard(task), strict=True)
        for _ in range(iterations):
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

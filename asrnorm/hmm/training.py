"""The steps of training: the flat start, passes of re-estimation, and the growth of mixtures."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial, reduce
from operator import add
from typing import Protocol, TypeVar

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.corpus.data import Words
from asrnorm.features.activity import loud_frames
from asrnorm.hmm.alignment import Aligner
from asrnorm.hmm.engine import Engine
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.phones import SILENCE, STATES_PER_PHONE, Dictionary
from asrnorm.hmm.settings import ModelSettings
from asrnorm.hmm.statistics import Assignment, Statistics, accumulate
from asrnorm.hmm.transcript import TranscriptGraph, transcript_graph
from asrnorm.hmm.tying import Tying
from asrnorm.hmm.update import reestimate

Item = TypeVar("Item")
Result = TypeVar("Result")

_SHARD_FRAMES = 100_000
_UPDATES_PER_ALIGNMENT = 2
_FRAMES_PER_GAUSSIAN = {"monophone": 150, "triphone": 40}
# Mixtures grow during this share of the iterations, and settle in the rest.
_GROWING = 0.7
# Silence holds the most data and the most kinds of sound, so it gets more Gaussians.
_SILENCE_FACTOR = 2


class Map(Protocol):
    """Like the built-in `map`, and free to work in parallel."""

    def __call__(self, function: Callable[[Item], Result], items: Iterable[Item], /) -> Iterator[Result]: ...


@dataclass(frozen=True, eq=False)
class Shard:
    """Some utterances with their features end to end. Shards do not depend on the number of workers."""

    transcripts: Sequence[Words]
    bounds: Sequence[int]  # utterance i has the frames bounds[i]:bounds[i + 1]
    features: FloatArray

    def utterances(self) -> list[FloatArray]:
        return np.split(self.features, self.bounds[1:-1])


def can_align(words: Words, frames: int, dictionary: Dictionary) -> bool:
    """Whether there is a frame for each state of the shortest pronunciation."""
    return frames >= STATES_PER_PHONE * max(1, sum(min(map(len, dictionary[word])) for word in words))


def into_shards(examples: Iterable[tuple[Words, FloatArray]]) -> list[Shard]:
    """Pack utterances that can be aligned."""
    shards: list[Shard] = []
    waiting: list[tuple[Words, FloatArray]] = []
    bounds = [0]

    def close() -> None:
        transcripts, features = zip(*waiting, strict=True)
        shards.append(Shard(transcripts, tuple(bounds), np.concatenate(features)))
        del waiting[:], bounds[1:]

    for words, features in examples:
        waiting.append((words, features))
        bounds.append(bounds[-1] + len(features))
        if bounds[-1] >= _SHARD_FRAMES:
            close()
    if waiting:
        close()
    return shards


@dataclass(frozen=True, eq=False)
class Trainer:
    shards: Sequence[Shard]
    dictionary: Dictionary
    engine: Engine
    settings: ModelSettings
    seed: int = 0
    map: Map = map
    on_iteration: Callable[[float], None] = lambda log_likelihood: None  # is told the score of a frame

    @property
    def frames(self) -> int:
        return sum(len(shard.features) for shard in self.shards)

    @cached_property
    def _mean_and_variance(self) -> tuple[FloatArray, FloatArray]:
        mean = reduce(add, (shard.features.sum(axis=0, dtype=float) for shard in self.shards)) / self.frames
        variance = reduce(add, (np.square(shard.features - mean).sum(axis=0) for shard in self.shards))
        return mean, np.maximum(variance / self.frames, 1e-6)

    @property
    def variance_floor(self) -> FloatArray:
        return self.settings.variance_floor * self._mean_and_variance[1]

    def flat_model(self, tying: Tying | None = None) -> AcousticModel:
        """Every state is the Gaussian of all the data."""
        return AcousticModel.flat(self.dictionary.phones, *self._mean_and_variance, tying)

    def flat_start(self) -> AcousticModel:
        """Monophones from utterances shared evenly among their states."""
        model = self.flat_model()
        assignments = [
            Assignment.by_pdf(
                [self._evenly(*example, model.tying) for example in zip(s.transcripts, s.utterances(), strict=True)],
                s.bounds[:-1],
            )
            for s in self.shards
        ]
        return self.update(model, self.statistics(model, assignments))

    def refine(self, model: AcousticModel, *, iterations: int, gaussians: int = 1) -> AcousticModel:
        """Align and re-estimate, while each mixture grows towards a size as far as its data allows."""
        graphs, rng = self.graphs(model.tying), np.random.default_rng(self.seed)
        for iteration in range(1, iterations + 1):
            assignments = self.assign(model, graphs)
            size = gaussians ** min(1, iteration / (_GROWING * iterations))
            if gaussians > 1:
                model = replace(model, mixtures=model.mixtures.split(self._sizes(model, assignments, size), rng))
            for _ in range(_UPDATES_PER_ALIGNMENT):
                model = self.update(model, self.statistics(model, assignments))
        return model

    def graphs(self, tying: Tying) -> dict[Words, TranscriptGraph]:
        distinct = {words for shard in self.shards for words in shard.transcripts}
        return {words: transcript_graph(words, self.dictionary, tying) for words in distinct}

    def assign(self, model: AcousticModel, graphs: dict[Words, TranscriptGraph]) -> list[Assignment]:
        """Give each shard's frames to pdfs, by the best path or by all paths."""
        aligner = Aligner(model, self.dictionary, self.engine)
        logps, assignments = zip(*self.map(partial(self._assign, aligner, graphs), self.shards), strict=True)
        self.on_iteration(sum(logps) / self.frames)
        return list(assignments)

    def statistics(self, model: AcousticModel, assignments: Sequence[Assignment]) -> Statistics:
        def of_shard(index: int) -> Statistics:
            return accumulate(model.mixtures, self.shards[index].features, assignments[index])

        return reduce(add, self.map(of_shard, range(len(self.shards))))

    def update(self, model: AcousticModel, statistics: Statistics) -> AcousticModel:
        return reestimate(model, statistics, variance_floor=self.variance_floor)

    def _assign(self, aligner: Aligner, graphs: dict[Words, TranscriptGraph], shard: Shard) -> tuple[float, Assignment]:
        total, parts = 0.0, []
        for words, features in zip(shard.transcripts, shard.utterances(), strict=True):
            states = graphs[words].states
            hmm, scores = states.hmm(aligner.model.stay), aligner.score(features, states.pdfs)
            if self.settings.training == "viterbi":
                path = self.engine.viterbi(hmm, scores)
                assert path is not None, "shards hold only what can be aligned"
                total += path.logp
                parts.append(Assignment.of_path(path.states, states.state_pdfs[path.states]))
            else:
                posteriors = self.engine.forward_backward(hmm, scores)
                assert posteriors is not None, "shards hold only what can be aligned"
                total += posteriors.logp
                parts.append(Assignment.of_posteriors(posteriors, states.state_pdfs))
        return total, Assignment.by_pdf(parts, shard.bounds[:-1])

    def _evenly(self, words: Words, features: FloatArray, tying: Tying) -> Assignment:
        """The quiet ends go to silence, and the words' states share the frames between."""
        phones = [SILENCE, *(phone for word in words for phone in self.dictionary[word][0]), SILENCE]
        pdfs = np.concatenate([tying.pdfs(SILENCE, phone, SILENCE) for phone in phones])
        speech, frames, edge = np.flatnonzero(loud_frames(features[:, 0])), len(features), STATES_PER_PHONE
        first, last = max(speech[0], edge), min(speech[-1] + 1, frames - edge)
        if first < last:
            places = np.interp(np.arange(frames), [0, first, last, frames], [0, edge, len(pdfs) - edge, len(pdfs)])
        else:
            places = np.arange(frames) * len(pdfs) / frames
        states = places.astype(int)
        return Assignment.of_path(states, pdfs[states])

    def _sizes(self, model: AcousticModel, assignments: Sequence[Assignment], size: float) -> IntArray:
        pdfs = model.tying.pdf_count
        frames = reduce(add, (np.bincount(each.pdfs, each.shares, minlength=pdfs) for each in assignments))
        wanted = np.full(pdfs, size, float)
        wanted[list(model.tying.pdfs(SILENCE, SILENCE, SILENCE))] *= _SILENCE_FACTOR
        return np.asarray(np.minimum(np.round(wanted), frames // _FRAMES_PER_GAUSSIAN[self.settings.kind]), int)

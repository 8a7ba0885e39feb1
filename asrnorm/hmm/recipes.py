"""Whole trainings, made of the trainer's steps."""

from functools import reduce
from operator import add

import numpy as np

from asrnorm.arrays import IntArray
from asrnorm.hmm.alignment import Aligner
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.settings import MAX_STATES, ModelSettings
from asrnorm.hmm.statistics import Assignment, Statistics, accumulate
from asrnorm.hmm.training import Shard, Trainer
from asrnorm.hmm.trees import ContextSums, grow_trees
from asrnorm.hmm.update import adapt

REFINING_ITERATIONS = 4
_PRIOR_FRAMES = 10.0
_GAUSSIANS_TO_ALIGN = 4


def iterations(settings: ModelSettings) -> int:
    """How many times `train` reports an iteration."""
    return settings.iterations * (1 if settings.kind == "monophone" else 2)


def train(trainer: Trainer) -> AcousticModel:
    """Monophones from a flat start and, if the settings ask, triphones from their alignments."""
    settings = trainer.settings
    if settings.kind == "monophone":
        return trainer.refine(trainer.flat_start(), iterations=settings.iterations, gaussians=settings.gaussians)
    monophones = trainer.refine(trainer.flat_start(), iterations=settings.iterations, gaussians=_GAUSSIANS_TO_ALIGN)
    triphones = _tie(trainer, monophones, leaves=settings.states or tied_states(trainer.frames))
    return trainer.refine(triphones, iterations=settings.iterations, gaussians=settings.gaussians)


def tied_states(frames: int) -> int:
    """About 320 for an hour of audio, 1,600 for ten hours and 8,000 for a hundred."""
    return min(MAX_STATES, round(320 * (frames / 360_000) ** 0.7))


def retrain(model: AcousticModel, *, plain: Trainer, warped: Trainer) -> AcousticModel:
    """Single-pass retraining onto the warped features of the same frames, then re-estimation on those."""
    assignments = plain.assign(model, plain.graphs(model.tying))

    def of_shard(index: int) -> Statistics:
        features, targets = plain.shards[index].features, warped.shards[index].features
        return accumulate(model.mixtures, features, assignments[index], targets=targets)

    model = warped.update(model, reduce(add, plain.map(of_shard, range(len(assignments)))))
    return warped.refine(model, iterations=REFINING_ITERATIONS)


def specialise(model: AcousticModel, trainer: Trainer) -> AcousticModel:
    """Move a model towards some of its speakers, as far as their data supports (maximum a posteriori)."""
    graphs, special = trainer.graphs(model.tying), model
    for _ in range(REFINING_ITERATIONS):
        statistics = trainer.statistics(special, trainer.assign(special, graphs))
        special = trainer.update(special, adapt(model, statistics, prior_frames=_PRIOR_FRAMES))
    return special


def _tie(trainer: Trainer, monophones: AcousticModel, *, leaves: int) -> AcousticModel:
    """Triphones of one Gaussian a state, from the monophones' alignments."""
    aligner, graphs = (
        Aligner(monophones, trainer.dictionary, trainer.engine),
        trainer.graphs(monophones.tying),
    )

    def align(shard: Shard) -> tuple[IntArray, IntArray, ContextSums]:
        examples = zip(shard.transcripts, shard.utterances(), strict=True)
        alignments = [each for words, features in examples if (each := aligner.align(graphs[words], features))]
        contexts = np.concatenate([each.contexts() for each in alignments])
        features = shard.features.astype(float)
        sums = ContextSums.merged(contexts, np.column_stack([np.ones(len(features)), features, features**2]))
        return np.concatenate([each.states for each in alignments]), contexts, sums

    states, contexts, parts = zip(*trainer.map(align, trainer.shards), strict=True)
    seen = ContextSums.merged(np.concatenate([p.contexts for p in parts]), np.concatenate([p.sums for p in parts]))
    tying = grow_trees(seen, phones=len(monophones.phones), leaves=leaves, variance_floor=trainer.variance_floor)

    def assignment(states: IntArray, contexts: IntArray) -> Assignment:
        pdfs = [tying.pdfs(left, phone, right)[position] for left, phone, right, position in contexts.tolist()]
        return Assignment.by_pdf([Assignment.of_path(states, np.array(pdfs))], [0])

    model = trainer.flat_model(tying)
    return trainer.update(model, trainer.statistics(model, list(map(assignment, states, contexts))))

"""Training on spliced frames: the tasks of each shard, and the recipe that finds the projection."""

from dataclasses import replace
from functools import partial, reduce
from operator import add

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm import recipes, tasks
from asrnorm.hmm.mixtures import Mixtures
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.projection import LdaStatistics, MlltStatistics, estimate_lda, estimate_mllt, project, turned
from asrnorm.hmm.shard import Shard
from asrnorm.hmm.statistics import Statistics, accumulate
from asrnorm.hmm.training import Trainer

_CONTEXT = 3
_MLLT_ROUNDS = 3


def train_projected(model: AcousticModel, plain: Trainer, *, statics: int) -> AcousticModel:
    """From a model of the usual features, one with the same states and dimension, and with its projection."""
    aligning = replace(plain, settings=replace(plain.settings, training="viterbi"))
    shards, dimension = plain.filled_shards, model.mixtures.means.shape[1]
    with plain.graphs(model.tying) as graphs, plain.file() as assignment:
        aligning.assign(model, graphs, assignment)
        spliced = np.eye(statics * (2 * _CONTEXT + 1)).reshape(-1, 2 * _CONTEXT + 1, statics)
        sums = reduce(add, plain.map(partial(_lda_sums, spliced, model.tying.pdf_count, assignment), shards))
        matrix = estimate_lda(sums, dimension=dimension).reshape(dimension, -1, statics)

        def updated(model: AcousticModel, matrix: FloatArray) -> AcousticModel:
            statistics = reduce(add, plain.map(partial(_statistics, model.mixtures, matrix, assignment), shards))
            return white.update(model, statistics)

        # LDA leaves the variances near one, so the floors of its features serve through MLLT too.
        white = replace(plain, shards=plain.each_shard(partial(_projected_shard, matrix, "lda")))
        model = updated(white.flat_model(model.tying), matrix)
        for _ in range(_MLLT_ROUNDS):
            mllt = estimate_mllt(
                reduce(add, plain.map(partial(_mllt_sums, model.mixtures, matrix, assignment), shards))
            )
            matrix = np.tensordot(mllt, matrix, axes=1)
            model = updated(replace(model, mixtures=turned(model.mixtures, mllt)), matrix)
    trainer = replace(plain, shards=plain.each_shard(partial(_projected_shard, matrix, "mllt")))
    model = recipes.grow(trainer, model)
    return replace(model, projection=matrix)


def _frames(matrix: FloatArray, shard: Shard) -> FloatArray:
    return np.concatenate([project(features, matrix) for features in shard.utterances()])


def _pdfs(assignment: str, shard: Shard) -> IntArray:
    stored = shard.load(assignment, ["frames", "pdfs"])
    return stored["pdfs"][np.argsort(stored["frames"])].astype(int)


def _lda_sums(spliced: FloatArray, classes: int, assignment: str, shard: Shard) -> LdaStatistics:
    return LdaStatistics.of_frames(_frames(spliced, shard), _pdfs(assignment, shard), classes=classes)


def _mllt_sums(mixtures: Mixtures, matrix: FloatArray, assignment: str, shard: Shard) -> MlltStatistics:
    return MlltStatistics.of_frames(mixtures, _frames(matrix, shard), _pdfs(assignment, shard))


def _statistics(mixtures: Mixtures, matrix: FloatArray, assignment: str, shard: Shard) -> Statistics:
    return accumulate(mixtures, _frames(matrix, shard), tasks.stored_assignment(shard, assignment))


def _projected_shard(matrix: FloatArray, name: str, shard: Shard) -> Shard:
    features = (project(each, matrix) for each in shard.utterances())
    return Shard.write(shard.folder / name, zip(shard.transcripts(), features, strict=True))

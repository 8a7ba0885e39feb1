"""Whole trainings, made of the trainer's steps."""

from functools import partial, reduce
from operator import add

from asrnorm.hmm import tasks
from asrnorm.hmm.alignment import Aligner
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.settings import MAX_STATES, ModelSettings
from asrnorm.hmm.training import Trainer
from asrnorm.hmm.trees import grow_trees
from asrnorm.hmm.update import adapt

REFINING_ITERATIONS = 4
_PRIOR_FRAMES = 10.0
_GAUSSIANS_TO_ALIGN = 4


def iterations(settings: ModelSettings) -> int:
    """How many times a whole training reports an iteration."""
    return settings.iterations * (1 + (settings.kind == "triphone") + settings.lda_mllt) + settings.lda_mllt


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
    pairs = list(zip(plain.filled_shards, warped.filled_shards, strict=True))
    with plain.graphs(model.tying) as graphs, plain.file() as assignment:
        plain.assign(model, graphs, assignment)
        statistics = reduce(add, plain.map(partial(tasks.statistics_of_other, model.mixtures, assignment), pairs))
    return warped.refine(warped.update(model, statistics), iterations=REFINING_ITERATIONS)


def specialise(model: AcousticModel, trainer: Trainer) -> AcousticModel:
    """Move a model towards some of its speakers, as far as their data supports (maximum a posteriori)."""
    special = model
    with trainer.graphs(model.tying) as graphs:
        for _ in range(REFINING_ITERATIONS):
            with trainer.file() as assignment:
                trainer.assign(special, graphs, assignment)
                statistics = trainer.statistics(special, assignment)
            special = trainer.update(special, adapt(model, statistics, prior_frames=_PRIOR_FRAMES))
    return special


def _tie(trainer: Trainer, monophones: AcousticModel, *, leaves: int) -> AcousticModel:
    """Triphones of one Gaussian a state, from the monophones' alignments."""
    aligner = Aligner(monophones, trainer.dictionary, trainer.engine)
    with trainer.file() as contexts, trainer.file() as assignment:
        seen = reduce(add, trainer.map(partial(tasks.find_contexts, aligner, contexts), trainer.filled_shards))
        tying = grow_trees(seen, phones=len(monophones.phones), leaves=leaves, variance_floor=trainer.variance_floor)
        trainer.each_shard(partial(tasks.assign_contexts, tying, contexts, assignment))
        model = trainer.flat_model(tying)
        return trainer.update(model, trainer.statistics(model, assignment))

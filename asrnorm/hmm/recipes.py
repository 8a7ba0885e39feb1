"""Whole trainings, made of the trainer's steps."""

from dataclasses import replace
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
FORGETTING_ITERATIONS = 2
_PRIOR_FRAMES = 10.0
# Single Gaussians settle the flat start's alignment through this share of the iterations. Mixtures grow in the rest.
_SETTLING = 0.375
# A model that only aligns the data for the next one stays small.
_GAUSSIANS_TO_ALIGN, _ITERATIONS_TO_ALIGN = 4, 6
# The trees are grown once, so the monophones whose alignment they come from go on to larger mixtures.
_GAUSSIANS_TO_TIE = 8


def iterations(settings: ModelSettings) -> int:
    """How many times a whole training reports an iteration."""
    aligning = min(settings.iterations, _ITERATIONS_TO_ALIGN)
    tying = aligning + _growing(settings) + _settling(settings) // 2
    return settings.iterations + (settings.kind == "triphone") * tying + settings.lda_mllt * (aligning + 1)


def train(trainer: Trainer) -> AcousticModel:
    """Monophones from a flat start and, if the settings ask, triphones from their alignments."""
    settings = trainer.settings
    with trainer.subset() as subset:
        model = subset.refine(subset.flat_start(), iterations=_settling(settings))
        if settings.kind == "triphone":
            model = _grow_to_align(subset, model)
            model = subset.refine(model, iterations=_growing(settings), gaussians=_GAUSSIANS_TO_TIE)
        elif subset is not trainer:  # further alignments, which are cheap here, make up for the fewer frames
            quiet = replace(subset, on_iteration=lambda _: None)
            gaussians = min(settings.gaussians, _GAUSSIANS_TO_ALIGN)
            model = quiet.refine(model, iterations=settings.iterations // 2, gaussians=gaussians)
    if settings.kind == "triphone":
        model = trainer.refine(tie(trainer, model), iterations=_settling(settings) // 2)
    return _grow_to_align(trainer, model) if settings.lda_mllt else grow(trainer, model)


def grow(trainer: Trainer, model: AcousticModel) -> AcousticModel:
    """From single Gaussians to the mixtures of a finished model."""
    return trainer.refine(model, iterations=_growing(trainer.settings), gaussians=trainer.settings.gaussians)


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


def tie(trainer: Trainer, model: AcousticModel) -> AcousticModel:
    """Triphones of one Gaussian a state, from any model's alignments."""
    leaves = trainer.settings.states or tied_states(trainer.frames)
    aligner = Aligner(model, trainer.dictionary, trainer.engine)
    with trainer.file() as contexts, trainer.file() as assignment:
        seen = reduce(add, trainer.map(partial(tasks.find_contexts, aligner, contexts), trainer.filled_shards))
        tying = grow_trees(seen, phones=len(model.phones), leaves=leaves, variance_floor=trainer.variance_floor)
        trainer.each_shard(partial(tasks.assign_contexts, tying, contexts, assignment))
        flat = replace(trainer.flat_model(tying), projection=model.projection)
        return trainer.update(flat, trainer.statistics(flat, assignment))


def _settling(settings: ModelSettings) -> int:
    return int(_SETTLING * settings.iterations)


def _growing(settings: ModelSettings) -> int:
    return settings.iterations - _settling(settings)


def _grow_to_align(trainer: Trainer, model: AcousticModel) -> AcousticModel:
    count = min(trainer.settings.iterations, _ITERATIONS_TO_ALIGN)
    return trainer.refine(model, iterations=count, gaussians=_GAUSSIANS_TO_ALIGN)

"""Re-estimating a model from its statistics."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.hmm.mixtures import Mixtures
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.statistics import Statistics

_FRAMES_FOR_MEAN = 3
_FRAMES_FOR_VARIANCE = 10
_STAY_RANGE = (0.05, 0.98)
_LEAST_COUNT = 1e-4


class States(NamedTuple):
    """What is re-estimated of some or all of a model's pdfs."""

    mixtures: Mixtures
    stay: FloatArray


def reestimate(model: AcousticModel, statistics: Statistics, *, variance_floor: FloatArray) -> AcousticModel:
    mixtures, stay = reestimate_states(States(model.mixtures, model.stay), statistics, variance_floor=variance_floor)
    return replace(model, mixtures=mixtures, stay=stay)


def reestimate_states(states: States, statistics: Statistics, *, variance_floor: FloatArray) -> States:
    """The most likely parameters within their floors.

    A parameter with too few frames keeps its value: a state that is never seen stays the Gaussian of all the
    data. Each step maximises over what it changes, so the likelihood cannot fall.
    """
    old, counts = states.mixtures, statistics.counts[:, None]
    safe_counts = np.maximum(counts, _LEAST_COUNT)
    means = np.where(counts >= _FRAMES_FOR_MEAN, statistics.sums / safe_counts, old.means)
    variances = np.maximum(statistics.squares / safe_counts - means**2, variance_floor)
    variances = np.where(counts >= _FRAMES_FOR_VARIANCE, variances, old.variances)

    pdf_counts = np.add.reduceat(safe_counts[:, 0], old.first[:-1])
    seen = pdf_counts >= _FRAMES_FOR_MEAN
    weights = np.where(np.repeat(seen, old.sizes), safe_counts[:, 0] / np.repeat(pdf_counts, old.sizes), old.weights)
    stay = np.where(seen, np.clip(statistics.stays / pdf_counts, *_STAY_RANGE), states.stay)
    return States(Mixtures(old.first, weights, means, variances), stay)


def adapt(model: AcousticModel, statistics: Statistics, *, prior_frames: float) -> Statistics:
    """Add to each Gaussian's statistics some frames drawn from itself, so that it moves only as data says."""
    old = model.mixtures
    return statistics + Statistics(
        counts=np.full(len(old.weights), prior_frames),
        sums=prior_frames * old.means,
        squares=prior_frames * (old.variances + old.means**2),
        stays=prior_frames * old.sizes * model.stay,
    )

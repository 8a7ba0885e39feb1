"""Vocal tract length perturbation: training on randomly warped copies of the speech (Jaitly and Hinton 2013)."""

from dataclasses import replace
from functools import partial

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.asr.training import Training
from asrnorm.asr.transform import FeatureTransform
from asrnorm.hmm.model import AcousticModel
from asrnorm.warps import Linear

_ITERATIONS = 4
_GROWTH = 2  # of the mixtures, which must now cover more voices


def train_vtlp(
    training: Training, model: AcousticModel, name: str, *, factors: tuple[float, float], copies: int
) -> AcousticModel:
    """From a model of the unwarped speech, with linear warps between the two `factors`."""
    inputs = (training.key, model.mixtures, factors, copies)
    train = partial(_train, training, model, f"{name}: VTLP{training.label}", factors, copies)
    return training.cache.model(inputs, AcousticModel, train, code=__name__)


def draw_factors(factors: tuple[float, float], *, copies: int, speakers: int, seed: int) -> FloatArray:
    """(copies, speakers), log-uniform. Each copy has its own part of the range, so every voice is heard all over it."""
    places = (np.arange(copies)[:, None] + np.random.default_rng(seed).random((copies, speakers))) / copies
    return np.asarray(factors[0] * (factors[1] / factors[0]) ** places)


def _train(
    training: Training, model: AcousticModel, title: str, factors: tuple[float, float], copies: int
) -> AcousticModel:
    """Each copy of a speaker counts as a speaker, with a factor and a cepstral mean of its own."""
    originals, band = list(training.speakers.speakers.values()), training.extractor.front_end.band
    drawn = draw_factors(factors, copies=copies, speakers=len(originals), seed=training.seed)
    speakers, transforms = {}, {}
    for (copy, place), alpha in np.ndenumerate(drawn):
        name, transform = f"{copy}-{place}", FeatureTransform((Linear(alpha=float(alpha), band=band),))
        speakers[name] = originals[place]
        transforms[name] = dict.fromkeys(range(len(originals[place].utterances)), transform)
    gaussians = _GROWTH * int(np.median(model.mixtures.sizes))
    with training.trainer(title, _ITERATIONS, model, transforms, replace(training.speakers, speakers=speakers)) as new:
        return new.refine(model, iterations=_ITERATIONS, gaussians=gaussians)

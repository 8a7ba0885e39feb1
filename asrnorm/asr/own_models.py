"""The models that `auto` trains for itself, sized by the amount of data and not by the `model.` keys."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.asr.extractor import FeatureExtractor
from asrnorm.asr.shards import count_frames
from asrnorm.asr.short_utterances import CmnPrior, CmnPriorFrontEnd, ShortUtteranceModel
from asrnorm.asr.speaker import SpeakerData
from asrnorm.asr.training import Training
from asrnorm.asr.transform import Transforms
from asrnorm.features.frontend import FrontEnd
from asrnorm.hmm import recipes
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.settings import ModelSettings

_ITERATIONS, GROWING_ITERATIONS, _LEAST_STATES = 12, 6, 300
# Frames for each Gaussian, and the most Gaussians of a state. Small mixtures carry over best to voices unlike the
# training speakers'. Voices that are already normalized can be told apart in more detail.
_UNADAPTED, _ADAPTED = (100, 5), (40, 16)
_SHORT_S, _SHORT_HIGH_HZ, _CMN_PRIOR_FRAMES = 2.0, 6000.0, 60


def train_own_triphones(training: Training, name: str) -> AcousticModel:
    return training.base_model(f"{name}: its own triphones", _sized(training.whole or training, *_UNADAPTED))


def adapted_settings(training: Training) -> ModelSettings:
    """What speaker-adaptive training grows those triphones to."""
    return _sized(training, *_ADAPTED)


def train_short_utterance_model(
    training: Training, name: str, start: AcousticModel, transforms: Mapping[str, Transforms]
) -> ShortUtteranceModel:
    """`start`, retrained on warped speech in which each utterance has a mean of its own, as a lone test word has."""
    extractor, usual = training.extractor, training.extractor.front_end
    high_hz = min(_SHORT_HIGH_HZ, usual.band.high_hz)
    settings = replace(usual.settings, high_hz=high_hz, cmn="off" if usual.settings.cmn == "off" else "utterance")
    statics = FrontEnd(replace(settings, cmn="off", deltas=0), sample_rate=usual.sample_rate)
    means = training.speakers.map("", partial(_speech_mean, replace(extractor, front_end=statics)))
    mean = np.mean([mean for mean in means.values() if mean is not None], axis=0)
    prior = CmnPrior(tuple(mean.tolist()), _CMN_PRIOR_FRAMES)
    front_end = CmnPriorFrontEnd(settings, sample_rate=usual.sample_rate, prior=prior)
    short = replace(training, extractor=replace(extractor, front_end=front_end))
    warps = {speaker: {i: each.with_fmllr(None) for i, each in own.items()} for speaker, own in transforms.items()}
    with (
        short.trainer(f"{name}: a model for short utterances", recipes.REFINING_ITERATIONS, start, warps) as new,
        training.trainer("", 0, start) as old,
    ):
        model = recipes.retrain(start, plain=old, warped=new)
    return ShortUtteranceModel(**vars(model), high_hz=high_hz, cmn_prior=prior, short_s=_SHORT_S)


def _sized(training: Training, frames_per_gaussian: int, most: int) -> ModelSettings:
    frames = count_frames(training.speakers.utterances, training.extractor.front_end)
    states = max(_LEAST_STATES, recipes.tied_states(frames))
    gaussians = int(np.clip(round(frames / states / frames_per_gaussian), 1, most))
    return ModelSettings(kind="triphone", states=states, gaussians=gaussians, iterations=_ITERATIONS)


def _speech_mean(extractor: FeatureExtractor, speaker: SpeakerData) -> FloatArray | None:
    features = extractor.read(speaker.utterances)
    pairs = zip(features.unwarped, features.spectra, strict=True)
    speech = np.vstack([statics[spectra.speech_frames] for statics, spectra in pairs])
    return speech.mean(axis=0, dtype=float) if len(speech) else None

"""The models that `auto` trains for itself, sized by the amount of data and not by the `model.` keys."""

from dataclasses import replace
from functools import partial

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.asr.extractor import FeatureExtractor
from asrnorm.asr.shards import count_frames
from asrnorm.asr.short_utterances import CmnPriorFrontEnd, ShortUtteranceModel
from asrnorm.asr.speaker import SpeakerData
from asrnorm.asr.training import Training
from asrnorm.features.frontend import FrontEnd
from asrnorm.hmm import recipes
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.settings import ModelSettings

# Small mixtures on many states carry over best to voices unlike the training speakers'.
_ITERATIONS, _LEAST_STATES, _FRAMES_PER_GAUSSIAN, _MOST_GAUSSIANS = 8, 200, 150, 16
# Voices that are already normalized can be told apart in more detail.
GROWING_ITERATIONS, _FRAMES_PER_ADAPTED_GAUSSIAN = 6, 60
_SHORT_HIGH_HZ, _SHORT_LEAST_GAUSSIANS = 6000.0, 4


def train_own_triphones(training: Training, name: str) -> AcousticModel:
    return training.base_model(f"{name}: its own triphones", _sized(training.whole or training))


def adapted_settings(training: Training) -> ModelSettings:
    """What speaker-adaptive training grows those triphones to."""
    return _sized(training, frames_per_gaussian=_FRAMES_PER_ADAPTED_GAUSSIAN)


def train_short_utterance_model(training: Training, name: str) -> ShortUtteranceModel:
    train = partial(_train_short, training, f"{name}: a model for short utterances")
    return training.cache.model((training.key, "short"), ShortUtteranceModel, train, code=__name__)


def _sized(
    training: Training, *, frames_per_gaussian: int = _FRAMES_PER_GAUSSIAN, least_gaussians: int = 1
) -> ModelSettings:
    frames = count_frames(training.speakers.utterances, training.extractor.front_end)
    states = max(_LEAST_STATES, recipes.tied_states(frames))
    gaussians = int(np.clip(round(frames / states / frames_per_gaussian), least_gaussians, _MOST_GAUSSIANS))
    return ModelSettings(kind="triphone", states=states, gaussians=gaussians, iterations=_ITERATIONS)


def _train_short(training: Training, title: str) -> ShortUtteranceModel:
    """Each training utterance has a mean of its own, as a lone test word has."""
    extractor, usual = training.extractor, training.extractor.front_end
    high_hz = min(_SHORT_HIGH_HZ, usual.band.high_hz)
    settings = replace(usual.settings, high_hz=high_hz)
    statics = FrontEnd(replace(settings, cmn="off", deltas=0), sample_rate=usual.sample_rate)
    means = training.speakers.map("", partial(_speech_mean, replace(extractor, front_end=statics)))
    cmn_prior = tuple(np.mean([mean for mean in means.values() if mean is not None], axis=0).tolist())
    front_end = CmnPriorFrontEnd(settings, sample_rate=usual.sample_rate, cmn_prior=cmn_prior)
    alone = {
        each.id: SpeakerData((each,), references=(training.transcripts[each.id],))
        for each in training.speakers.utterances
    }
    model = replace(
        training,
        speakers=replace(training.speakers, speakers=alone),
        extractor=replace(extractor, front_end=front_end),
        model=_sized(training, least_gaussians=_SHORT_LEAST_GAUSSIANS),
    ).from_flat_start(title)
    return ShortUtteranceModel(**vars(model), high_hz=high_hz, cmn_prior=cmn_prior)


def _speech_mean(extractor: FeatureExtractor, speaker: SpeakerData) -> FloatArray | None:
    features = extractor.read(speaker.utterances)
    pairs = zip(features.unwarped, features.spectra, strict=True)
    speech = np.vstack([statics[spectra.speech_frames] for statics, spectra in pairs])
    return speech.mean(axis=0, dtype=float) if len(speech) else None

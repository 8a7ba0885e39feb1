"""What a method learns from the training speakers: its models, its UBM, and the references of what it measures."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from asrnorm.asr import own_models
from asrnorm.asr.recogniser import UNADAPTED, Recogniser
from asrnorm.asr.short_utterances import SHORT, ShortUtteranceModel
from asrnorm.asr.speaker import ANY_GENDER, SpeakerData
from asrnorm.asr.training import Training, baseline_model, with_gender_models
from asrnorm.asr.transform import Transforms
from asrnorm.asr.vtlp import train_vtlp
from asrnorm.errors import InputError
from asrnorm.hmm import recipes
from asrnorm.hmm.language.grammar import word_grammar
from asrnorm.hmm.model import AcousticModel
from asrnorm.normalize.enrolment import Enrolment
from asrnorm.normalize.estimate import Estimates, transforms_of
from asrnorm.normalize.measurement import Measurement
from asrnorm.normalize.meter import VoiceMeter
from asrnorm.normalize.method import Method
from asrnorm.normalize.objective import Objective
from asrnorm.normalize.speech import SpeakerSpeech
from asrnorm.normalize.system import System
from asrnorm.normalize.two_pass import run_steps, with_references_aligned
from asrnorm.normalize.ubm import Reference, Ubm
from asrnorm.normalize.ubm_training import speech_samples, train_ubm
from asrnorm.runtime.digest import digest
from asrnorm.wording import counted

_SAT_ITERATIONS = 2  # in each of the two rounds


def train_system(training: Training, system: System, *, normalized: bool) -> System:
    """From a system that has only the baseline. Most methods need no other model, unless training is `normalized`."""
    method, system = system.method, _with_references(training, system)
    if method.vtlp:
        baseline = training.recogniser({ANY_GENDER: _start(training, system, own_model=False)})
        system = replace(system, baseline=baseline, recogniser=baseline)
    normalized = method.needs_sat or (normalized and method.finds_warps)
    if not (normalized or method.own_model or method.brief_model):
        return system
    start = _start(training, system, own_model=method.own_model)
    models = {ANY_GENDER: start} if method.own_model else dict(system.baseline.models)
    key, trained = digest(training.key, method.key, system.meter, normalized), partial(_normalized, training, system)
    if normalized:
        models = {ANY_GENDER: training.cache.model(key, AcousticModel, lambda: trained()[0], code=__name__)}
        if not (method.own_model or method.vtlp):
            own = digest(key, models[ANY_GENDER].mixtures)
            models = dict(with_gender_models(training, models[ANY_GENDER], key=own, transforms=lambda: trained()[1]))
        if method.needs_sat:
            models[UNADAPTED] = start
    if method.brief_model:
        train = partial(own_models.train_short_utterance_model, training, system.name, start)
        models[SHORT] = training.cache.model(
            (key, SHORT), ShortUtteranceModel, lambda: train(trained()[1] if normalized else {}), code=__name__
        )
    return replace(system, recogniser=training.recogniser(models))


def _with_references(training: Training, system: System) -> System:
    """With what the steps compare a voice with: the training speakers' frequencies, or their UBM."""
    system = replace(system, reference_hz=_reference_hz(training, system))
    if not system.method.needs_ubm:
        return system
    return replace(system, ubm=training.cache.value(training.key, Ubm, partial(_ubm, training), code=__name__))


def _start(training: Training, system: System, *, own_model: bool) -> AcousticModel:
    """The model of speech that has not been normalized."""
    method, name = system.method, system.name
    model = own_models.train_own_triphones(training, name) if own_model else baseline_model(training)
    if not method.vtlp:
        return model
    return train_vtlp(training, model, name, factors=method.vtlp_range, copies=method.vtlp_copies)


def _normalized(training: Training, system: System) -> tuple[AcousticModel, Mapping[str, Transforms]]:
    """The model of normalized speech, and the training speakers' transforms."""
    if (key := digest(system.method.key, system.meter)) not in training.normalized:
        if whole := training.whole:
            model, transforms = _normalized(whole, _with_references(whole, system))
            model = training.reestimated(f"{system.name}: normalized training", model, transforms)
        else:
            start = _start(training, system, own_model=system.method.own_model)
            model, estimates = _train_normalized(training, system, start)
            transforms = transforms_of(estimates)
        training.normalized[key] = model, transforms
    return training.normalized[key]


def _train_normalized(training: Training, system: System, model: AcousticModel) -> tuple[AcousticModel, Estimates]:
    """Supervised warps and single-pass retraining (Arsikere 2013), then speaker-adaptive training."""
    method, name, speakers = system.method, system.name, training.speakers
    steps = [supervised for step in method.steps if (supervised := step.for_training())]
    warping = replace(method, supervised=True, steps=tuple(step for step in steps if not step.needs_sat))
    adapting = replace(warping, steps=tuple(step for step in steps if step.needs_sat))

    def aligning(model: AcousticModel) -> System:
        """Nothing is decoded, so the language is a single word."""
        recogniser: Recogniser = training.recogniser(
            {ANY_GENDER: model}, word_grammar(training.lm.words[:1], loop=False)
        )
        return replace(system, baseline=recogniser, recogniser=recogniser)

    (estimates,) = run_steps(replace(aligning(model), method=warping), speakers, [Enrolment()])
    rounds = [(_SAT_ITERATIONS, 1)] * 2  # iterations, and the Gaussians that a state grows to
    if method.own_model:
        training = replace(training, model=own_models.adapted_settings(training))
        rounds[0] = own_models.GROWING_ITERATIONS, training.model.gaussians
    if warping.steps and not (method.own_model and adapting.steps):  # whose growth under SAT does as much
        with (
            training.trainer(
                f"{name}: retraining", recipes.REFINING_ITERATIONS, model, transforms_of(estimates)
            ) as new,
            training.trainer("", 0, model) as old,
        ):
            model = recipes.retrain(model, plain=old, warped=new)
    for iterations, gaussians in rounds if adapting.steps else ():
        for step in adapting.steps:
            (estimates,) = step.run(replace(aligning(model), method=adapting), speakers, [estimates])
        with training.trainer(f"{name}: SAT", iterations, model, transforms_of(estimates)) as trainer:
            model = trainer.refine(model, iterations=iterations, gaussians=gaussians)
    return model, estimates


def _ubm(training: Training) -> Ubm:
    speakers, front_end = training.speakers, training.extractor.front_end
    if not (samples := speech_samples(speakers, front_end, seed=training.seed)):
        raise InputError("criterion=ubm: the training audio holds only silence or steady noise. Check it.")
    reference = Reference.of(f"a run's {counted(len(speakers.speakers), 'training speaker')}", speakers.utterances)
    return train_ubm(samples.values(), front_end, reference, seed=training.seed)


def _reference_hz(training: Training, system: System) -> tuple[float, ...]:
    if not (step := system.method.measurement) or step.reference_hz:
        return (step and step.reference_hz) or ()

    def mean_hz(meter: VoiceMeter) -> tuple[float, ...]:
        measured = training.speakers.map(
            f"{system.name}: references", partial(_measure, replace(system, meter=meter), step)
        )
        if not (found := [list(each.values()) for each in measured.values() if each]):
            raise InputError(f"methods.{system.name}: no training speaker can be measured. Set its reference_hz.")
        return tuple(np.mean(found, axis=0).tolist())

    inputs = (training.key, system.meter, Method(steps=(step,), apply=system.method.apply).key)
    meters = step.reference_meters(system.meter)
    return training.cache.value(inputs, tuple[float, ...], lambda: sum(map(mean_hz, meters), ()), code=__name__)


def _measure(system: System, step: Measurement, speaker: SpeakerData) -> dict[str, float] | None:
    """From segments like a test speaker's, so that what the silent ends would add does not bias the reference."""
    if not step.skips_silence:
        speaker = with_references_aligned(system.baseline, speaker)
    objective, every = Objective(system, speaker), range(len(speaker.utterances))
    whole = objective.recogniser.features.whole() if step.skips_silence else None
    segments = whole or Enrolment().segments(speaker.name, speaker.alignments, every)
    return step.measure_hz(SpeakerSpeech(system, objective, segments))

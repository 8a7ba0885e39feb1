"""The models of a method that does not use the baseline's: its own, or those of normalized training speakers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.corpus.data import Utterance
from asrnorm.features.frontend import FrontEnd
from asrnorm.hmm import recipes
from asrnorm.hmm.decoder import Weights
from asrnorm.hmm.language.grammar import word_grammar
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.settings import ModelSettings
from asrnorm.normalize.enrolment import Enrolment
from asrnorm.normalize.method import Method
from asrnorm.pipeline.conditions import Use
from asrnorm.pipeline.digest import digest
from asrnorm.pipeline.panel import Estimates, Panel, warpings
from asrnorm.pipeline.shards import count_frames
from asrnorm.pipeline.system import ANY_GENDER, BRIEF, UNADAPTED, Models, Reader, System
from asrnorm.pipeline.tasks import Warpings
from asrnorm.pipeline.training import Training

_ITERATIONS_A_ROUND = 2
# A method's own models. Small mixtures on many states carry over best to voices unlike the training speakers'.
_OWN_ITERATIONS, _LEAST_STATES, _FRAMES_PER_GAUSSIAN, _MOST_GAUSSIANS = 8, 200, 150, 16
# Voices that are already normalized can be told apart in more detail.
_GROWING_ITERATIONS, _FRAMES_PER_ADAPTED_GAUSSIAN = 6, 60
_BRIEF_HIGH_HZ, _BRIEF_LEAST_GAUSSIANS = 6000.0, 4


def models_for(training: Training, use: Use) -> Models:
    """The baseline's very mapping, unless the run or the method asks for more training."""
    method, cache = training.lab.settings.methods[use.method], training.lab.cache
    normalized = method.fmllr or (method.warps and use.training == "normalized")
    if not (normalized or method.own_model):
        return training.models
    start = training.models[ANY_GENDER]
    if method.own_model:
        train = partial(training.train, f"{use.method}: its own triphones", _own_settings(training))
        start = cache.model((training.key, "own"), train)
    models: Models = {ANY_GENDER: start}
    if normalized:
        models = _Normalized(training, use.method, method, start).models()
    more = {UNADAPTED: start} if method.fmllr else {}
    if method.brief_model:
        more[BRIEF] = cache.model((training.key, BRIEF), partial(_train_brief, training, use.method))
    return {**models, **more}


@dataclass(frozen=True, eq=False)
class _Normalized:
    """Supervised warps and single-pass retraining (Arsikere 2013), then speaker-adaptive training."""

    training: Training
    name: str
    method: Method
    start: AcousticModel

    def models(self) -> Models:
        training = self.training
        key = digest(training.key, self.method, training.lab.meter)
        model = training.lab.cache.model(key, lambda: self._trained[0])
        if self.method.own_model:
            return {ANY_GENDER: model}
        return training.with_genders(key, model, lambda: _by_speaker(self._trained[1]))

    @cached_property
    def _trained(self) -> tuple[AcousticModel, Estimates]:
        training, model, panel = self.training, self.start, self._panel(self.start)
        method = replace(self.method, criterion="likelihood", supervised=True)
        estimator = training.estimator(method)
        (estimates,) = panel.find_warps(self.name, estimator, panel.baseline, [Enrolment()])
        settings = training.lab.settings.model
        if method.own_model:
            settings = _own_settings(training, frames_per_gaussian=_FRAMES_PER_ADAPTED_GAUSSIAN)
        trainer = partial(training.trainer, settings=settings)
        if method.warps:
            title = f"{self.name}: retraining"
            with (
                trainer(title, recipes.REFINING_ITERATIONS, model, _by_speaker(estimates)) as warped,
                trainer("", 0, model) as plain,
            ):
                model = recipes.retrain(model, plain=plain, warped=warped)
        short = _ITERATIONS_A_ROUND, 1
        first = (_GROWING_ITERATIONS, settings.gaussians) if method.own_model else short
        for iterations, gaussians in (first, short) if method.fmllr else ():
            panel, title = self._panel(model), f"{self.name}: adaptive training"
            (estimates,) = panel.find_transforms(self.name, method, panel.baseline, [estimates])
            with trainer(title, iterations, model, _by_speaker(estimates)) as adaptive:
                model = adaptive.refine(model, iterations=iterations, gaussians=gaussians)
        return model, estimates

    def _panel(self, model: AcousticModel) -> Panel:
        """The training speakers with their transcripts. Nothing is decoded, so the language is a single word."""
        training, lab = self.training, self.training.lab
        lm = word_grammar(training.vocabulary.lm.words[:1], loop=False)
        system = System.build(training.reader, {ANY_GENDER: model}, training.dictionary, lm, lab.settings)
        panel = Panel.of(f"train{training.label}", lab.workers, system, training.utterances, Weights(1.0, 0.0))
        return panel.told(lab.corpus.transcripts)


def _by_speaker(estimates: Estimates) -> dict[str, Warpings]:
    return {name: warpings(estimates, name) for name in estimates}


def _own_settings(
    training: Training, *, frames_per_gaussian: int = _FRAMES_PER_GAUSSIAN, least_gaussians: int = 1
) -> ModelSettings:
    frames = sum(count_frames(each, training.reader.front_end) for each in training.utterances)
    states = max(_LEAST_STATES, recipes.tied_states(frames))
    gaussians = int(np.clip(round(frames / states / frames_per_gaussian), least_gaussians, _MOST_GAUSSIANS))
    return ModelSettings(kind="triphone", states=states, gaussians=gaussians, iterations=_OWN_ITERATIONS)


def _train_brief(training: Training, name: str) -> AcousticModel:
    """Each training utterance has a mean of its own, as a lone test word has."""
    reader, usual = training.reader, training.reader.front_end
    settings = replace(usual.settings, high_hz=min(_BRIEF_HIGH_HZ, usual.band.high_hz))
    raw = replace(reader, front_end=FrontEnd(replace(settings, cmn="off", deltas=0), sample_rate=usual.sample_rate))
    means = training.lab.workers.share(partial(_loud_mean, raw), list(training.speakers.values()))
    usual_mean = tuple(np.mean([mean for mean in means if mean is not None], axis=0).tolist())
    reader = replace(reader, front_end=FrontEnd(settings, sample_rate=usual.sample_rate, usual_mean=usual_mean))
    model = replace(training, reader=reader).train(
        f"{name}: a model for brief speech",
        _own_settings(training, least_gaussians=_BRIEF_LEAST_GAUSSIANS),
        speakers={each.id: [each] for each in training.utterances},
    )
    return replace(model, high_hz=settings.high_hz, usual_mean=usual_mean)


def _loud_mean(reader: Reader, utterances: Sequence[Utterance]) -> FloatArray | None:
    speech = reader.speech(utterances)
    loud = np.vstack([statics[spectra.loud] for statics, spectra in zip(speech.plain, speech.spectra, strict=True)])
    return loud.mean(axis=0, dtype=float) if len(loud) else None

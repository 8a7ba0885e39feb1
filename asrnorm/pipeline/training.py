"""The stage that trains recognisers on a set of utterances, as they are or normalized."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from math import ceil

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.corpus.audio import audio_info
from asrnorm.corpus.checks import fingerprint
from asrnorm.corpus.data import Utterance, Words
from asrnorm.corpus.wording import counted, listed
from asrnorm.errors import InputError
from asrnorm.features.frontend import FrontEnd
from asrnorm.hmm import recipes
from asrnorm.hmm.alignment import Aligner
from asrnorm.hmm.decoder import BeamDecoder
from asrnorm.hmm.flat import FlatDecoder
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.phones import Dictionary, phone_set
from asrnorm.hmm.training import Trainer, can_align, into_shards
from asrnorm.normalize.enrolment import Enrolment
from asrnorm.normalize.estimator import Estimator
from asrnorm.normalize.method import Measure, Method
from asrnorm.normalize.speech import Heard
from asrnorm.pipeline.estimating import Estimates, estimate_warps, hear_transcripts, warpings
from asrnorm.pipeline.lab import Lab, by_speaker
from asrnorm.pipeline.language import Vocabulary

ANY_GENDER = ""


@dataclass(frozen=True, eq=False)
class Recogniser:
    aligner: Aligner
    decoder: BeamDecoder | FlatDecoder


System = Mapping[str, Recogniser]  # by gender; ANY_GENDER is always there


@dataclass(frozen=True, eq=False)
class Training:
    lab: Lab
    front_end: FrontEnd
    utterances: Sequence[Utterance]
    vocabulary: Vocabulary
    label: str = ""  # tells the stages of a second training from the first's

    @cached_property
    def dictionary(self) -> Dictionary:
        lexicon = self.vocabulary.lexicon
        return Dictionary(lexicon, phone_set(lexicon, self._words))

    @cached_property
    def baseline(self) -> System:
        lab, settings = self.lab, self.lab.settings
        inputs = {
            "corpus": fingerprint(self.utterances, lab.corpus.transcripts),
            "lexicon": {word: self.vocabulary.lexicon.get(word) for word in self._words},
            "features": [asdict(self.front_end.settings), self.front_end.sample_rate],
            "training": [asdict(settings.model), settings.engine, settings.seed],
        }
        self._note_unaligned()
        if settings.engine != "native":
            # A task that is too large for a library is refused here, and not after the training.
            moments = np.zeros(self.front_end.dimension), np.ones(self.front_end.dimension)
            self._recogniser(AcousticModel.flat(self.dictionary.phones, *moments))
        return self._system(lab.cache.model(inputs, self._train), None)

    def normalized(self, name: str, estimator: Estimator) -> System:
        """Supervised warps for the training speakers, and a model of their warped features (Arsikere 2013)."""
        aligner = self.baseline[ANY_GENDER].aligner
        estimates = estimate_warps(
            self.lab,
            f"{name}: warps of the training speakers{self.label}",
            estimator,
            [Enrolment()],
            speakers=self._speakers,
            front_end=self.front_end,
            hear=lambda speech: hear_transcripts(self.lab, speech, aligner),
            aligner_of=lambda speaker: aligner,
        )[Enrolment()]
        with self.lab.workers.stage(f"{name}: retraining{self.label}", recipes.REFINING_ITERATIONS) as advance:
            warped = replace(self._trainer(self._speakers, estimates), on_iteration=lambda _: advance())
            model = recipes.retrain(aligner.model, plain=self._trainer(self._speakers), warped=warped)
        return self._system(model, estimates)

    def estimator(self, method: Method) -> Estimator:
        identity = method.family(band=self.front_end.band)
        reference_hz = method.reference_hz or (self._mean_hz(method.measure) if method.measure else ())
        return Estimator(method, identity, reference_hz, self.lab.meter)

    @cached_property
    def _speakers(self) -> dict[str, list[Utterance]]:
        return by_speaker(self.utterances)

    @cached_property
    def _words(self) -> set[str]:
        return {word for each in self.utterances for word in self.lab.corpus.transcripts[each.id]}

    def _mean_hz(self, measure: Sequence[Measure]) -> tuple[float, ...]:
        """The training speakers are measured as the test speakers will be, so that a detector's bias cancels."""

        def of_speaker(utterances: Sequence[Utterance]) -> tuple[float, ...] | None:
            speech = self.lab.speech(utterances, self.front_end)
            excerpts = Enrolment().excerpts(speech, [Heard()] * len(utterances), range(len(utterances)))
            reading = self.lab.meter.read(speech, excerpts, measure)
            return reading.hz if reading else None

        title = f"{listed(measure)} of the training speakers{self.label}"
        readings = [hz for hz in self.lab.workers.map(title, of_speaker, self._speakers.values()) if hz]
        if not readings:
            raise InputError(f"No training speaker's {listed(measure)} can be measured. Set the method's reference_hz.")
        return tuple(np.mean(readings, axis=0).tolist())

    def _train(self) -> AcousticModel:
        model = self.lab.settings.model
        with self.lab.workers.stage(f"training {model.kind}s{self.label}", recipes.iterations(model)) as advance:
            return recipes.train(replace(self._trainer(self._speakers), on_iteration=lambda _: advance()))

    def _trainer(self, speakers: Collection[str], estimates: Estimates | None = None) -> Trainer:
        lab = self.lab

        def of_speaker(speaker: str) -> list[tuple[Words, FloatArray]]:
            speech = lab.speech(self._speakers[speaker], self.front_end)
            features = (
                speech.features(warpings(estimates[speaker])) if estimates else self.front_end.plain(speech.spectra)
            )
            return [
                (lab.corpus.transcripts[each.id], features[index])
                for index, each in enumerate(speech.utterances)
                if can_align(lab.corpus.transcripts[each.id], len(features[index]), self.dictionary)
            ]

        shards = into_shards(each for part in lab.workers.pool.map(of_speaker, speakers) for each in part)
        if not shards:
            raise InputError("No training utterance is long enough for its transcript. Check the text and the times.")
        return Trainer(shards, self.dictionary, lab.engine, lab.settings.model, lab.settings.seed, lab.workers.pool.map)

    def _note_unaligned(self) -> None:

        def frames(utterance: Utterance) -> int:
            return self.front_end.framing.count(ceil(audio_info(utterance).duration_s * self.lab.sample_rate - 1e-6))

        transcripts = self.lab.corpus.transcripts
        lost = [
            each.id for each in self.utterances if not can_align(transcripts[each.id], frames(each), self.dictionary)
        ]
        if lost and not self.label:
            self.lab.note(
                f"{counted(len(lost), 'training utterance')} of {len(self.utterances):,} cannot be aligned, "
                f"being too short for the transcript, and took no part in training: {listed(lost)}."
            )

    def _system(self, model: AcousticModel, estimates: Estimates | None) -> System:
        lab, models = self.lab, {ANY_GENDER: model}
        if lab.settings.model.gender_dependent:
            genders = {
                gender: [name for name in self._speakers if lab.corpus.speakers[name].gender == gender]
                for gender in ("f", "m")
            }
            if all(genders.values()):
                with lab.workers.stage(f"a model for each gender{self.label}", len(genders)) as advance:
                    for gender, speakers in genders.items():
                        models[gender] = recipes.specialise(model, self._trainer(speakers, estimates))
                        advance()
            else:
                lab.note("The training speakers are not known to be of both genders, so one model serves all.")
        return {gender: self._recogniser(each) for gender, each in models.items()}

    def _recogniser(self, model: AcousticModel) -> Recogniser:
        lab, lm = self.lab, self.vocabulary.lm
        decoder = (
            BeamDecoder(model, self.dictionary, lm, lab.settings.decode)
            if lab.settings.engine == "native"
            else FlatDecoder(model, self.dictionary, lm, lab.engine)
        )
        return Recogniser(Aligner(model, self.dictionary, lab.engine), decoder)

"""The stage that trains models on a set of utterances."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from asrnorm.corpus.data import Utterance
from asrnorm.corpus.fingerprint import fingerprint
from asrnorm.corpus.selection import by_speaker
from asrnorm.errors import InputError
from asrnorm.hmm import recipes
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.phones import Dictionary, phone_set
from asrnorm.hmm.projecting import train_projected
from asrnorm.hmm.settings import ModelSettings
from asrnorm.hmm.training import Trainer, can_align
from asrnorm.normalize.estimator import Estimator
from asrnorm.normalize.method import Measure, Method
from asrnorm.pipeline import tasks
from asrnorm.pipeline.digest import digest, engine_versions
from asrnorm.pipeline.lab import Lab
from asrnorm.pipeline.language import Vocabulary
from asrnorm.pipeline.shards import count_frames, trainer_of
from asrnorm.pipeline.system import ANY_GENDER, Models, Reader, System
from asrnorm.pipeline.tasks import Warpings
from asrnorm.wording import counted, listed

Speakers = Mapping[str, Sequence[Utterance]]


@dataclass(frozen=True, eq=False)
class Training:
    lab: Lab
    reader: Reader
    utterances: Sequence[Utterance]
    vocabulary: Vocabulary
    label: str = ""  # tells the stages of a second training from the first's

    @cached_property
    def dictionary(self) -> Dictionary:
        """Of the words in use only, since it travels to the workers."""
        lexicon = self.vocabulary.lexicon
        words = sorted(self._words.union(self.vocabulary.lm.words))
        return Dictionary({word: lexicon[word] for word in words if word in lexicon}, phone_set(lexicon, self._words))

    @cached_property
    def models(self) -> Models:
        lab = self.lab
        if not self.label:
            self._note_unaligned()
        if lab.settings.engine != "native":
            # A task that is too large for a library is refused here, and not after the training.
            moments = np.zeros(self.reader.front_end.dimension), np.ones(self.reader.front_end.dimension)
            self.system({ANY_GENDER: AcousticModel.flat(self.dictionary.phones, *moments)})
        train = partial(self.train, f"training {lab.settings.model.kind}s", lab.settings.model)
        return self.with_genders(self.key, lab.cache.model(self.key, train), dict)

    @cached_property
    def baseline(self) -> System:
        return self.system(self.models)

    def system(self, models: Models) -> System:
        return System.build(self.reader, models, self.dictionary, self.vocabulary.lm, self.lab.settings)

    def train(
        self,
        title: str,
        settings: ModelSettings,
        *,
        speakers: Speakers | None = None,
    ) -> AcousticModel:
        """From a flat start."""
        with self.trainer(title, recipes.iterations(settings), None, speakers=speakers, settings=settings) as trainer:
            model, statics = recipes.train(trainer), self.reader.front_end.statics
            try:
                return train_projected(model, trainer, statics=statics) if settings.lda_mllt else model
            except (np.linalg.LinAlgError, FloatingPointError) as error:
                raise InputError(
                    "model.lda_mllt: the training audio varies too little for a projection. Check it, or unset the key."
                ) from error

    @contextmanager
    def trainer(
        self,
        title: str,
        iterations: int,
        model: AcousticModel | None,
        warpings: Mapping[str, Warpings] | None = None,
        speakers: Speakers | None = None,
        settings: ModelSettings | None = None,
    ) -> Iterator[Trainer]:
        """Of all speakers or some, with the features that the model takes. One with no title shows no progress."""
        lab, reader = self.lab, self.reader.serving({ANY_GENDER: model}) if model else self.reader
        with (
            lab.workers.stage(title + self.label, iterations) if title else nullcontext(lambda: None) as advance,
            trainer_of(
                lab,
                reader,
                self.dictionary,
                speakers or self.speakers,
                model=settings or lab.settings.model,
                warpings=warpings or {},
                advance=advance,
            ) as trainer,
        ):
            yield trainer

    def estimator(self, method: Method) -> Estimator:
        identity, reference_hz = method.family(band=self.reader.front_end.band), method.reference_hz or ()
        if method.measure and not reference_hz:
            inputs = (self.key, self.lab.meter, method.measure)
            reference_hz = self.lab.cache.value(inputs, tuple[float, ...], partial(self._mean_hz, method.measure))
        return Estimator(method, identity, reference_hz, self.lab.meter)

    @cached_property
    def key(self) -> str:
        settings, front_end = self.lab.settings, self.reader.front_end
        return digest(
            fingerprint(self.utterances, self.lab.corpus.transcripts),
            {word: self.vocabulary.lexicon.get(word) for word in sorted(self._words)},
            (front_end.settings, front_end.sample_rate),
            (replace(settings.model, gender_dependent=False), settings.engine, settings.seed),
            *engine_versions(settings.engine).values(),
        )

    @cached_property
    def speakers(self) -> dict[str, list[Utterance]]:
        return by_speaker(self.utterances)

    @cached_property
    def _words(self) -> set[str]:
        return {word for each in self.utterances for word in self.lab.corpus.transcripts[each.id]}

    def _mean_hz(self, measure: Sequence[Measure]) -> tuple[float, ...]:
        """The training speakers are measured as the test speakers will be, so that a detector's bias cancels."""
        title = f"{listed(measure)} of the training speakers{self.label}"
        task = partial(tasks.measure, self.reader, self.lab.meter, measure)
        readings = [hz for hz in self.lab.workers.map(title, task, self.speakers.values()) if hz]
        if not readings:
            raise InputError(f"No training speaker's {listed(measure)} can be measured. Set the method's reference_hz.")
        return tuple(np.mean(readings, axis=0).tolist())

    def _note_unaligned(self) -> None:
        lost = [
            each.id
            for each in self.utterances
            if not can_align(
                self.lab.corpus.transcripts[each.id], count_frames(each, self.reader.front_end), self.dictionary
            )
        ]
        if lost:
            self.lab.note(
                f"{counted(len(lost), 'training utterance')} of {len(self.utterances):,} cannot be aligned, "
                f"being too short for the transcript, and took no part in training: {listed(lost)}."
            )

    def with_genders(self, key: str, model: AcousticModel, warpings: Callable[[], Mapping[str, Warpings]]) -> Models:
        lab, models = self.lab, {ANY_GENDER: model}
        if not lab.settings.model.gender_dependent:
            return models
        genders = {
            gender: {name: own for name, own in self.speakers.items() if lab.corpus.speakers[name].gender == gender}
            for gender in ("f", "m")
        }
        if not all(genders.values()):
            lab.note("The training speakers are not known to be of both genders, so one model serves all.")
            return models

        def specialise(gender: str) -> AcousticModel:
            title = f"the model of gender {gender}"
            with self.trainer(title, recipes.REFINING_ITERATIONS, model, warpings(), genders[gender]) as trainer:
                return recipes.specialise(model, trainer)

        for gender, speakers in genders.items():
            models[gender] = lab.cache.model((key, list(speakers)), partial(specialise, gender))
        return models

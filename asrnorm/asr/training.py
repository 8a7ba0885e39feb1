"""Training acoustic models on a set of speakers."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from asrnorm.asr.build import build_recogniser
from asrnorm.asr.extractor import FeatureExtractor
from asrnorm.asr.recogniser import GENDERS, Models, Recogniser
from asrnorm.asr.shards import count_frames, write_shards
from asrnorm.asr.speaker import ANY_GENDER
from asrnorm.asr.speaker_set import SpeakerSet
from asrnorm.asr.transform import Transforms
from asrnorm.corpus.data import Lexicon, Probabilities, Words
from asrnorm.corpus.fingerprint import fingerprint
from asrnorm.errors import InputError
from asrnorm.hmm import recipes
from asrnorm.hmm.language.model import LanguageModel
from asrnorm.hmm.libraries.choose import EngineName, make_engine
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.phones import Dictionary, phone_set
from asrnorm.hmm.projecting import train_projected
from asrnorm.hmm.settings import DecodeSettings, ModelSettings
from asrnorm.hmm.training import Trainer, can_align
from asrnorm.runtime.cache import Cache
from asrnorm.runtime.digest import code_digest, digest, engine_versions
from asrnorm.wording import Say, counted, listed


@dataclass(frozen=True, eq=False)
class Training:
    """All that is needed to train models and make a recogniser of them. It holds no test speaker's text."""

    speakers: SpeakerSet  # with their references
    genders: Mapping[str, str | None]  # as the corpus gives them
    extractor: FeatureExtractor
    lexicon: Lexicon
    lm: LanguageModel
    model: ModelSettings
    decode: DecodeSettings
    engine: EngineName
    seed: int
    cache: Cache
    say: Say
    label: str = ""  # tells the stages of a second training from the first's
    probabilities: Probabilities = field(default_factory=dict)
    # With speakers held out: the training on all. Its models are re-estimated without them, and not trained again.
    whole: "Training | None" = None
    # The speakers' transforms are not cached with a model, but serve that re-estimation. By the model's key.
    normalized: dict[str, tuple[AcousticModel, Mapping[str, Transforms]]] = field(default_factory=dict, init=False)

    @cached_property
    def key(self) -> str:
        """Of all that a model from a flat start depends on."""
        front_end = self.extractor.front_end
        return digest(
            code_digest(__name__),
            fingerprint(self.speakers.utterances, self.transcripts),
            {word: (self.lexicon.get(word), self.probabilities.get(word)) for word in sorted(self._words)},
            (front_end.settings, front_end.sample_rate),
            (replace(self.model, gender_dependent=False), self.engine, self.seed),
            *engine_versions(self.engine).values(),
            self.whole and self.whole.key,
        )

    @cached_property
    def transcripts(self) -> dict[str, Words]:
        return self.speakers.by_utterance({name: each.references for name, each in self.speakers.speakers.items()})

    @cached_property
    def dictionary(self) -> Dictionary:
        """Of the words in use only, since it travels to the workers."""
        words = sorted(self._words.union(self.lm.words))
        entries = {word: self.lexicon[word] for word in words if word in self.lexicon}
        chances = {word: self.probabilities[word] for word in words if word in self.probabilities}
        phones = self.whole.dictionary.phones if self.whole else phone_set(self.lexicon, self._words)
        return Dictionary(entries, phones, chances)

    def recogniser(self, models: Models, lm: LanguageModel | None = None) -> Recogniser:
        lm = lm or self.lm
        return build_recogniser(self.extractor, models, self.dictionary, lm, engine=self.engine, settings=self.decode)

    def from_flat_start(self, title: str) -> AcousticModel:
        with self.trainer(title, recipes.iterations(self.model)) as trainer:
            model, statics = recipes.train(trainer), self.extractor.front_end.statics
            try:
                return train_projected(model, trainer, statics=statics) if self.model.lda_mllt else model
            except (np.linalg.LinAlgError, FloatingPointError) as error:
                raise InputError(
                    "model.lda_mllt: the training audio varies too little for a projection. Check it, or unset the key."
                ) from error

    def reestimated(
        self, title: str, model: AcousticModel, transforms: Mapping[str, Transforms] | None = None
    ) -> AcousticModel:
        """A model of the `whole` training, with every Gaussian estimated anew from these speakers alone."""
        with self.trainer(title, recipes.FORGETTING_ITERATIONS, model, transforms) as trainer:
            return trainer.refine(model, iterations=recipes.FORGETTING_ITERATIONS)

    def base_model(self, title: str, settings: ModelSettings | None = None) -> AcousticModel:
        """Of the speech as it is, from the cache if it is there."""
        own = replace(self, model=settings) if settings else self

        def train() -> AcousticModel:
            if self.whole:
                return own.reestimated(title, self.whole.base_model(title, settings))
            return own.from_flat_start(title)

        return self.cache.model(own.key, AcousticModel, train, code=__name__)

    @contextmanager
    def trainer(
        self,
        title: str,
        iterations: int,
        model: AcousticModel | None = None,
        transforms: Mapping[str, Transforms] | None = None,
        speakers: SpeakerSet | None = None,
    ) -> Iterator[Trainer]:
        """Of the features that the model takes, under the speakers' transforms. With no title it shows no progress."""
        workers, extractor = (
            self.speakers.workers,
            replace(self.extractor, projection=model.projection if model else None),
        )
        progress = workers.stage(title + self.label, iterations) if title else nullcontext(lambda: None)
        with progress as advance, self.cache.scratch() as folder:
            shards = write_shards(folder, speakers or self.speakers, transforms or {}, extractor, self.dictionary)
            engine = make_engine(self.engine)
            yield Trainer(shards, self.dictionary, engine, self.model, self.seed, workers.share, lambda _: advance())

    @cached_property
    def _words(self) -> set[str]:
        return {word for words in self.transcripts.values() for word in words}


def train_baseline(training: Training) -> Recogniser:
    """Monophones or triphones of the speech as it is."""
    if not training.label:
        _note_unaligned(training)
    if training.engine != "native":
        # A task that is too large for a library is refused here, and not after the training.
        dimension = training.extractor.front_end.dimension
        flat = AcousticModel.flat(training.dictionary.phones, np.zeros(dimension), np.ones(dimension))
        training.recogniser({ANY_GENDER: flat})
    return training.recogniser(with_gender_models(training, baseline_model(training), key=training.key))


def baseline_model(training: Training) -> AcousticModel:
    return training.base_model(f"training {training.model.kind}s")


def with_gender_models(
    training: Training, model: AcousticModel, *, key: str, transforms: Callable[[], Mapping[str, Transforms]] = dict
) -> Models:
    """The model, whose inputs `key` stands for, and if the settings ask a MAP adaptation of it to each gender."""
    models = {ANY_GENDER: model}
    if not training.model.gender_dependent:
        return models
    names = {
        gender: [name for name in training.speakers.speakers if training.genders[name] == gender] for gender in GENDERS
    }
    if not all(names.values()):
        training.say("The training speakers are not known to be of both genders, so one model serves all.")
        return models

    def adapt(gender: str) -> AcousticModel:
        title, speakers = f"the model of gender {gender}", training.speakers.only(names[gender])
        with training.trainer(title, recipes.REFINING_ITERATIONS, model, transforms(), speakers) as trainer:
            return recipes.specialise(model, trainer)

    for gender in GENDERS:
        models[gender] = training.cache.model(
            (key, names[gender]), AcousticModel, partial(adapt, gender), code=__name__
        )
    return models


def _note_unaligned(training: Training) -> None:
    utterances, front_end = training.speakers.utterances, training.extractor.front_end
    lost = [
        each.id
        for each in utterances
        if not can_align(training.transcripts[each.id], count_frames([each], front_end), training.dictionary)
    ]
    if lost:
        training.say(
            f"{counted(len(lost), 'training utterance')} of {len(utterances):,} cannot be aligned, "
            f"being too short for the transcript, and took no part in training: {listed(lost)}."
        )

"""The dev or the test split: the training that serves it, and its first pass."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from time import perf_counter

from asrnorm.asr.extractor import FeatureExtractor
from asrnorm.asr.n_best import NBestLists, n_best_lists
from asrnorm.asr.passes import FirstPass, Hypotheses, first_pass
from asrnorm.asr.recogniser import Recogniser
from asrnorm.asr.speaker_set import SpeakerSet
from asrnorm.asr.training import Training
from asrnorm.experiment.conditions import Setup, Variant, training_subset
from asrnorm.experiment.context import RunContext
from asrnorm.experiment.language import Vocabulary
from asrnorm.features.frontend import FrontEnd
from asrnorm.hmm.decoder import Weights
from asrnorm.normalize.system import System
from asrnorm.normalize.training import train_system
from asrnorm.runtime.digest import digest


@dataclass(frozen=True, eq=False)
class Split:
    training: Training
    baseline: Recogniser
    speakers: SpeakerSet  # without their references
    first: FirstPass
    seconds: float  # of the first pass
    key: str  # of all that the first pass depends on

    @cached_property
    def n_best(self) -> NBestLists:
        """Empty unless the settings ask for lists."""
        count = self.training.decode.nbest
        return n_best_lists(self.baseline, self.speakers, self.first.weights, count) if count else {}


def prepare_training(context: RunContext, setup: Setup, vocabulary: Vocabulary) -> Training:
    """All that training needs. Of the transcripts it holds the training speakers' alone."""
    corpus, settings = context.corpus, context.settings
    front_end = FrontEnd(replace(settings.features, kind=setup.features), sample_rate=context.sample_rate)
    speakers = SpeakerSet.of(
        "train", context.workers, training_subset(corpus, setup.train_fraction, seed=settings.seed)
    )
    return Training(
        speakers.with_references(corpus.transcripts),
        genders={name: corpus.speakers[name].gender for name in speakers.speakers},
        extractor=FeatureExtractor(front_end, context.fingerprint),
        lexicon=vocabulary.lexicon,
        probabilities=corpus.probabilities,
        lm=vocabulary.lm,
        model=settings.model,
        decode=settings.decode,
        engine=settings.engine,
        seed=settings.seed,
        cache=context.cache,
        say=context.note,
    )


def first_pass_on(
    name: str,
    context: RunContext,
    training: Training,
    baseline: Recogniser,
    tried: tuple[Weights, ...],
    choose: Callable[[Hypotheses], Weights] | None = None,
    *,
    code: str = __name__,
) -> Split:
    """The split after its first pass, from the cache if it is there. `code` is the module of `choose`."""
    corpus = context.corpus
    speakers = SpeakerSet.of(name, context.workers, corpus.splits[name], corpus.person_of)
    key = digest(name, training.key, training.lm, context.fingerprint, corpus, context.settings.before_methods(), tried)

    def timed() -> tuple[FirstPass, float]:
        began = perf_counter()
        return first_pass(baseline, speakers, tried, choose), perf_counter() - began

    first, seconds = context.cache.value(key, tuple[FirstPass, float], timed, code=code)
    return Split(training, baseline, speakers, first, seconds, key)


def train_method(context: RunContext, split: Split, variant: Variant) -> tuple[System, float]:
    """The method with its models for this split, and the seconds that they took."""
    began, method = perf_counter(), context.settings.methods[variant.method]
    untrained = System(
        variant.method,
        method,
        baseline=split.baseline,
        weights=split.first.weights,
        recogniser=split.baseline,
        meter=context.meter,
        as_scored=context.corpus.scoring_rules or tuple,
        sclite=context.corpus.sclite,
    )
    return train_system(split.training, untrained, normalized=variant.training == "normalized"), perf_counter() - began

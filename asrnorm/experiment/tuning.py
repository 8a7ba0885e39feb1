"""Where a run's decoder weights come from. They are never chosen on the utterances that they decode."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from asrnorm.asr.passes import Hypotheses
from asrnorm.asr.recogniser import Recogniser
from asrnorm.asr.speaker_set import SpeakerSet
from asrnorm.asr.training import Training, train_baseline
from asrnorm.corpus.data import Corpus
from asrnorm.errors import InputError
from asrnorm.experiment.context import RunContext
from asrnorm.experiment.language import build_vocabulary
from asrnorm.experiment.split import Split, first_pass_on
from asrnorm.experiment.weights import WeightSearch
from asrnorm.hmm.decoder import Weights


@dataclass(frozen=True, eq=False)
class WeightTuning:
    """On the dev speakers, or on the other fold's test speakers, or not at all."""

    corpus: Corpus
    search: WeightSearch
    folds: tuple[frozenset[str], ...] = ()
    dev: Split | None = None

    @classmethod
    def start(cls, context: RunContext, training: Training, baseline: Recogniser) -> "WeightTuning":
        corpus = context.corpus
        search = WeightSearch.for_language(corpus.language, context.settings.decode)
        if len(search.candidates) == 1:
            return cls(corpus, search)
        tuning = cls(corpus, search, corpus.folds)
        if not corpus.dev:
            return tuning
        if corpus.held_out:
            training = _without_dev(context, training)
            baseline = train_baseline(training)
        tried = search.candidates
        dev = first_pass_on("dev", context, training, baseline, tried, lambda one: tuning.best([one]), code=__name__)
        return replace(tuning, dev=dev)

    @property
    def first_pass_weights(self) -> tuple[Weights, ...]:
        """The first serves the steps. With folds that is the default, so that no warp depends on a test transcript."""
        if self.dev:
            return (self.dev.first.weights,)
        return self.search.candidates if self.folds else (self.search.default,)

    @property
    def source(self) -> str:
        if self.dev:
            return "chosen on held-out training speakers" if self.dev.training.label else "chosen on the dev speakers"
        return "chosen on the other fold's speakers" if self.folds else "as set, or the defaults"

    def best(self, decoded: Iterable[Hypotheses], *, without: Collection[str] = ()) -> Weights:
        """From hypotheses under all the candidates, leaving out some test speakers."""
        left_out = {utterance.id for utterance in self.corpus.test if utterance.speaker in without}
        reference = self.corpus.reference
        examples = ((reference(name), each[name]) for each in decoded for name in each.keys() - left_out)
        return self.search.choose(examples, as_scored=self.corpus.as_scored, sclite=self.corpus.sclite)


def _without_dev(context: RunContext, training: Training) -> Training:
    """Where dev speakers are training speakers too, weights are chosen with models re-estimated without them."""
    dev = context.corpus.held_out
    if not (rest := [utterance for utterance in training.speakers.utterances if utterance not in dev]):
        raise InputError("Every training speaker is held out as dev. Raise train.fraction or lower corpus.dev_share.")
    speakers = SpeakerSet.of("train without dev", context.workers, rest).with_references(training.transcripts)
    vocabulary = build_vocabulary(context, held_out=dev)
    return replace(
        training, speakers=speakers, lexicon=vocabulary.lexicon, lm=vocabulary.lm, label=" without dev", whole=training
    )

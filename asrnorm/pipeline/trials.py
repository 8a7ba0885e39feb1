"""Trying methods on one baseline recogniser, with weights that never saw the utterances they decode."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from time import perf_counter

from asrnorm.corpus.data import Words
from asrnorm.errors import InputError
from asrnorm.features.frontend import FrontEnd
from asrnorm.hmm.decoder import Weights
from asrnorm.normalize.enrolment import Enrolment
from asrnorm.pipeline.conditions import EnrollWords, Setup, Use, training_subset
from asrnorm.pipeline.estimating import Estimates
from asrnorm.pipeline.lab import Lab, by_speaker
from asrnorm.pipeline.language import Vocabulary, build_vocabulary
from asrnorm.pipeline.nbest import Lists, first_pass_lists, rescored_lists
from asrnorm.pipeline.panel import Decoded, Panel
from asrnorm.pipeline.training import System, Training
from asrnorm.pipeline.weights import WeightSearch


@dataclass(frozen=True, eq=False)
class Draw:
    estimates: Estimates | None  # None for a method that estimates nothing
    hypotheses: Mapping[str, Words | None]  # by utterance id
    lists: Lists  # empty unless N-best lists were asked for


@dataclass(frozen=True, eq=False)
class Trial:
    """One method under one condition, on the test split."""

    setup: Setup
    use: Use
    enroll_words: EnrollWords
    draws: Sequence[Draw]
    weights: Sequence[Weights]  # one, or one for each fold
    genders: Mapping[str, str]  # whose model decoded each speaker, where there is one for each gender
    seconds: float


class Bench:
    """Trains a baseline and makes the first pass. Methods are then tried against it."""

    def __init__(self, lab: Lab, setup: Setup, vocabulary: Vocabulary) -> None:
        corpus, settings = lab.corpus, lab.settings
        self._lab, self._setup = lab, setup
        self._search = WeightSearch.for_language(corpus.language, settings.decode)
        front_end = FrontEnd(replace(settings.features, kind=setup.features), sample_rate=lab.sample_rate)
        utterances = training_subset(corpus, setup.train_fraction, seed=settings.seed)
        self.training = Training(lab, front_end, utterances, vocabulary)
        self.test = Panel("test", self.training, by_speaker(corpus.test))
        searching = len(self._search.candidates) > 1
        self._dev = Panel("dev", self._without_dev(), by_speaker(corpus.dev)) if searching and corpus.dev else None
        self._folds = corpus.folds if searching else ()
        self._panels = [panel for panel in (self._dev, self.test) if panel]
        for panel in self._panels:
            _ = panel.training.baseline
        began = perf_counter()
        weights = self._first_pass()
        self._first_pass_seconds = perf_counter() - began
        self._lists = first_pass_lists(self.test, weights, settings.decode.nbest) if settings.decode.nbest else {}

    @property
    def weights_source(self) -> str:
        if self._dev:
            held_out = self._dev.training is not self.training
            return "chosen on held-out training speakers" if held_out else "chosen on the dev speakers"
        return "chosen on the other fold's speakers" if self._folds else "as set, or the defaults"

    @property
    def uses_folds(self) -> bool:
        return bool(self._folds)

    def trials(self, use: Use, sizes: Sequence[EnrollWords]) -> list[Trial]:
        """The sizes of enrolment share their likelihoods, so they are tried together and share the time."""
        began, method = perf_counter(), self._lab.settings.methods[use.method]
        draws_of = {size: self._enrolments(size if method.estimates else "all") for size in sizes}
        systems, estimates = self._estimate(use, [enrolment for draws in draws_of.values() for enrolment in draws])

        def decode(panel: Panel, tried: Mapping[EnrollWords, tuple[Weights, ...]]) -> dict[EnrollWords, list[Decoded]]:
            jobs = [(estimates[panel][enrolment], tried[size]) for size in sizes for enrolment in draws_of[size]]
            tables = iter(panel.decode(use.method, systems[panel.training], jobs))
            return {size: [next(tables) for _ in draws_of[size]] for size in sizes}

        tried = dict.fromkeys(sizes, self._search.candidates if self._dev or self._folds else (self._search.default,))
        if self._dev:
            tables = decode(self._dev, tried)
            tried = {size: (self._choose(self._dev, tables[size], self._dev.speakers),) for size in sizes}
        tables = decode(self.test, tried)
        seconds = (perf_counter() - began) / len(sizes) + (0 if method.estimates else self._first_pass_seconds)

        trials = []
        for size in sizes:
            everybody = frozenset(self.test.speakers)
            weights = self._fold_weights(tables[size]) if self._folds else {everybody: tried[size][0]}
            draws = []
            for enrolment, table in zip(draws_of[size], tables[size], strict=True):
                found = estimates[self.test][enrolment]
                lists = self._lists and rescored_lists(
                    self.test, use.method, self._lists, systems[self.training], found
                )
                draws.append(Draw(found, self._picked(table, tried[size], weights), lists))
            trials.append(Trial(self._setup, use, size, draws, list(weights.values()), self.test.genders, seconds))
        return trials

    def _without_dev(self) -> Training:
        """Where dev speakers are training speakers too, weights are chosen with a model that never heard them."""
        training, dev = self.training, frozenset(self._lab.corpus.dev)
        if dev.isdisjoint(self._lab.corpus.train):
            return training
        rest = [utterance for utterance in training.utterances if utterance not in dev]
        if not rest:
            raise InputError(
                "Every training speaker is held out as dev. Raise train.fraction or lower corpus.dev_share."
            )
        vocabulary = build_vocabulary(self._lab, held_out=dev)
        return Training(self._lab, training.front_end, rest, vocabulary, label=" without dev")

    def _first_pass(self) -> Weights:
        """With folds the first pass keeps the default weights, so that no warp depends on a test transcript."""
        search, weights = self._search, self._search.default
        if self._dev:
            table = self._dev.first_pass(search.candidates)
            weights = self._choose(self._dev, [table], self._dev.speakers)
            self._dev.take_as_heard({name: row[search.candidates.index(weights)] for name, row in table.items()})
        table = self.test.first_pass(search.candidates if self._folds else (weights,))
        self.test.take_as_heard({name: row[0] for name, row in table.items()})
        return weights

    def _enrolments(self, size: EnrollWords) -> list[Enrolment]:
        if size == "all":
            return [Enrolment()]
        settings, lexicon = self._lab.settings, self.training.vocabulary.lexicon
        phones = {phone.casefold() for phone in settings.enroll.phones}
        one_of = frozenset(
            word
            for word in self.training.vocabulary.lm.words
            if any(phone.casefold() in phones for spoken in lexicon[word] for phone in spoken)
        )
        if phones and not one_of:
            self._lab.note("No word has one of enroll.phones, so the enrolment words are drawn freely.")
        return [Enrolment(size, draw, settings.seed, one_of) for draw in range(1, settings.enroll.draws + 1)]

    def _estimate(
        self, use: Use, enrolments: Sequence[Enrolment]
    ) -> tuple[dict[Training, System], Mapping[Panel, Mapping[Enrolment, Estimates | None]]]:
        method = self._lab.settings.methods[use.method]
        systems = {panel.training: panel.training.baseline for panel in self._panels}
        if not method.estimates:
            return systems, {panel: dict.fromkeys(enrolments) for panel in self._panels}
        estimators = {training: training.estimator(method) for training in systems}
        if use.training == "normalized":
            systems = {training: training.normalized(use.method, estimators[training]) for training in systems}
        return systems, {
            panel: panel.estimate(use.method, estimators[panel.training], systems[panel.training], enrolments)
            for panel in self._panels
        }

    def _choose(self, panel: Panel, tables: Sequence[Decoded], speakers: Collection[str]) -> Weights:
        transcripts = self._lab.corpus.transcripts
        names = [utterance.id for speaker in speakers for utterance in panel.speakers[speaker]]
        return self._search.choose((transcripts[name], table[name]) for table in tables for name in names)

    def _fold_weights(self, tables: Sequence[Decoded]) -> dict[frozenset[str], Weights]:
        return {fold: self._choose(self.test, tables, self.test.speakers.keys() - fold) for fold in self._folds}

    def _picked(
        self, table: Decoded, tried: Sequence[Weights], weights: Mapping[frozenset[str], Weights]
    ) -> dict[str, Words | None]:
        column = {speaker: tried.index(chosen) for fold, chosen in weights.items() for speaker in fold}
        return {each.id: table[each.id][column[each.speaker]] for each in self._lab.corpus.test}

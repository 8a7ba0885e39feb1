"""Trying methods on one baseline recogniser, with weights that never saw the utterances they decode."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from time import perf_counter

from asrnorm.corpus.data import Words
from asrnorm.errors import InputError
from asrnorm.features.frontend import FrontEnd
from asrnorm.hmm.decoder import Weights
from asrnorm.normalize.enrolment import Enrolment, words_with
from asrnorm.pipeline.conditions import EnrollWords, Setup, Use, training_subset
from asrnorm.pipeline.digest import digest, engine_versions
from asrnorm.pipeline.lab import Lab
from asrnorm.pipeline.language import Vocabulary, build_vocabulary
from asrnorm.pipeline.normalized import models_for
from asrnorm.pipeline.panel import Decoded, Estimates, FirstPass, Lists, Panel
from asrnorm.pipeline.system import Reader, System
from asrnorm.pipeline.training import Training
from asrnorm.pipeline.weights import WeightSearch

_Draws = Mapping[EnrollWords, Sequence[Enrolment]]


@dataclass(frozen=True, eq=False)
class Draw:
    estimates: Estimates | None  # None for a method that estimates nothing
    hypotheses: Mapping[str, Words | None]  # by utterance id
    lists: Lists  # empty unless N-best lists were asked for


@dataclass(frozen=True, eq=False)
class Trial:
    """One method under one condition, on the test split or on some of its speakers."""

    setup: Setup
    use: Use
    enroll_words: EnrollWords
    draws: Sequence[Draw]
    weights: Sequence[Weights]  # one, or one for each fold
    genders: Mapping[str, str]  # whose model decoded each speaker, where there is one for each gender
    seconds: float


@dataclass(frozen=True, eq=False)
class _Side:
    """The dev or the test speakers, after the first pass."""

    training: Training
    panel: Panel
    first: FirstPass
    seconds: float


class Bench:
    """Trains a baseline and makes the first pass. Methods are then tried against it."""

    def __init__(self, lab: Lab, setup: Setup, vocabulary: Vocabulary) -> None:
        corpus, settings = lab.corpus, lab.settings
        self._lab, self._setup = lab, setup
        self._search = search = WeightSearch.for_language(corpus.language, settings.decode)
        front_end = FrontEnd(replace(settings.features, kind=setup.features), sample_rate=lab.sample_rate)
        utterances = training_subset(corpus, setup.train_fraction, seed=settings.seed)
        self.training = Training(lab, Reader(front_end, lab.fingerprint), utterances, vocabulary)
        # What the first pass depends on. The settings of the methods and of the machine are not among it.
        libraries = engine_versions(settings.engine).values()
        self.key = digest(lab.fingerprint, corpus, vocabulary.lm, setup, settings.before_methods(), *libraries)
        searching = len(search.candidates) > 1
        self._folds = corpus.folds if searching else ()
        self._dev = self._side("dev", self._without_dev(), search.candidates) if searching and corpus.dev else None
        # With folds the first pass keeps the default weights, so that no warp depends on a test transcript.
        weights = self._dev.first.weights if self._dev else search.default
        self._test = self._side("test", self.training, search.candidates if self._folds else (weights,))
        self.test = self._test.panel

    @property
    def weights_source(self) -> str:
        if self._dev:
            held_out = self._dev.training is not self.training
            return "chosen on held-out training speakers" if held_out else "chosen on the dev speakers"
        return "chosen on the other fold's speakers" if self._folds else "as set, or the defaults"

    @property
    def uses_folds(self) -> bool:
        return bool(self._folds)

    def draws(self, use: Use, sizes: Sequence[EnrollWords]) -> _Draws:
        method = self._lab.settings.methods[use.method]
        return {size: self._enrolments(size if method.estimates and not method.oracle else "all") for size in sizes}

    def trials(self, use: Use, draws_of: _Draws, speakers: Collection[str] | None = None) -> list[Trial]:
        """The sizes of enrolment share their likelihoods, so they are tried together and share the time.

        An oracle, and a method for only some speakers, keep the first pass's weights.
        """
        began, method, search = perf_counter(), self._lab.settings.methods[use.method], self._search
        tuned = speakers is None and not method.oracle
        test = self._test if speakers is None else replace(self._test, panel=self.test.only(speakers))
        folds = self._folds if tuned else ()
        tried = dict.fromkeys(draws_of, search.candidates if folds else (self.test.weights,))
        if self._dev and tuned:
            _, _, tables = self._try(self._dev, use, draws_of, dict.fromkeys(draws_of, search.candidates))
            tried = {size: (self._choose(tables[size]),) for size in draws_of}
        system, estimates, tables = self._try(test, use, draws_of, tried)
        seconds = (perf_counter() - began) / len(draws_of)
        if not method.estimates:
            seconds += sum(side.seconds for side in (self._dev, test) if side)

        trials = []
        for size, enrolments in draws_of.items():
            weights = {fold: self._choose(tables[size], without=fold) for fold in folds}
            weights = weights or {frozenset(test.panel.talkers): tried[size][0]}
            column = {speaker: tried[size].index(chosen) for fold, chosen in weights.items() for speaker in fold}
            utterances = [each for each in self._lab.corpus.test if each.speaker in column]
            draws = [
                Draw(
                    estimates[enrolment],
                    {each.id: table[each.id][column[each.speaker]] for each in utterances},
                    self._lists and test.panel.rescore(use.method, system, estimates[enrolment], self._lists),
                )
                for enrolment, table in zip(enrolments, tables[size], strict=True)
            ]
            trials.append(Trial(self._setup, use, size, draws, list(weights.values()), test.panel.genders, seconds))
        return trials

    @cached_property
    def _lists(self) -> Lists:
        count = self._lab.settings.decode.nbest
        return self.test.n_best(count) if count else {}

    @cached_property
    def _references(self) -> dict[str, Words]:
        """Training transcripts, which dev may borrow, have not been through the scoring rules."""
        corpus = self._lab.corpus
        borrowed = frozenset(corpus.dev).intersection(corpus.train)
        return {**corpus.transcripts, **{each.id: corpus.as_scored(corpus.transcripts[each.id]) for each in borrowed}}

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
        return Training(self._lab, training.reader, rest, vocabulary, label=" without dev")

    def _side(self, split: str, training: Training, candidates: tuple[Weights, ...]) -> _Side:
        lab = self._lab
        panel = Panel.of(split, lab.workers, training.baseline, getattr(lab.corpus, split), candidates[0])
        panel = replace(panel, person_of=lab.corpus.person_of)

        def first_pass() -> tuple[FirstPass, float]:
            began = perf_counter()
            first = panel.first_pass(candidates, (lambda table: self._choose([table])) if split == "dev" else None)
            return first, perf_counter() - began

        first, seconds = lab.cache.value((self.key, split), tuple[FirstPass, float], first_pass)
        return _Side(training, panel.after(first), first, seconds)

    def _enrolments(self, size: EnrollWords) -> list[Enrolment]:
        if size == "all":
            return [Enrolment()]
        settings, vocabulary = self._lab.settings, self.training.vocabulary
        one_of = words_with(settings.enroll.phones, {word: vocabulary.lexicon[word] for word in vocabulary.lm.words})
        if settings.enroll.phones and not one_of:
            self._lab.note("No word has one of enroll.phones, so the enrolment words are drawn freely.")
        return [Enrolment(size, draw, settings.seed, one_of) for draw in range(1, settings.enroll.draws + 1)]

    def _try(
        self, side: _Side, use: Use, draws_of: _Draws, tried: Mapping[EnrollWords, tuple[Weights, ...]]
    ) -> tuple[System, Mapping[Enrolment, Estimates | None], dict[EnrollWords, list[Decoded]]]:
        """The method's system, its estimates, and for each size and draw the words under the weights tried."""
        corpus, method, training = self._lab.corpus, self._lab.settings.methods[use.method], side.training
        enrolments = list(dict.fromkeys(enrolment for draws in draws_of.values() for enrolment in draws))
        models = models_for(training, use)
        system = training.baseline if models is training.models else training.system(models)
        estimates: Mapping[Enrolment, Estimates | None] = dict.fromkeys(enrolments)
        if method.estimates:
            panel = side.panel.told(corpus.transcripts) if method.sees_answers else side.panel
            estimates = panel.estimate(
                use.method, training.estimator(method), system, enrolments, corpus.scoring_rules or tuple
            )
        elif len(models) == 1:  # the first pass has tried these very weights
            return system, estimates, {size: [side.first.decoded] for size in draws_of}
        jobs = [(estimates[enrolment], tried[size]) for size, draws in draws_of.items() for enrolment in draws]
        tables = iter(side.panel.decode(use.method, system, jobs, pool=method.pool))
        return system, estimates, {size: [next(tables) for _ in draws] for size, draws in draws_of.items()}

    def _choose(self, tables: Sequence[Decoded], *, without: Collection[str] = ()) -> Weights:
        corpus = self._lab.corpus
        left_out = {utterance.id for utterance in corpus.test if utterance.speaker in without}
        examples = ((self._references[name], table[name]) for table in tables for name in table.keys() - left_out)
        return self._search.choose(examples, as_scored=corpus.as_scored)

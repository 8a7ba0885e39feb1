"""One method on the test split: its decoder weights, its two passes, and the rows of the tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from time import perf_counter

from asrnorm.asr.n_best import rescore
from asrnorm.asr.training import Training
from asrnorm.experiment.conditions import EnrollWords, Setup, Variant, only_for_chosen
from asrnorm.experiment.context import RunContext
from asrnorm.experiment.rows import Draw, Rows, Trial, rows_of
from asrnorm.experiment.split import Split, train_method
from asrnorm.experiment.tuning import WeightTuning
from asrnorm.hmm.decoder import Weights
from asrnorm.normalize.enrolment import Enrolment, words_with
from asrnorm.normalize.estimate import transforms_of
from asrnorm.normalize.system import System
from asrnorm.normalize.two_pass import Recognition, two_pass

_Draws = Mapping[EnrollWords, Sequence[Enrolment]]
_Tried = Mapping[EnrollWords, tuple[Weights, ...]]


def recognise_test(
    context: RunContext,
    setup: Setup,
    variant: Variant,
    enroll_words: Sequence[EnrollWords],
    system: System,
    test: Split,
    tuning: WeightTuning,
    training_s: float,
) -> Rows:
    """The rows of every table, from the cache if they are there.

    The amounts of enrolment share their likelihoods, so they are tried together and share the time.
    """
    draws = {size: _enrolments(context, system, test.training, size) for size in enroll_words}
    chosen = [name for name in context.chosen_speakers if name in test.speakers.speakers]
    if (tested := chosen if only_for_chosen(context.settings, variant) else None) == []:
        return {"weights": []}  # they are all in other folds
    # An oracle, and a method for only some speakers, keep the first pass's weights.
    own_tuning = tuning if tested is None and not system.method.oracle else replace(tuning, folds=(), dev=None)

    def compute() -> Rows:
        began, split = perf_counter(), test if tested is None else replace(test, speakers=test.speakers.only(tested))
        candidates = _weights_to_try(context, variant, system, test, own_tuning, draws)
        recognitions = _recognise(context, system, split, draws, candidates)
        seconds = (training_s + perf_counter() - began) / len(draws)
        if not system.method.steps and system.baseline is test.baseline:  # the first pass is all that it does
            seconds += test.seconds + (tuning.dev.seconds if tuning.dev else 0)
        trials = []
        for size in draws:
            weights = _weights_by_fold(own_tuning, recognitions[size], candidates[size])
            place = {speaker: candidates[size].index(own) for fold, own in weights.items() for speaker in fold}
            results = [_draw(system, test, each, place) for each in recognitions[size]]
            trials.append(Trial(setup, variant, size, results, list(weights.values()), seconds))
        return rows_of(context, trials, chosen)

    inputs = (test.key, setup, variant, system.method.key, context.meter, list(draws.items()), tested, chosen)
    return context.cache.value(inputs, Rows, compute, code=__name__)


def _weights_to_try(
    context: RunContext, variant: Variant, system: System, test: Split, tuning: WeightTuning, draws: _Draws
) -> _Tried:
    """On the test split: all if the folds choose afterwards, or the best on dev, or else the first pass's."""
    dev, every = tuning.dev, dict.fromkeys(draws, tuning.search.candidates)
    if tuning.folds:
        return every
    band = system.baseline.extractor.front_end.band
    if not dev or system.method.missing_warps(dev.speakers.utterances, band, dev.speakers.person_of):
        return dict.fromkeys(draws, (test.first.weights,))
    if dev.training is not test.training:  # dev was held out of the training speakers
        system, _ = train_method(context, dev, variant)
    on_dev = _recognise(context, system, dev, draws, every)
    return {size: (tuning.best(each.hypotheses for each in on_dev[size]),) for size in draws}


def _weights_by_fold(
    tuning: WeightTuning, recognitions: Sequence[Recognition], tried: tuple[Weights, ...]
) -> dict[frozenset[str], Weights]:
    """With no folds, all speakers are one."""
    by_fold = {fold: tuning.best((each.hypotheses for each in recognitions), without=fold) for fold in tuning.folds}
    return by_fold or {frozenset(recognitions[0].speakers.speakers): tried[0]}


def _recognise(
    context: RunContext, system: System, split: Split, draws: _Draws, tried: _Tried
) -> dict[EnrollWords, list[Recognition]]:
    speakers = split.speakers
    if system.method.needs_references:  # the only way by which a dev or test transcript reaches a step
        corpus = context.corpus
        text_of = corpus.reference if system.method.oracle else corpus.transcripts.__getitem__  # to count, or to align
        speakers = speakers.with_references({each.id: text_of(each.id) for each in speakers.utterances})
    requests = list(dict.fromkeys((enrolment, tried[size]) for size in draws for enrolment in draws[size]))
    first = split.first if system.baseline is split.baseline else None  # another model makes its own
    found = dict(zip(requests, two_pass(system, speakers, requests, first=first), strict=True))
    return {size: [found[enrolment, tried[size]] for enrolment in draws[size]] for size in draws}


def _draw(system: System, test: Split, found: Recognition, place: Mapping[str, int]) -> Draw:
    """`place` says which of the weights that were tried are each speaker's."""
    speakers, transforms = found.speakers, transforms_of(found.estimates)
    words = {each.id: found.hypotheses[each.id][place[each.speaker]] for each in speakers.utterances}
    lists = test.n_best and rescore(system.name, system.recogniser, speakers, transforms, test.n_best)
    return Draw(found.estimates, words, speakers.genders, lists)


def _enrolments(context: RunContext, system: System, training: Training, size: EnrollWords) -> list[Enrolment]:
    if size == "all" or not system.method.steps or system.method.oracle:
        return [Enrolment()]
    enroll = context.settings.enroll
    one_of = words_with(enroll.phones, {word: training.lexicon[word] for word in training.lm.words})
    if enroll.phones and not one_of:
        context.note("No word has one of enroll.phones, so the enrolment words are drawn freely.")
    return [Enrolment(size, draw, context.settings.seed, one_of) for draw in range(1, enroll.draws + 1)]

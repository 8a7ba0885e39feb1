"""A whole experiment, from the top down."""

from collections import defaultdict

from rich.console import Console

from asrnorm.asr.training import train_baseline
from asrnorm.config.settings import Settings
from asrnorm.experiment.conditions import make_plan
from asrnorm.experiment.context import RunContext, start_run
from asrnorm.experiment.language import build_vocabulary, describe_fit
from asrnorm.experiment.record import Outcome, describe_baseline, finished_run
from asrnorm.experiment.repeats import in_parallel, repeats_and_folds
from asrnorm.experiment.rows import Rows
from asrnorm.experiment.split import first_pass_on, prepare_training, train_method
from asrnorm.experiment.trial import recognise_test
from asrnorm.experiment.tuning import WeightTuning
from asrnorm.store.finished import FinishedRun
from asrnorm.store.systems import ModelStore


def run_experiment(settings: Settings, console: Console) -> FinishedRun:
    """Each stage comes from the cache if it is there. Progress, assumptions and warnings go to the console."""
    with start_run(settings, console) as context:  # loads the corpus, and checks it and the methods
        outcomes = in_parallel(train_and_test, repeats_and_folds(context))
        return finished_run(context, outcomes)  # scores the hypotheses


def train_and_test(context: RunContext) -> Outcome:
    """One repeat of one fold: by default, the only one."""
    vocabulary, plan = build_vocabulary(context), make_plan(context.settings)
    language = describe_fit(context, vocabulary)
    if context.is_first:
        context.workers.progress.console.print(f"Language: {language}.", markup=False)
    store = ModelStore(vocabulary.lm, vocabulary.lexicon, context.corpus.probabilities, len(plan) == 1, context.fold)
    rows: Rows = defaultdict(list)
    facts, tests = dict[str, str](), []

    for setup, variants in plan.items():  # a front end and an amount of training data; usually there is one
        training = prepare_training(context, setup, vocabulary)
        baseline = train_baseline(training)
        tuning = WeightTuning.start(context, training, baseline)  # the first pass on dev, for the decoder's weights
        test = first_pass_on("test", context, training, baseline, tuning.first_pass_weights)

        for variant, enroll_words in variants.items():  # a method, with plain or normalized training
            system, training_s = train_method(context, test, variant)
            found = recognise_test(context, setup, variant, enroll_words, system, test, tuning, training_s)
            if context.repeat == 1:
                store.add(system, found["weights"])
            for table, own in found.items():
                rows[table] += own
        facts |= describe_baseline(test, setup if len(plan) > 1 else None)
        tests.append(test)

    facts |= {"Language": language, "Decoder weights": tuning.source}
    return Outcome(context, rows, store, facts, tests[0] if context.is_first else None, bool(tuning.folds))

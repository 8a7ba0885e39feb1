"""A whole experiment, from the top down."""

from collections import defaultdict

from rich.console import Console

from asrnorm.asr.training import train_baseline
from asrnorm.config.settings import Settings
from asrnorm.experiment.conditions import make_plan
from asrnorm.experiment.context import start_run
from asrnorm.experiment.language import build_vocabulary, describe_fit
from asrnorm.experiment.record import record_of
from asrnorm.experiment.rows import Rows
from asrnorm.experiment.split import first_pass_on, prepare_training, train_method
from asrnorm.experiment.trial import recognise_test
from asrnorm.experiment.tuning import WeightTuning
from asrnorm.store.finished import FinishedRun
from asrnorm.store.systems import ModelStore


def run_experiment(settings: Settings, console: Console) -> FinishedRun:
    """Each stage comes from the cache if it is there. Progress, assumptions and warnings go to the console."""
    with start_run(settings, console) as context:  # loads the corpus, and checks it and the methods
        vocabulary, plan = build_vocabulary(context), make_plan(settings)
        language = describe_fit(context, vocabulary)
        console.print(f"Language: {language}.", markup=False)

        rows: Rows = defaultdict(list)
        store, baselines = ModelStore(one_baseline=len(plan) == 1), {}
        for setup, variants in plan.items():  # a front end and an amount of training data; usually there is one
            training = prepare_training(context, setup, vocabulary)
            baseline = train_baseline(training)
            tuning = WeightTuning.start(context, training, baseline)  # the first pass on dev, for the decoder's weights
            test = first_pass_on("test", context, training, baseline, tuning.first_pass_weights)
            baselines[setup] = test

            for variant, enroll_words in variants.items():  # a method, with plain or normalized training
                system, training_s = train_method(context, test, variant)
                found = recognise_test(context, setup, variant, enroll_words, system, test, tuning, training_s)
                store.add(system, found["weights"])
                for table, own in found.items():
                    rows[table] += own

        record = record_of(context, rows, baselines, language=language, tuning=tuning)  # scores the hypotheses
        return FinishedRun(
            record,
            n_best=rows["nbest"],
            transforms=rows["transforms"],
            store=store,
            methods=settings.methods,
            lm=vocabulary.lm,
            lexicon=vocabulary.lexicon,
            probabilities=context.corpus.probabilities,
            sample_rate=context.sample_rate,
            fingerprint=context.fingerprint,
        )

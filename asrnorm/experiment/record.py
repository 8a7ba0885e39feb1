"""Scoring a run's hypotheses, and what its tables say of how they came about."""

from collections.abc import Mapping

import pandas as pd

from asrnorm.asr.speaker import ANY_GENDER
from asrnorm.evaluate.columns import KEY_COLUMNS
from asrnorm.evaluate.summary import summarise, summarise_draws, summarise_speakers
from asrnorm.experiment.conditions import Setup, resolved_paper
from asrnorm.experiment.context import RunContext
from asrnorm.experiment.illustrations import illustrated_spectrum
from asrnorm.experiment.rows import Rows
from asrnorm.experiment.split import Split
from asrnorm.experiment.tuning import WeightTuning
from asrnorm.experiment.voices import voice_record
from asrnorm.report.record import RunRecord
from asrnorm.steps.measure_voice import MeasureVoice
from asrnorm.wording import counted, listed


def record_of(
    context: RunContext, rows: Rows, baselines: Mapping[Setup, Split], *, language: str, tuning: WeightTuning
) -> RunRecord:
    corpus, settings = context.corpus, context.settings
    tables = {name: pd.DataFrame(rows[name]) for name in ("hypotheses", "warps", "curves", "likelihoods", "surfaces")}
    hypotheses = tables["hypotheses"]
    results = summarise(hypotheses, seed=settings.seed, person_of=corpus.person_of)
    measured = any(isinstance(method.measurement, MeasureVoice) for method in settings.methods.values())
    return RunRecord(
        corpus=corpus.name,
        synthetic=corpus.synthetic,
        results=results.merge(pd.DataFrame(rows["details"]), on=list(KEY_COLUMNS)),
        draws=summarise_draws(hypotheses),
        speakers=summarise_speakers(hypotheses, corpus.speakers),
        voices=voice_record(context, next(iter(baselines.values()))) if measured else None,
        notes=tuple(context.notes),
        facts=_facts(baselines) | {"Language": language, "Decoder weights": tuning.source},
        marks=_marks(context, tuning),
        paper=resolved_paper(settings),
        spectrum=illustrated_spectrum(context),
        **tables,
    )


def _facts(baselines: Mapping[Setup, Split]) -> dict[str, str]:
    facts = {}
    for setup, split in baselines.items():
        training, model = split.training, split.baseline.models[ANY_GENDER]
        suffix = f" ({setup.features}, training share {setup.train_fraction:g})" if len(baselines) > 1 else ""
        facts[f"Front end{suffix}"] = str(training.extractor.front_end)
        facts[f"Model{suffix}"] = (
            f"{training.model.kind}s, {model.tying.pdf_count:,} states, {len(model.mixtures.weights):,} Gaussians, "
            f"from {counted(len(training.speakers.utterances), 'utterance')} "
            f"by {counted(len(training.speakers.speakers), 'speaker')}"
        )
    return facts


def _marks(context: RunContext, tuning: WeightTuning) -> tuple[str, ...]:
    corpus, features, methods = context.corpus, context.settings.features, context.settings.methods
    marks = [
        "No mean normalization."
        if features.cmn == "off"
        else f"Mean normalization by {features.cmn}, over {features.cmn_frames} frames."
    ]
    if tuning.folds:
        marks.append("Decoder weights were chosen on the other fold's speakers.")
    if trained := [name for name, method in methods.items() if method.trains]:
        marks.append(f"With further training, and so not the baseline's model: {listed(trained)}.")
    if pooling := [name for name, method in methods.items() if any(each.uses_other_speakers for each in method.steps)]:
        others = "other people's test" if corpus.person_of else "the other test speakers'"
        marks.append(f"With all words, also adapted to {others} audio: {listed(pooling)}.")
    if corpus.person_of:
        marks.append("Each utterance was taken alone, as a speaker of its own.")
    if corpus.language.closed:
        marks.append("Closed language model: its text includes the test prompts.")
    return tuple(marks)

"""Joining a run's repeats and folds, scoring their hypotheses, and what the tables say of how they came about."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from asrnorm.asr.speaker import ANY_GENDER
from asrnorm.corpus.data import Speaker
from asrnorm.corpus.settings import values_of
from asrnorm.evaluate.columns import BASELINE, KEY_COLUMNS
from asrnorm.evaluate.summary import summarise, summarise_draws, summarise_speakers
from asrnorm.experiment.conditions import Setup, resolved_paper
from asrnorm.experiment.context import RunContext
from asrnorm.experiment.illustrations import illustrated_spectrum
from asrnorm.experiment.rows import Rows
from asrnorm.experiment.split import Split
from asrnorm.experiment.unserved import without_unserved
from asrnorm.experiment.voices import voice_record
from asrnorm.report.noise import NoiseLevel
from asrnorm.report.record import RunRecord
from asrnorm.steps.measure_voice import MeasureVoice
from asrnorm.store.finished import FinishedRun
from asrnorm.store.systems import ModelStore
from asrnorm.store.warps import Row
from asrnorm.wording import counted, listed

_SUMMED = ("seconds", "estimates", "on_edge", "no_estimate", "short", "undecoded")


@dataclass(frozen=True, eq=False)
class Outcome:
    """Of one repeat of one fold."""

    context: RunContext
    rows: Rows
    store: ModelStore  # empty but in the first repeat
    facts: Mapping[str, str]
    test: Split | None  # only the very first is kept, for the figures of voices
    weights_by_fold: bool


def finished_run(context: RunContext, outcomes: Sequence[Outcome]) -> FinishedRun:
    """The models, the exact warps and the figures' points are the first repeat's."""
    corpus, settings, first = context.corpus, context.settings, outcomes[0]
    first_repeat = [each for each in outcomes if each.context.repeat == 1]
    speakers: dict[str, Speaker] = {
        name: who for each in first_repeat for name, who in each.context.corpus.speakers.items()
    }
    hypotheses, baseline = pd.DataFrame(_numbered(outcomes, "hypotheses")), settings.baseline or BASELINE
    results = summarise(hypotheses, seed=settings.seed, baseline=baseline).merge(
        _details(outcomes), on=list(KEY_COLUMNS)
    )
    if noise := NoiseLevel.of_settings(settings.noise):
        results = results.assign(**noise.columns)
    warps = pd.DataFrame(_numbered(outcomes, "warps"))
    rates = {
        "results": results,
        "draws": summarise_draws(hypotheses),
        "speakers": summarise_speakers(hypotheses, speakers),
    }
    rates, unserved = without_unserved(context, speakers, rates)
    measured = any(isinstance(method.measurement, MeasureVoice) for method in settings.methods.values())
    record = RunRecord(
        corpus=corpus.name,
        synthetic=corpus.synthetic,
        hypotheses=hypotheses,
        warps=warps,
        **rates,
        **{name: pd.DataFrame(_joined(first_repeat, name)) for name in ("curves", "likelihoods", "surfaces")},
        voices=voice_record(first.context, first.test) if measured and first.test else None,
        notes=tuple(
            dict.fromkeys(note for each in (context, *(own.context for own in outcomes)) for note in each.notes)
        ),
        facts={f"{label} (fold 1)" if first.context.fold else label: text for label, text in first.facts.items()},
        marks=(*_marks(first), *unserved),
        paper=resolved_paper(settings),
        spectrum=illustrated_spectrum(first.context),
        baseline=baseline,
        command=(),  # known to whoever writes the folder
    )
    return FinishedRun(
        record,
        n_best=_numbered(outcomes, "nbest"),
        transforms=_joined(first_repeat, "transforms"),
        stores=[each.store for each in first_repeat],
        methods=settings.methods,
        sample_rate=context.sample_rate,
        fingerprint=context.fingerprint,
        noise_fingerprint=context.noise.fingerprint,
    )


def describe_baseline(split: Split, setup: Setup | None) -> dict[str, str]:
    """The setup is named where the run has several."""
    training, model = split.training, split.baseline.models[ANY_GENDER]
    suffix = f" ({setup.features}, training share {setup.train_fraction:g})" if setup else ""
    return {
        f"Front end{suffix}": str(training.extractor.front_end),
        f"Model{suffix}": (
            f"{training.model.kind}s, {model.tying.pdf_count:,} states, {len(model.mixtures.weights):,} Gaussians, "
            f"from {counted(len(training.speakers.utterances), 'utterance')} "
            f"by {counted(len(training.speakers.speakers), 'speaker')}"
        ),
    }


def _joined(outcomes: Sequence[Outcome], table: str) -> list[Row]:
    return [row for each in outcomes for row in each.rows[table]]


def _numbered(outcomes: Sequence[Outcome], table: str) -> list[Row]:
    """With their repeat and any fold, and each system's rows together."""
    by_system: dict[tuple[str, ...], list[Row]] = {
        tuple(row[c] for c in KEY_COLUMNS): [] for row in _joined(outcomes, "details")
    }
    for each in outcomes:
        numbers = {"repeat": each.context.repeat} | ({"fold": each.context.fold} if each.context.fold else {})
        for row in each.rows[table]:
            by_system[tuple(row[column] for column in KEY_COLUMNS)].append(row | numbers)
    return [row for rows in by_system.values() for row in rows]


def _details(outcomes: Sequence[Outcome]) -> pd.DataFrame:
    def distinct(texts: "pd.Series[str]") -> str:
        return " / ".join(dict.fromkeys(value for text in texts for value in text.split(" / ")))

    table = pd.DataFrame(_joined(outcomes, "details"))
    how = {
        name: "sum" if name in _SUMMED else distinct if name in ("lm_weight", "word_penalty") else "first"
        for name in table.columns.drop(list(KEY_COLUMNS))
    }
    return table.groupby(list(KEY_COLUMNS), sort=False).agg(how).round({"seconds": 3}).reset_index()


def _marks(first: Outcome) -> tuple[str, ...]:
    corpus, settings = first.context.corpus, first.context.settings
    features, methods = settings.features, settings.methods
    marks = [
        "No cepstral mean normalization."
        if features.cmn == "off"
        else f"Cepstral mean normalization by {features.cmn}, over {features.cmn_frames} frames."
    ]
    if (parts := values_of(settings.corpus.test.part)) and "test" not in parts:
        marks.append(f"Scored in place of the test speakers: those of the corpus's part {listed(parts)}.")
    if noise := NoiseLevel.of_settings(settings.noise):
        marks.append(noise.mark)
    if folds := settings.corpus.cross_validate:
        marks.append(f"Cross-validated in {folds} folds of speakers, each with models and weights of its own.")
        if corpus.language.path:
            marks.append("The language model was supplied, and its text may include that of the tested speakers.")
    if first.weights_by_fold:
        marks.append("Decoder weights were chosen on the other fold's speakers.")
    if trained := [name for name, method in methods.items() if method.trains]:
        marks.append(f"With further training, and so not the baseline's model: {listed(trained)}.")
    if perturbed := [name for name, method in methods.items() if method.vtlp]:
        marks.append(f"Trained on randomly warped copies (VTLP), the first pass's model too: {listed(perturbed)}.")
    if pooling := [name for name, method in methods.items() if any(each.uses_other_speakers for each in method.steps)]:
        others = "other people's test" if corpus.person_of else "the other test speakers'"
        marks.append(f"With all words, also adapted to {others} audio: {listed(pooling)}.")
    if corpus.person_of:
        marks.append("Each utterance was taken alone, as a speaker of its own.")
    if corpus.language.closed:
        marks.append("Closed language model: its text includes the test prompts.")
    return tuple(marks)

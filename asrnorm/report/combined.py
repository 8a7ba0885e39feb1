"""One table and one page for any set of finished runs."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

import pandas as pd

from asrnorm.errors import InputError
from asrnorm.evaluate.columns import CONDITION_COLUMNS
from asrnorm.report.advice import advice
from asrnorm.report.alerts import alerts
from asrnorm.report.cells import BLANK, SUPERVISED_NOTE, Table
from asrnorm.report.comparison import FINGERPRINT, NOISE_FINGERPRINT, Run, method_of, read_runs
from asrnorm.report.figures import wer_chart
from asrnorm.report.files import pictures, render, write_documents
from asrnorm.report.footnotes import Footnotes
from asrnorm.report.labels import (
    condition_labels,
    corpus_label,
    legend,
    shared_conditions,
    systems,
    varying_conditions,
)
from asrnorm.report.noise import NOISE_NOTE
from asrnorm.report.noise_figures import noise_panels
from asrnorm.report.noise_sweep import noise_sweep, sweep_tables, write_sweep
from asrnorm.report.pairs import compare_all, entries, sharpness_notes
from asrnorm.report.ranking import Candidate, Ranking, by_condition, candidates
from asrnorm.report.rate import rate_named, with_rate_named
from asrnorm.report.record import RUN_FILE
from asrnorm.report.storage import write_csv
from asrnorm.report.tables import pair_columns, wer_table
from asrnorm.report.verdict import verdict
from asrnorm.wording import counted, listed

# A row's conditions and its corpus already say these.
_CONDITIONS = ("features.kind", "enroll.words", "train.fraction", "train.normalized")
_SAID = (*_CONDITIONS, "corpus.name")
_OF_NO_RIVAL = ("baseline", "repeats", "grids.")  # these change no other method; a grid shows in its own settings
_APART = ("provenance.", "noise.")  # these are put in words of their own
_MAX_SETTINGS = 3  # a label names all that differ, up to so many
_MAX_CHART_ROWS = 120  # a longer chart shows nothing at a glance


def write_combined(folders: Sequence[Path], out: Path) -> tuple[Table, list[Run]]:
    """Write results.csv, comparisons.csv, tables.md, tables.tex and report.html. Gives the main table and its runs.

    A sweep over noise also gets noise.csv.
    """
    if (out / RUN_FILE).exists():
        raise InputError(f"{out} is a run's own folder, whose results would be replaced. Name another to write into.")
    runs = read_runs(folders)
    results = combined_results(runs)
    starts = accumulate((len(run.record.results) for run in runs), initial=0)
    pairs = compare_all(
        [e for run, at in zip(runs, starts, strict=False) for e in entries(run.record, run=run.name, first_place=at)]
    )
    table = _table(runs, results, pairs)
    labels = list(table.columns["Method"])
    if len(set(labels)) < len(labels):
        labels = [f"{label}, run {name}" for label, name in zip(labels, results["run"], strict=True)]
    signs = legend(supervised=bool(results["supervised"].any()), partial=bool(results["chosen_only"].any()))
    sweep, setting = _noise_sweep(runs, results), _setting(runs, results)
    chart = wer_chart(results, labels, subtitle=setting + signs)
    by_noise, tables = sweep_tables(sweep, setting=setting), [table]
    if len(pairs):
        columns, notes = pair_columns(pairs, labels)
        title = f"Pairs on the same utterances, within and across the runs: {setting}"
        marks = [note for note in table.footnotes if SUPERVISED_NOTE in note or "Synthetic" in note]
        tables.append(Table(title, columns, (*notes, *sharpness_notes(pairs), *marks)))
    found = verdict(_rankings(runs, results), pairs, results)
    page = render(
        "combined.html.j2",
        corpus=_corpora(runs),
        setting=setting,
        verdict=found,
        advice=advice([run.record for run in runs], pairs=len(pairs), is_open=found.is_open),
        footnotes=Footnotes([*by_noise, *tables]),
        tables=tables,
        noise_tables=by_noise,
        pictures=pictures(
            {"wer": [chart] if len(labels) <= _MAX_CHART_ROWS else [], "noise": noise_panels(sweep, setting=setting)}
        ),
        runs=runs,
        synthetic=[run.name for run in runs if run.record.synthetic],
        notes=combined_notes(runs),
    )
    write_documents([*by_noise, *tables], page, out)
    write_sweep(sweep, out)
    ours, theirs = (results.loc[pairs.pop(place)].reset_index(drop=True) for place in ("place", "rival_place"))
    of_rivals = {f"rival_{column}": theirs[column] for column in ("run", *CONDITION_COLUMNS)}
    write_csv(
        pairs.assign(run=ours["run"], **of_rivals, corpus=ours["corpus"], synthetic=ours["synthetic"]),
        out / "comparisons.csv",
    )
    write_csv(results, out / "results.csv")
    return table, runs


def combined_results(runs: Sequence[Run]) -> pd.DataFrame:
    """The runs' results, each row with its run, its corpus and the settings that differ."""
    return pd.concat(
        [
            run.record.results.assign(
                chosen_only=[system.partial for system in systems(run.record)],
                corpus=run.record.corpus,
                synthetic=run.record.synthetic,
                run=run.name,
                **run.settings,
            )
            for run in runs
        ],
        ignore_index=True,
    )


def combined_notes(runs: Sequence[Run]) -> list[str]:
    return _attributed(runs, [[*alerts(run.record.results), *run.record.notes] for run in runs])


def noise_tables(runs: Sequence[Run]) -> list[Table]:
    """There are none unless the runs differ in their noise's level."""
    results = combined_results(runs)
    return sweep_tables(_noise_sweep(runs, results), setting=_setting(runs, results))


def _rankings(runs: Sequence[Run], results: pd.DataFrame) -> list[Ranking]:
    """Rows compete if their runs differ in nothing but their methods, or in the conditions that `none` serves alike."""
    keys, conditions = _named_settings(runs)[0], varying_conditions(results)
    of_runs, of_methods = list(filter(_binds_rivals, keys)), list(filter(method_of, keys))
    names = _labels(runs, (), of_methods, with_noise=False, with_corpus=False)
    labels = _labels(runs, conditions, of_runs)
    every: list[Candidate] = []
    for run in runs:
        shared = tuple(item for item in run.settings.items() if _binds_rivals(item[0]) and item[0] not in _CONDITIONS)
        every += [
            replace(each, label=names[place], place=place, run=run.name, settings=shared)
            for place, each in enumerate(candidates(run.record), len(every))
        ]
    groups = by_condition(every)
    titles = [labels[first.place].removeprefix(first.system.name)[2:-1] for first, *_ in groups]
    return [
        Ranking(f"{title}, run {group[0].run}".lstrip(", ") if titles.count(title) > 1 else title, _told_apart(group))
        for title, group in zip(titles, groups, strict=True)
    ]


def _binds_rivals(key: str) -> bool:
    return not (method_of(key) or key.startswith(_OF_NO_RIVAL))


def _told_apart(group: Sequence[Candidate]) -> list[Candidate]:
    """A method that several runs repeat is no rival of itself, unless its rates differ."""
    distinct = list({(each.label, each.wer): each for each in reversed(group)}.values())[::-1]
    uses = Counter(each.label for each in distinct)
    return [
        replace(each, label=f"{each.label} of run {each.run}") if uses[each.label] > 1 else each for each in distinct
    ]


def _noise_sweep(runs: Sequence[Run], results: pd.DataFrame) -> pd.DataFrame:
    return noise_sweep(runs, _labels(runs, varying_conditions(results), _named_settings(runs)[0], with_noise=False))


def _table(runs: Sequence[Run], results: pd.DataFrame, pairs: pd.DataFrame) -> Table:
    own = [wer_table(run.record, compares=False) for run in runs]
    named, unnamed = _named_settings(runs)
    columns = {"Method": _labels(runs, varying_conditions(results), named), "Run": list(results["run"])}
    for heading in ("WER %", "SD", "95% interval", "Words", "p"):
        found = [
            table.columns.get(rate_named(heading, run.record.results)) for table, run in zip(own, runs, strict=True)
        ]
        if any(found):
            columns[heading] = [
                text for table, cells in zip(own, found, strict=True) for text in cells or [BLANK] * len(table.rows)
            ]
    marks = {run.noise.mark for run in runs if run.noise}  # the labels or the title say as much
    footnotes = _attributed(runs, [[note for note in table.footnotes if note not in marks] for table in own])
    footnotes += [NOISE_NOTE] * bool(marks)
    if "p" in columns:
        footnotes.append("Each p is against the baseline of the row's own run.")
    footnotes += sharpness_notes(pairs)
    if FINGERPRINT in runs[0].settings:
        footnotes.append("The runs' corpora differ in their speech or their text, so their rates may not compare.")
    recordings = {(run.settings.get("noise.source"), run.settings.get(NOISE_FINGERPRINT, "null")) for run in runs}
    if len(sources := [source for source, found in recordings if found != "null"]) > len(set(sources)):
        footnotes.append("Runs with the same noise.source took different recordings from it.")
    if unnamed:
        footnotes.append(f"The runs also differ in {listed(unnamed)}. results.csv has the values.")
    title = f"Word error rate in {counted(len(runs), 'run')}: {_setting(runs, results)}"
    return with_rate_named(Table(title, columns, (*footnotes,)), results)


def _named_settings(runs: Sequence[Run]) -> tuple[list[str], list[str]]:
    """Those that labels name, and the rest. Of many, one is named only if it tells further runs apart."""
    keys = [key for key in dict.fromkeys(key for run in runs for key in run.settings) if not key.startswith(_APART)]
    said = [key for key in keys if key in _SAID]
    others = [key for key in keys if key not in _SAID]
    if len(others) <= _MAX_SETTINGS:
        return others, []

    def kinds(by: Sequence[str]) -> int:
        return len({tuple(run.settings.get(key) for key in by) for run in runs})

    named: list[str] = []
    for key in sorted(others, key=lambda key: key != "experiment.name"):  # an experiment brings many settings along
        if kinds([*said, *named, key]) > kinds([*said, *named]):
            named.append(key)
    return named, [key for key in others if key not in named]


def _labels(
    runs: Sequence[Run],
    conditions: Sequence[str],
    keys: Sequence[str],
    *,
    with_noise: bool = True,
    with_corpus: bool = True,
) -> list[str]:
    several_noises = with_noise and len({run.noise for run in runs}) > 1
    several_corpora = with_corpus and len({corpus_label(run.record) for run in runs}) > 1
    labels = []
    for run in runs:
        # Each run of a sweep has a baseline of its own, which is told apart by every condition.
        single = not varying_conditions(run.record.results)
        for system in systems(run.record):
            method, row = system.key[0], dict(zip(CONDITION_COLUMNS, system.key[1:], strict=True))
            parts = [corpus_label(run.record)] if several_corpora else []
            parts += condition_labels(row, conditions, method=None if single else method)
            parts += [str(run.noise or "clean")] * several_noises
            for key in keys:
                if method_of(key) in (None, method):
                    parts.append(f"{key.removeprefix(f'methods.{method}.')}={run.settings[key]}")
            labels.append(f"{system.name} ({', '.join(parts)})" if parts else system.name)
    return labels


def _corpora(runs: Sequence[Run]) -> str:
    return " and ".join(dict.fromkeys(corpus_label(run.record) for run in runs))


def _setting(runs: Sequence[Run], results: pd.DataFrame) -> str:
    return ", ".join([_corpora(runs), *shared_conditions(results)])


def _attributed(runs: Sequence[Run], sentences: Sequence[Sequence[str]]) -> list[str]:
    """Each of the runs' sentences once. One that does not hold for all names those for which it does."""
    holders: dict[str, list[str]] = {}
    for run, own in zip(runs, sentences, strict=True):
        for sentence in dict.fromkeys(own):
            holders.setdefault(sentence, []).append(run.name)
    return [
        sentence if len(names) == len(runs) else f"{'Runs' if names[1:] else 'Run'} {', '.join(names)}: {sentence}"
        for sentence, names in holders.items()
    ]

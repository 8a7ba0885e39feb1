"""From every utterance's hypothesis to a row for each system, or for each of its speakers or draws.

A system is a method under one condition. `hypotheses` has the key columns, `draw`, `utterance`, `speaker`,
and `reference` and `hypothesis` as spaced words. All draws of a system hold the same utterances.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from asrnorm.corpus.data import Speaker
from asrnorm.errors import InputError
from asrnorm.evaluate.columns import BASELINE, BASELINE_COLUMNS, KEY_COLUMNS
from asrnorm.evaluate.statistics import bootstrap_interval, paired_p_value
from asrnorm.evaluate.word_errors import count_errors

_EDITS = ["substitutions", "deletions", "insertions"]
_COUNTS = ["errors", "words", *_EDITS]


def summarise(hypotheses: pd.DataFrame, *, seed: int, person_of: Mapping[str, str] | None = None) -> pd.DataFrame:
    """A row for each system, in the order of first appearance. Counts are sums over its `draws`.

    The interval and the test are over `units` speakers or, if there is only one, over that speaker's
    utterances: `unit` says which. A row depends only on its own hypotheses and on the baseline's.
    Where several speakers are one person, `person_of` names that person, who is then the unit.
    """
    if person_of:
        hypotheses = hypotheses.assign(speaker=[person_of.get(name, name) for name in hypotheses["speaker"]])
    runs = [run for _, run in _scorable(hypotheses).groupby(list(KEY_COLUMNS), sort=False)]
    baselines = [run for run in runs if run["method"].iloc[0] == BASELINE]
    return pd.DataFrame([_summary(run, baselines, seed) for run in runs])


def summarise_draws(hypotheses: pd.DataFrame) -> pd.DataFrame:
    """A row for each system and draw."""
    table = _scorable(hypotheses).groupby([*KEY_COLUMNS, "draw"], sort=False)[_COUNTS].sum().reset_index()
    return table.assign(wer=_rates(table))[[*KEY_COLUMNS, "draw", "wer", *_COUNTS]]


def summarise_speakers(hypotheses: pd.DataFrame, speakers: Mapping[str, Speaker]) -> pd.DataFrame:
    """A row for each system and speaker, summed over its `draws`. A speaker with no word has no WER."""
    parts = _scorable(hypotheses).groupby([*KEY_COLUMNS, "speaker"], sort=False)
    table = parts[_COUNTS].sum().assign(draws=parts["draw"].nunique()).reset_index()
    people = [speakers[name] for name in table["speaker"]]
    table = table.assign(
        gender=[speaker.gender or "" for speaker in people],
        age=np.array([speaker.age for speaker in people], float),
        group=[speaker.group or "" for speaker in people],
        wer=_rates(table),
    )
    return table[[*KEY_COLUMNS, "speaker", "gender", "age", "group", "wer", *_COUNTS, "draws"]]


def with_errors(hypotheses: pd.DataFrame) -> pd.DataFrame:
    """The same rows with each utterance's `errors`, `words` and kinds of error."""
    # Systems and draws mostly hear the same, so each pair of texts is counted once.
    (said, references), (heard, texts) = (pd.factorize(hypotheses[name]) for name in ("reference", "hypothesis"))
    numbers, pairs = pd.factorize(said * len(texts) + heard)
    distinct = zip(references[pairs // len(texts)].tolist(), texts[pairs % len(texts)].tolist(), strict=True)
    sclite = "scorer" in hypotheses and bool((hypotheses["scorer"] == "sclite").any())
    counts = np.array([_counts(*pair, sclite) for pair in distinct], int).reshape(-1, len(_COUNTS))
    return hypotheses.assign(**dict(zip(_COUNTS, counts[numbers].T, strict=True)))


def compare(first: pd.DataFrame, second: pd.DataFrame) -> float:
    """The paired test's p-value for two systems' rows of `with_errors`; NaN if their utterances differ."""
    if set(first["utterance"].unique().tolist()) != set(second["utterance"].unique().tolist()):
        return np.nan
    first_errors, second_errors = (_units(run)["errors"].to_numpy() for run in (first, second))
    # The difference of the means over draws, times both numbers of draws so that it stays whole.
    return paired_p_value(first_errors * second["draw"].nunique() - second_errors * first["draw"].nunique())


@lru_cache(maxsize=1 << 17)  # a run's summaries and its report ask for the same
def _counts(reference: str, hypothesis: str, sclite: bool) -> tuple[int, ...]:
    found = count_errors(tuple(reference.split()), tuple(hypothesis.split()), sclite=sclite)
    return tuple(getattr(found, name) for name in _COUNTS)


def _scorable(hypotheses: pd.DataFrame) -> pd.DataFrame:
    table = with_errors(hypotheses)
    if table.empty or not (table["words"].all() or table.groupby(list(KEY_COLUMNS))["words"].sum().all()):
        raise InputError(
            "The test transcripts hold no words, so there is no word error rate. Check the test split and its text."
        )
    return table


def _rates(counts: pd.DataFrame) -> "pd.Series[float]":
    return 100 * counts["errors"] / counts["words"].where(counts["words"] > 0)


def _units(run: pd.DataFrame) -> pd.DataFrame:
    """Errors and words of each independent unit. A unit's draws stay together: they are the same speech."""
    return run.groupby("speaker" if run["speaker"].nunique() > 1 else "utterance")[["errors", "words"]].sum()


def _summary(run: pd.DataFrame, baselines: list[pd.DataFrame], seed: int) -> dict[str, Any]:
    units = _units(run)
    errors, words = units["errors"].to_numpy(), units["words"].to_numpy()
    ci_low, ci_high = bootstrap_interval(errors, words, seed=seed)
    baseline = _baseline_of(run, baselines)
    return {
        **{column: run[column].iloc[0] for column in KEY_COLUMNS},
        "wer": 100 * errors.sum() / words.sum(),
        "errors": errors.sum(),
        "words": words.sum(),
        "ci_low": ci_low,
        "ci_high": ci_high,
        **{edit: run[edit].sum() for edit in _EDITS},
        "draws": run["draw"].nunique(),
        "p_value": np.nan if baseline is None else compare(run, baseline),
        "unit": units.index.name,
        "units": len(units),
    }


def _baseline_of(run: pd.DataFrame, baselines: list[pd.DataFrame]) -> pd.DataFrame | None:
    if run["method"].iloc[0] == BASELINE:
        return None
    for baseline in baselines:
        if all(run[column].iloc[0] == baseline[column].iloc[0] for column in BASELINE_COLUMNS):
            return baseline
    return None

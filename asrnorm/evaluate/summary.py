"""From every utterance's hypothesis to a row for each system, or for each of its speakers or draws.

A system is a method under one condition. `hypotheses` has the key columns, `draw`, `utterance`, `speaker`,
`reference` and `hypothesis` as spaced words, and perhaps `repeat` and `person`. All draws and repeats of a system hold
the same utterances.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from asrnorm.corpus.data import Speaker
from asrnorm.errors import InputError
from asrnorm.evaluate.columns import BASELINE, KEY_COLUMNS
from asrnorm.evaluate.comparisons import Errors, compare, same_condition
from asrnorm.evaluate.repeats import mean_rate
from asrnorm.evaluate.statistics import bootstrap_interval
from asrnorm.evaluate.word_errors import count_errors

_EDITS = ["substitutions", "deletions", "insertions"]
_COUNTS = ["errors", "words", *_EDITS]


def summarise(hypotheses: pd.DataFrame, *, seed: int, baseline: str = BASELINE) -> pd.DataFrame:
    """A row for each system, in the order of first appearance. Counts are sums over its `draws` and `repeats`.

    The interval and the test are over the repeats and `units` speakers or, if there is only one, that speaker's
    utterances: `unit` says which. A row depends only on its own hypotheses and on the baseline's.
    """
    systems = [
        (dict(zip(KEY_COLUMNS, map(str, key), strict=True)), rows, Errors.of(rows))
        for key, rows in _scorable(hypotheses).groupby(list(KEY_COLUMNS), sort=False)
    ]

    def p_value(key: dict[str, str], errors: Errors) -> float:
        rivals = (own for other, _, own in systems if other["method"] == baseline and same_condition(key, other))
        rival = None if key["method"] == baseline else next(rivals, None)
        return compare(errors, rival)["p_value"] if rival else np.nan

    return pd.DataFrame([key | _summary(rows, errors, p_value(key, errors), seed) for key, rows, errors in systems])


def summarise_draws(hypotheses: pd.DataFrame) -> pd.DataFrame:
    """A row for each system, repeat and draw."""
    table = _scorable(hypotheses).groupby([*KEY_COLUMNS, "repeat", "draw"], sort=False)[_COUNTS].sum().reset_index()
    return table.assign(wer=_rates(table))[[*KEY_COLUMNS, "repeat", "draw", "wer", *_COUNTS]]


def summarise_speakers(hypotheses: pd.DataFrame, speakers: Mapping[str, Speaker]) -> pd.DataFrame:
    """A row for each system and speaker, summed over its `draws` and `repeats`. A speaker with no word has no WER."""
    parts = _scorable(hypotheses).groupby([*KEY_COLUMNS, "speaker"], sort=False)
    table = parts[_COUNTS].sum().assign(draws=parts["draw"].nunique(), repeats=parts["repeat"].nunique()).reset_index()
    people = [speakers[name] for name in table["speaker"]]
    table = table.assign(
        gender=[speaker.gender or "" for speaker in people],
        age=np.array([speaker.age for speaker in people], float),
        group=[speaker.group or "" for speaker in people],
        wer=_rates(table),
    )
    return table[[*KEY_COLUMNS, "speaker", "gender", "age", "group", "wer", *_COUNTS, "draws", "repeats"]]


def with_errors(hypotheses: pd.DataFrame) -> pd.DataFrame:
    """The same rows with each utterance's `errors`, `words` and kinds of error."""
    # Systems and draws mostly hear the same, so each pair of texts is counted once.
    (said, references), (recognised, texts) = (pd.factorize(hypotheses[name]) for name in ("reference", "hypothesis"))
    numbers, pairs = pd.factorize(said * len(texts) + recognised)
    distinct = zip(references[pairs // len(texts)].tolist(), texts[pairs % len(texts)].tolist(), strict=True)
    sclite = "scorer" in hypotheses and bool((hypotheses["scorer"] == "sclite").any())
    counts = np.array([_counts(*pair, sclite) for pair in distinct], int).reshape(-1, len(_COUNTS))
    return hypotheses.assign(**dict(zip(_COUNTS, counts[numbers].T, strict=True)))


@lru_cache(maxsize=1 << 17)  # a run's summaries and its report ask for the same
def _counts(reference: str, hypothesis: str, sclite: bool) -> tuple[int, ...]:
    found = count_errors(tuple(reference.split()), tuple(hypothesis.split()), sclite=sclite)
    return tuple(getattr(found, name) for name in _COUNTS)


def _scorable(hypotheses: pd.DataFrame) -> pd.DataFrame:
    table = with_errors(hypotheses if "repeat" in hypotheses else hypotheses.assign(repeat=1))
    if table.empty or not (table["words"].all() or table.groupby(list(KEY_COLUMNS))["words"].sum().all()):
        raise InputError(
            "The test transcripts hold no words, so there is no word error rate. Check the test split and its text."
        )
    return table


def _rates(counts: pd.DataFrame) -> "pd.Series[float]":
    return 100 * counts["errors"] / counts["words"].where(counts["words"] > 0)


def _summary(rows: pd.DataFrame, errors: Errors, p_value: float, seed: int) -> dict[str, Any]:
    repeats, units = errors.counts.shape
    if repeats == 1:
        ci_low, ci_high = bootstrap_interval(
            errors.counts[0], np.rint(errors.words * errors.draws).astype(int), seed=seed
        )
    else:
        ci_low, ci_high = np.maximum(mean_rate(errors.per_draw, errors.words).interval, 0)
    rates = 100 * errors.per_draw.sum(axis=1) / errors.words.sum()
    return {
        "wer": 100 * rows["errors"].sum() / rows["words"].sum(),
        "errors": rows["errors"].sum(),
        "words": rows["words"].sum(),
        "ci_low": ci_low,
        "ci_high": ci_high,
        **{edit: rows[edit].sum() for edit in _EDITS},
        "draws": errors.draws,
        "p_value": p_value,
        "unit": errors.unit,
        "units": units,
        "repeats": repeats,
        "wer_sd": rates.std(ddof=1) if repeats > 1 else np.nan,
    }

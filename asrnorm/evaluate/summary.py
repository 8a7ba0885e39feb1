"""From every utterance's hypothesis to a row for each method, or for each method and speaker.

`hypotheses` has the key columns, `utterance`, `speaker`, and `reference` and `hypothesis` as spaced words.
"""

from collections.abc import Mapping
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


def summarise(hypotheses: pd.DataFrame, *, seed: int) -> pd.DataFrame:
    """A row for each method and condition, in the order of first appearance.

    The interval and the test are over `units` speakers or, if there is only one, over that speaker's
    utterances: `unit` says which. A row depends only on its own hypotheses and on the baseline's.
    """
    runs = [run for _, run in _counted(hypotheses).groupby(list(KEY_COLUMNS), sort=False)]
    baselines = [run for run in runs if run["method"].iloc[0] == BASELINE]
    return pd.DataFrame([_summary(run, baselines, seed) for run in runs])


def summarise_speakers(hypotheses: pd.DataFrame, speakers: Mapping[str, Speaker]) -> pd.DataFrame:
    """A row for each method, condition and speaker. A speaker with no reference word has no WER."""
    table = _counted(hypotheses).groupby([*KEY_COLUMNS, "speaker"], sort=False)[_COUNTS].sum().reset_index()
    people = [speakers[name] for name in table["speaker"]]
    table = table.assign(
        gender=[speaker.gender or "" for speaker in people],
        age=np.array([speaker.age for speaker in people], float),
        group=[speaker.group or "" for speaker in people],
        wer=100 * table["errors"] / table["words"].where(table["words"] > 0),
    )
    return table[[*KEY_COLUMNS, "speaker", "gender", "age", "group", "wer", *_COUNTS]]


def _counted(hypotheses: pd.DataFrame) -> pd.DataFrame:
    counts = [
        count_errors(tuple(reference.split()), tuple(hypothesis.split()))
        for reference, hypothesis in zip(hypotheses["reference"], hypotheses["hypothesis"], strict=True)
    ]
    table = hypotheses.assign(**{name: [getattr(count, name) for count in counts] for name in _COUNTS})
    if table.empty or not table.groupby(list(KEY_COLUMNS))["words"].sum().all():
        raise InputError(
            "The test transcripts hold no words, so there is no word error rate. "
            "Check the test split and its text."
        )
    return table


def _summary(run: pd.DataFrame, baselines: list[pd.DataFrame], seed: int) -> dict[str, Any]:
    unit = "speaker" if run["speaker"].nunique() > 1 else "utterance"
    units = run.groupby(unit)[["errors", "words"]].sum()
    errors, words = units["errors"].to_numpy(), units["words"].to_numpy()
    ci_low, ci_high = bootstrap_interval(errors, words, seed=seed)
    baseline = _baseline_of(run, baselines)
    p_value = np.nan
    if baseline is not None:
        p_value = paired_p_value(errors - baseline.groupby(unit)["errors"].sum().to_numpy())
    return {
        **{column: run[column].iloc[0] for column in KEY_COLUMNS},
        "wer": 100 * errors.sum() / words.sum(),
        "errors": errors.sum(),
        "words": words.sum(),
        "ci_low": ci_low,
        "ci_high": ci_high,
        **{edit: run[edit].sum() for edit in _EDITS},
        "p_value": p_value,
        "unit": unit,
        "units": len(units),
    }


def _baseline_of(run: pd.DataFrame, baselines: list[pd.DataFrame]) -> pd.DataFrame | None:
    """The baseline's run under the same condition and on the same utterances, so that errors pair up."""
    if run["method"].iloc[0] == BASELINE:
        return None
    for baseline in baselines:
        same_condition = all(run[column].iloc[0] == baseline[column].iloc[0] for column in BASELINE_COLUMNS)
        if same_condition and sorted(run["utterance"]) == sorted(baseline["utterance"]):
            return baseline
    return None

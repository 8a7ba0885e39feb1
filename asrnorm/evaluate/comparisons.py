"""Paired comparisons of systems that were scored on the same utterances."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf, nan

import numpy as np
import pandas as pd

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.evaluate.columns import BASELINE, BASELINE_COLUMNS, CONDITION_COLUMNS
from asrnorm.evaluate.repeats import mean_difference
from asrnorm.evaluate.statistics import SIGNIFICANCE, paired_p_value, smallest_p_value


@dataclass(frozen=True, eq=False)
class Errors:
    """One system's, by training and by independent unit. A unit's draws stay together: they are the same speech."""

    counts: IntArray  # (repeats, units), summed over the draws
    words: FloatArray  # (units,), of one draw
    draws: int
    unit: str  # speaker or, if there is only one, utterance
    texts: frozenset[tuple[str, str]]  # each utterance with its reference

    @classmethod
    def of(cls, scored: pd.DataFrame) -> "Errors":
        """From its rows of `with_errors`. Where several speakers are one `person`, that person is the unit."""
        who = scored["person" if "person" in scored else "speaker"]
        unit, units = ("speaker", who) if who.nunique() > 1 else ("utterance", scored["utterance"])
        repeats = scored["repeat"] if "repeat" in scored else pd.Series(1, scored.index)
        (repeat, _), (place, _) = pd.factorize(repeats, sort=True), pd.factorize(units.astype(str), sort=True)
        counts, draws = np.zeros((repeat.max() + 1, place.max() + 1), int), scored["draw"].nunique()
        np.add.at(counts, (repeat, place), scored["errors"].to_numpy())
        words = np.bincount(place, scored["words"]) / draws / len(counts)
        return cls(counts, words, draws, unit, frozenset(zip(scored["utterance"], scored["reference"], strict=True)))

    @property
    def per_draw(self) -> FloatArray:
        return self.counts / self.draws

    def pairs_with(self, other: "Errors") -> bool:
        return self.texts == other.texts and np.array_equal(self.words, other.words)


def compare(ours: Errors, theirs: Errors) -> dict[str, float]:
    """The difference in WER with its interval and p-value, and the least that the test would probably have found."""
    if not ours.pairs_with(theirs):
        return dict.fromkeys(("difference", "ci_low", "ci_high", "p_value", "detectable"), nan)
    mean = mean_difference(ours.per_draw, theirs.per_draw, ours.words)
    # The difference of the means, times both numbers of results so that it stays whole.
    (ours_n, our_sums), (theirs_n, their_sums) = ((e.draws * len(e.counts), e.counts.sum(0)) for e in (ours, theirs))
    common = np.gcd(ours_n, theirs_n)
    p_value = paired_p_value(our_sums * (theirs_n // common) - their_sums * (ours_n // common))
    if max(len(ours.counts), len(theirs.counts)) > 1:
        p_value = float(np.fmax(p_value, mean.p_value))  # no number of trainings makes up for too few speakers
    detectable = mean.detectable if smallest_p_value(len(ours.words)) < SIGNIFICANCE else inf
    low, high = mean.interval
    return {"difference": mean.value, "ci_low": low, "ci_high": high, "p_value": p_value, "detectable": detectable}


def same_condition(first: Mapping[str, str], second: Mapping[str, str]) -> bool:
    """Of two systems' key columns."""
    columns = BASELINE_COLUMNS if BASELINE in (first["method"], second["method"]) else CONDITION_COLUMNS
    return all(first[column] == second[column] for column in columns)


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjusted so that the chance of any false finding among them all is at most the level that they are read at."""
    order = np.argsort(p_values)
    adjusted = np.maximum.accumulate(np.take(p_values, order) * np.arange(len(order), 0, -1))
    return list(map(float, np.minimum(adjusted, 1)[np.argsort(order)]))

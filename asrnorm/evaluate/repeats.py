"""How sure a rate or a difference is, given that the speakers and the trainings are both samples.

Errors come as a (repeats, units) table, where a unit is usually a speaker. This is the analysis of variance of that
table with both effects random, as for readers and cases in Hillis 2007, and with units weighted by their words.
"""

from dataclasses import dataclass
from math import inf, isfinite, nan, sqrt

import numpy as np
from scipy.special import stdtr, stdtrit

from asrnorm.arrays import FloatArray
from asrnorm.evaluate.statistics import SIGNIFICANCE

POWER = 0.8


@dataclass(frozen=True)
class Mean:
    """In per cent, with Student's t distribution about it."""

    value: float
    standard_error: float
    degrees_of_freedom: float

    @property
    def interval(self) -> tuple[float, float]:
        reach = self._quantile(1 - SIGNIFICANCE / 2) * self.standard_error
        return self.value - reach, self.value + reach

    @property
    def p_value(self) -> float:
        """Two-sided, against a true value of 0."""
        if not isfinite(self.standard_error):
            return nan
        t = abs(self.value) / self.standard_error if self.standard_error else inf if self.value else 0.0
        return float(2 * stdtr(self.degrees_of_freedom, -t))

    @property
    def detectable(self) -> float:
        """The true value that would be found significant with a chance of `POWER`."""
        return (self._quantile(1 - SIGNIFICANCE / 2) + self._quantile(POWER)) * self.standard_error

    def _quantile(self, probability: float) -> float:
        return float(stdtrit(self.degrees_of_freedom, probability))


def mean_rate(errors: FloatArray, words: FloatArray) -> Mean:
    """Of one system's errors, or of the differences between two whose repeats are paired."""
    return _mean(errors.mean(axis=0), words, *_training_variances(errors, words), len(errors) - 1)


def mean_difference(first: FloatArray, second: FloatArray, words: FloatArray) -> Mean:
    """With unequal numbers of repeats, a system that was trained once is taken to vary as the other does."""
    if len(first) == len(second):
        return mean_rate(first - second, words)
    repeated = [each for each in (first, second) if len(each) > 1]
    of_one_training = [len(each) * np.array(_training_variances(each, words)) for each in repeated]
    trainings, interaction = of_one_training[0] / len(first) + of_one_training[-1] / len(second)
    return _mean(first.mean(axis=0) - second.mean(axis=0), words, trainings, interaction, min(map(len, repeated)) - 1)


def _training_variances(errors: FloatArray, words: FloatArray) -> tuple[float, float]:
    """Of the mean rate: as the repeats' rates show it, and the part of that which falls on the units at random."""
    (repeats, units), total = errors.shape, words.sum()
    if repeats < 2 or units < 2:
        return 0.0, 0.0
    rates = errors.sum(axis=1) / total
    residuals = errors - errors.mean(axis=0) - np.outer(rates - rates.mean(), words)
    interaction = np.square(residuals).sum() * units / (units - 1) / (repeats * (repeats - 1)) / total**2
    return float(rates.var(ddof=1) / repeats), float(interaction)


def _mean(errors: FloatArray, words: FloatArray, trainings: float, interaction: float, training_df: int) -> Mean:
    units, total = len(words), words.sum()
    rate = float(errors.sum() / total) if total else nan
    if units < 2 or not total:
        return Mean(100 * rate, nan, nan)
    of_units = float(np.square(errors - rate * words).sum() * units / (units - 1) / total**2)
    speakers = max(of_units - interaction, 0.0)  # the trainings' variance has counted the interaction already
    variance, uncertainty = speakers + trainings, speakers**2 / (units - 1) + trainings**2 / max(training_df, 1)
    both = Mean(100 * rate, 100 * sqrt(variance), variance**2 / uncertainty if uncertainty else units - 1)
    # A few trainings that agree by luck must not make the result surer than the speakers alone would.
    return max(both, Mean(100 * rate, 100 * sqrt(of_units), units - 1), key=lambda each: each.interval[1])

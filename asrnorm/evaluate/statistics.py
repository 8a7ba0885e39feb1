"""How sure a word error rate is. A unit is what is taken to be independent: usually a speaker."""

import numpy as np

from asrnorm.arrays import IntArray

SIGNIFICANCE = 0.05
RESAMPLES = 10_000
_BATCHES = 50  # keeps memory small when there are thousands of units


def bootstrap_interval(errors: IntArray, words: IntArray, *, seed: int) -> tuple[float, float]:
    """The 95% percentile interval of the WER, in per cent, from each unit's errors and words.

    One unit shows no spread, so its interval is (NaN, NaN).
    """
    units = len(errors)
    if units < 2:
        return np.nan, np.nan
    rng = np.random.default_rng(seed)
    rates = []
    for _ in range(_BATCHES):
        drawn = rng.integers(units, size=(RESAMPLES // _BATCHES, units))
        drawn_errors, drawn_words = errors[drawn].sum(1), words[drawn].sum(1)
        rates.append(100 * drawn_errors[drawn_words > 0] / drawn_words[drawn_words > 0])
    low, high = np.percentile(np.concatenate(rates), [2.5, 97.5])
    return float(low), float(high)


def smallest_p_value(units: int) -> float:
    """What the paired test gives when every unit favours the same system."""
    return 2 * 0.5**units


def paired_p_value(differences: IntArray) -> float:
    """The two-sided sign-flip test on each unit's difference in errors between two systems.

    If the systems are alike, each difference is as likely to have the other sign. Differences are whole
    numbers, so the distribution of their sum over all flips is built exactly, one unit at a time.
    """
    sizes = np.abs(differences[differences != 0])
    step = max(np.gcd.reduce(sizes), 1)  # a common factor changes nothing but the time taken
    sizes //= step
    chance = np.ones(1)  # that the positive differences add up to each index
    for size in sizes:
        padding = np.zeros(size)
        chance = (np.concatenate([chance, padding]) + np.concatenate([padding, chance])) / 2
    sums = 2 * np.arange(len(chance)) - sizes.sum()
    return min(float(chance[np.abs(sums) >= abs(differences.sum()) // step].sum()), 1.0)

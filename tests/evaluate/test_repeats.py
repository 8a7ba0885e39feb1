"""Intervals and tests over speakers and trainings, against simulations whose truth is known."""

import numpy as np
import pytest
from scipy import stats

from asrnorm.evaluate.comparisons import Errors, compare, holm
from asrnorm.evaluate.repeats import mean_difference, mean_rate

TRIALS = 800
RATE = 0.2


def simulate(rng, *, repeats, training_sd, speakers=40, gain=0.0):
    """Two systems on the same speakers. Each has its own luck with a speaker, and in each training."""
    words, difficulty = rng.integers(8, 40, speakers), rng.normal(RATE, 0.04, speakers)

    def system(gain):
        own, trainings = rng.normal(0, 0.02, speakers), rng.normal(0, training_sd, (repeats, 1))
        counts = rng.binomial(words, np.clip(difficulty + own + trainings - gain, 0, 1))
        return Errors(counts, words.astype(float), 1, "speaker", frozenset())

    return system(gain), system(0.0)


def trials(**design):
    rng = np.random.default_rng(0)
    pairs = [simulate(rng, **design) for _ in range(TRIALS)]
    found = [compare(*pair) for pair in pairs]
    return pairs, {name: np.array([each[name] for each in found]) for name in found[0]}


@pytest.mark.parametrize(("repeats", "training_sd"), [(5, 0.02), (5, 0.0), (3, 0.01), (10, 0.03), (1, 0.0)])
def test_equal_methods_differ_one_time_in_twenty_and_intervals_cover(repeats, training_sd):
    pairs, found = trials(repeats=repeats, training_sd=training_sd)
    assert 0.015 < np.mean(found["p_value"] < 0.05) < 0.08
    assert 0.92 < np.mean((found["ci_low"] < 0) & (found["ci_high"] > 0)) < 0.99
    low, high = np.transpose([mean_rate(each.per_draw, each.words).interval for each, _ in pairs])
    assert 0.92 < np.mean((low < 100 * RATE) & (high > 100 * RATE)) < 0.99


def test_one_training_takes_its_own_luck_for_a_difference():
    assert np.mean(trials(repeats=1, training_sd=0.02)[1]["p_value"] < 0.05) > 0.15


def test_the_detectable_difference_is_found_four_times_in_five():
    design = {"repeats": 5, "training_sd": 0.01}
    size = np.sqrt(np.mean(trials(**design)[1]["detectable"] ** 2))  # its square is what is estimated without bias
    _, found = trials(**design, gain=size / 100)
    assert 0.7 < np.mean(found["p_value"] < 0.05) < 0.9
    assert found["difference"].mean() == pytest.approx(-size, abs=0.2)


def test_speakers_alone_and_trainings_alone_give_students_t():
    values = np.array([3.0, 5, 4, 9, 6, 2])
    expected = stats.ttest_1samp(values, 0)
    for errors in (values[None, :], np.tile(values[:, None], 4)):
        mean = mean_rate(errors, np.full(errors.shape[1], 100.0))
        assert mean.p_value == pytest.approx(expected.pvalue)
        assert mean.interval == pytest.approx(tuple(expected.confidence_interval()))


def test_unequal_numbers_of_trainings_give_welchs_standard_error():
    first, second = np.array([3.0, 5, 4, 9, 6]), np.array([1.0, 4, 2])
    mean = mean_difference(np.tile(first[:, None], 4), np.tile(second[:, None], 4), np.full(4, 100.0))
    assert mean.value / mean.standard_error == pytest.approx(stats.ttest_ind(first, second, equal_var=False).statistic)


def test_many_trainings_do_not_make_up_for_three_speakers():
    ours, theirs = (Errors(np.full((20, 3), n), np.full(3, 50.0), 1, "speaker", frozenset()) for n in (1, 9))
    assert compare(ours, theirs)["p_value"] == 0.25
    assert compare(ours, theirs)["detectable"] == np.inf


def test_holms_correction():
    assert holm([0.04, 0.01, 0.03, 0.6]) == pytest.approx([0.09, 0.04, 0.09, 0.6])

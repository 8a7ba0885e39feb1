import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from asrnorm.evaluate.statistics import bootstrap_interval, paired_p_value


@given(st.lists(st.integers(-9, 9), min_size=1, max_size=8))
def test_the_p_value_is_the_share_of_flips_as_extreme(differences):
    sums = np.array(list(itertools.product((-1, 1), repeat=len(differences)))) @ differences
    assert paired_p_value(np.array(differences)) == pytest.approx(np.mean(abs(sums) >= abs(sum(differences))))


def test_equal_differences_give_the_sign_test():
    differences = np.repeat([3, -3, 0], [120, 80, 10])
    assert paired_p_value(differences) == pytest.approx(stats.binomtest(120, 200).pvalue)


def test_the_interval_agrees_with_scipy():
    rng = np.random.default_rng(0)
    words = rng.integers(5, 60, size=50)
    errors = rng.binomial(words, rng.beta(2, 8, size=50))
    peer = stats.bootstrap(
        (errors, words),
        lambda errors, words, axis: 100 * errors.sum(axis) / words.sum(axis),
        paired=True,
        method="percentile",
        random_state=rng,
    )
    assert bootstrap_interval(errors, words, seed=1) == pytest.approx(peer.confidence_interval, abs=0.2)


def test_draws_without_a_word_are_left_out_and_one_unit_has_no_interval():
    assert bootstrap_interval(np.array([1, 0]), np.array([4, 0]), seed=0) == (25, 25)
    assert np.isnan(bootstrap_interval(np.array([1]), np.array([4]), seed=0)).all()

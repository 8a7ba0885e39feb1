"""Choosing the decoder's weights from error counts whose true curve is known."""

import numpy as np
import pytest

from asrnorm.corpus.data import Language
from asrnorm.experiment.weights import WeightSearch
from asrnorm.hmm.decoder import Weights
from asrnorm.hmm.settings import DecodeSettings


def chosen(kind, errors, **fixed):
    search = WeightSearch.for_language(Language(kind), DecodeSettings(**fixed))
    hypotheses = [("x",) * (1 + round(errors(*each))) for each in search.candidates]
    return search.choose([(("x",), hypotheses)], as_scored=tuple)


@pytest.mark.parametrize(("kind", "default"), [("loop", (1, 40)), ("ngram", (16, 0))])
def test_without_evidence_the_default_stays(kind, default):
    assert chosen(kind, lambda weight, penalty: 30) == default


def test_a_few_errors_less_in_a_corner_do_not_pull_the_weights_there():
    assert chosen("ngram", lambda weight, penalty: 37 if (weight, penalty) == (23, 25) else 40) == (16, 0)


@pytest.mark.parametrize("best", [(10, -25), (19, 10), (23, 0)])
def test_much_evidence_finds_any_point(best):
    assert chosen("ngram", lambda *weights: 500 + 20 * np.abs(np.subtract(weights, best)).sum()) == best


def test_a_weight_that_is_set_is_kept():
    assert chosen("ngram", lambda weight, penalty: 20 * abs(penalty - 10), lm_weight=7) == Weights(7, 10)

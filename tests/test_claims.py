"""The rule by which the papers' claims are judged, on errors whose truth is known."""

import numpy as np
import pytest

from experiments.verdicts import Judgement

MARGIN = 10


def errors(rng, change, speakers, *, trainings=3):
    """Speakers differ in difficulty and in how the method suits them, and trainings in how well they end."""
    rival = rng.gamma(4, 12, speakers) * rng.normal(1, 0.02, (trainings, 1))
    suits = rng.normal(1, 0.05, speakers) * rng.normal(1, 0.005, (trainings, 1))
    return rng.poisson(rival * suits * (1 + change / 100)).astype(float), rng.poisson(rival).astype(float)


@pytest.mark.parametrize(
    ("kind", "change", "verdict"),
    [
        ("better", -15, "confirmed"),
        ("better", -5, "confirmed, but smaller"),
        ("better", 0, "too small to matter"),
        ("better", 5, "contradicted"),
        ("no worse", -15, "confirmed"),
        ("no worse", 5, "confirmed"),
        ("no worse", 15, "contradicted"),
        ("equal", -15, "contradicted"),
        ("equal", 0, "confirmed"),
        ("equal", 15, "contradicted"),
    ],
)
def test_many_speakers_give_the_true_verdict(kind, change, verdict):
    rng = np.random.default_rng(1)
    assert Judgement.of(kind, MARGIN, *errors(rng, change, 2000)).verdict == verdict


@pytest.mark.parametrize("kind", ["better", "no worse", "equal"])
def test_an_interval_that_holds_both_zero_and_the_margin_decides_nothing(kind):
    ours, theirs = np.array([[10.0, 30, 20]]), np.array([[20.0, 20, 20]])
    assert Judgement.of(kind, MARGIN, ours, theirs).verdict == "undecided"


@pytest.mark.parametrize("change", [-80, -8, 50])
def test_the_interval_holds_the_true_relative_change_nineteen_times_in_twenty(change):
    rng = np.random.default_rng(0)
    intervals = [Judgement.of("better", MARGIN, *errors(rng, change, 60)).change.interval for _ in range(600)]
    assert 0.93 <= np.mean([low <= change <= high for low, high in intervals]) <= 0.995


def test_the_stated_number_of_speakers_mostly_decides_the_hardest_case():
    rng, change = np.random.default_rng(0), -MARGIN / 2
    few = [Judgement.of("better", MARGIN, *errors(rng, change, 10)) for _ in range(200)]
    undecided = [each for each in few if each.verdict == "undecided"]
    more = [Judgement.of("better", MARGIN, *errors(rng, change, each.speakers_to_decide)) for each in undecided]
    assert len(undecided) > 100
    assert np.mean([each.verdict != "undecided" for each in more]) > 0.7

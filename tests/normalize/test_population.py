import numpy as np
import pytest

from asrnorm.normalize.estimator import Estimate
from asrnorm.normalize.population import towards_population
from asrnorm.normalize.profile import Profile
from asrnorm.normalize.speech import Warping
from asrnorm.warps import Linear
from asrnorm.warps.base import Band

WARPS = tuple(Linear(alpha=alpha, band=Band(20, 8000, 8000)) for alpha in (0.8, 1.0, 1.2))
CHILD, MAN = (0, -5000, -5000), (-5000, -5000, 0)


def estimate(*nats, brief=True, cut=False):
    profile = Profile(WARPS, np.array(nats, float), frames=50)
    return Estimate((0,), (), Warping((profile.best(),)), brief=brief, cut=cut, profile=profile)


def chosen(own, others, *, same_person=False):
    people = {estimate(*nats): "me" if same_person else f"other {index}" for index, nats in enumerate(others)}
    return towards_population({own: "me", **people})[own]


@pytest.mark.parametrize(("lead", "alpha"), [(114, 0.8), (116, 1.0)])
def test_nine_sure_others_are_worth_fifty_times_the_log_of_ten(lead, alpha):
    own = estimate(-lead, 0, -5000)
    found = chosen(own, [CHILD] * 9)
    assert found.warping.warps[0].alpha == alpha
    assert found.on_edge == (alpha == 0.8)
    assert found.unaided == own.warping


def test_a_mix_of_voices_does_not_pull_towards_its_mean():
    assert chosen(estimate(-60, 0, -40), [CHILD, MAN] * 9).warping.warps[0].alpha == 1.2


def test_a_persons_other_words_count_for_nothing():
    assert chosen(estimate(-1, 0, -1), [CHILD] * 99, same_person=True).warping.warps[0].alpha == 1


@pytest.mark.parametrize("own", [estimate(-1, 0, -1, brief=False), estimate(-1, 0, -1, cut=True)])
def test_longer_speech_and_enrolled_words_keep_their_warp(own):
    assert chosen(own, [CHILD] * 99) is own

import numpy as np
import pytest

from asrnorm.asr.speaker import Segment
from asrnorm.asr.transform import FeatureTransform
from asrnorm.normalize.curve import ObjectiveCurve
from asrnorm.normalize.estimate import Estimate
from asrnorm.steps.warp_prior import with_prior
from asrnorm.warps import Linear
from asrnorm.warps.base import Band

WARPS = tuple(Linear(alpha=alpha, band=Band(20, 8000, 8000)) for alpha in (0.8, 1.0, 1.2))
CHILD, MAN = (0, -5000, -5000), (-5000, -5000, 0)


def estimate(*nats, is_path=False, limited_enrolment=False):
    curve = ObjectiveCurve(WARPS, np.array(nats, float), (Segment(0, 0, 50, ()),), is_path=is_path)
    return Estimate((0,), (), FeatureTransform((curve.best(),)), limited_enrolment=limited_enrolment, curve=curve)


def chosen(own, others, *, same_person=False):
    people = {estimate(*nats): "me" if same_person else f"other {index}" for index, nats in enumerate(others)}
    return with_prior({own: "me", **people})[own]


@pytest.mark.parametrize(("lead", "alpha"), [(114, 0.8), (116, 1.0)])
def test_nine_sure_others_are_worth_fifty_times_the_log_of_ten(lead, alpha):
    own = estimate(-lead, 0, -5000)
    found = chosen(own, [CHILD] * 9)
    assert found.warp.alpha == alpha
    assert found.on_edge == (alpha == 0.8)
    assert found.curve.best() == own.warp


def test_a_mix_of_voices_does_not_pull_towards_its_mean():
    assert chosen(estimate(-60, 0, -40), [CHILD, MAN] * 9).warp.alpha == 1.2


def test_a_persons_other_words_count_for_nothing():
    assert chosen(estimate(-1, 0, -1), [CHILD] * 99, same_person=True).warp.alpha == 1


@pytest.mark.parametrize("own", [estimate(-1, 0, -1, is_path=True), estimate(-1, 0, -1, limited_enrolment=True)])
def test_a_simplexs_path_and_enrolled_words_keep_their_warp(own):
    assert chosen(own, [CHILD] * 99) is own

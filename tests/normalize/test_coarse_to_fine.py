"""The search from coarse to fine against the whole grid."""

import numpy as np
import pytest

from asrnorm.asr.speaker import Segment
from asrnorm.normalize.coarse_to_fine import coarse_to_fine
from asrnorm.normalize.curve import ObjectiveCurve
from asrnorm.normalize.grid import Grid
from asrnorm.warps import Band, Biparametric, Linear

BAND = Band(20, 4000, 4000)
LINE = Grid.around(Linear(band=BAND), {"alpha": (0.7, 1.3, 0.01)}).warps


def search(warps, **heights):
    """Each speaker's curve, and the points that were scored."""
    tried = []

    def score(some):
        tried.extend(some)
        return {
            name: ObjectiveCurve(some, np.array([height(**warp.parameters) for warp in some]), (Segment(0, 0, 1, ()),))
            for name, height in heights.items()
        }

    return coarse_to_fine(warps, score), tried


def test_any_single_peak_is_found_with_a_quarter_of_the_points():
    for peak in LINE:
        curves, tried = search(LINE, one=lambda alpha, top=peak.alpha: -max(alpha - top, 30 * (top - alpha)))
        assert curves["one"].best() == peak
        assert len(set(tried)) == len(tried) <= len(LINE) / 4
        assert curves["one"].warps == [warp for warp in LINE if warp in tried]


def test_the_sum_of_the_speakers_leads_and_each_keeps_their_own_scores():
    heights = {"low": lambda alpha: -((alpha - 0.8) ** 2), "high": lambda alpha: -((alpha - 1.06) ** 2)}
    curves, _ = search(LINE, **heights)
    assert (curves["low"] + curves["high"]).best().alpha == 0.93
    for name, curve in curves.items():
        assert list(curve.log_likelihoods) == [heights[name](warp.alpha) for warp in curve.warps]


@pytest.mark.parametrize("holes", [False, True])
def test_it_climbs_a_slanting_ridge_of_two_parameters(holes):
    def height(alpha, tilt):
        return -((alpha - 0.91 - tilt) ** 2) - 0.5 * (tilt - 0.03) ** 2

    warps = Grid.around(Biparametric(band=BAND), {"alpha": (0.8, 1.2, 0.01), "tilt": (-0.1, 0.1, 0.01)}).warps
    warps = [warp for warp in warps if not (holes and warp.alpha + warp.tilt > 1.1)]
    curves, tried = search(warps, one=height)
    assert curves["one"].best() == max(warps, key=lambda warp: height(**warp.parameters))
    assert len(tried) < len(warps) / 4


def test_a_small_grid_is_tried_whole_and_no_speech_gives_no_curve():
    assert search(LINE[:9], one=lambda alpha: alpha)[1] == list(LINE[:9])
    assert search(LINE)[0] == {}

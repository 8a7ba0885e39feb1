import numpy as np
import pytest

from asrnorm.normalize.grid import parameter_ranges
from asrnorm.normalize.simplex import Simplex
from asrnorm.warps import Band, BandPass, Eide, Linear

BAND = Band(20, 8000, 8000)


def climbed(start, score, evaluations=50, **ranges):
    simplex, tried = Simplex(start, parameter_ranges(start, ranges)), []
    simplex.climb(lambda warp: tried.append(warp) or score(warp), evaluations)
    return simplex, tried


def ridge(warp):
    return -((warp.alpha - 0.3) ** 2) - 10 * (warp.k - 1 - warp.alpha) ** 2


def test_the_peak_of_a_ridge_is_found_from_the_identity():
    simplex, tried = climbed(BandPass(band=BAND), ridge)
    best = max(tried, key=ridge)
    assert tried[0] == BandPass(band=BAND)
    assert (best.alpha, best.k) == pytest.approx((0.3, 1.3), abs=0.005)
    assert not simplex.on_edge(best)


@pytest.mark.parametrize("evaluations", [1, 2, 3, 4, 17, 50, 300])
@pytest.mark.parametrize("score", [ridge, lambda warp: 0.0, lambda warp: warp.k])
def test_exactly_so_many_evaluations_are_made(evaluations, score):
    assert len(climbed(BandPass(band=BAND), score, evaluations)[1]) == evaluations


def test_a_warp_that_folds_the_axis_is_never_tried():
    _, tried = climbed(Eide(band=BAND), lambda warp: -warp.k, k=(0.1, 1.2, 0.01))
    hz = np.linspace(0, 8000, 500)
    assert all(np.diff(warp(hz)).min() > 0 for warp in tried)
    assert min(warp.k for warp in tried) == pytest.approx(0.717, abs=0.002)


def test_the_ranges_bound_the_search_even_if_they_lack_the_identity():
    simplex, tried = climbed(Linear(band=BAND), lambda warp: -warp.alpha, alpha=(0.8, 0.9, 0.01))
    assert all(0.8 <= warp.alpha <= 0.9 for warp in tried)
    assert simplex.on_edge(min(tried, key=lambda warp: warp.alpha))


def test_a_parameter_without_a_range_stays():
    _, tried = climbed(BandPass(band=BAND), ridge, k=(1.3, 1.3, 1))
    assert {warp.k for warp in tried} == {1.3}
    assert max(tried, key=ridge).alpha == pytest.approx(0.3, abs=1e-4)

import numpy as np
import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st

from asrnorm.warps import (
    Band,
    BandPass,
    BarkOffset,
    BarkShift,
    Bilinear,
    Biparametric,
    Eide,
    Knee,
    Landmarks,
    Linear,
    MelShift,
)
from asrnorm.warps.scales import hz_to_bark

TELEPHONE = Band(20, 4000, 4000)
FAMILIES = [Linear, MelShift, BarkShift, BarkOffset, Knee, Biparametric, Landmarks, Eide, Bilinear, BandPass]
BANDS = [TELEPHONE, Band(0, 8000, 8000), Band(300, 3400, 4000), Band(20, 7000, 11025)]


@st.composite
def warps(draw, families=FAMILIES):
    family = draw(st.sampled_from(families))
    values = {name: draw(st.floats(low, high)) for name, (low, high, _) in family.default_grid().items()}
    warp = family(**values, band=draw(st.sampled_from(BANDS)))
    assume(family is not Eide or warp.k > 1.001 * np.exp(-8000 / 3 / warp.band.nyquist_hz))
    return warp


@pytest.mark.parametrize(
    ("warp", "expected"),
    [
        (Linear(0.8, band=TELEPHONE), [800, 1600, 2400]),
        (MelShift(-100, band=TELEPHONE), [855.66, 1770.75, 2685.84]),
        (BarkShift(-0.7, band=TELEPHONE), [870.45, 1769.47, 2662.70]),
        (BarkOffset(-0.7, band=TELEPHONE), [870.45, 1769.47, 2662.70]),
        (Knee(0.8, band=TELEPHONE), [800, 1600, 2400]),
        (Knee(1.5, band=TELEPHONE), [1500, 3000, 3750]),
        (Biparametric(0.8, 0.04, band=TELEPHONE), [810, 1640, 2490]),
        (Eide(0.9, band=TELEPHONE), [961.26, 1848.04, 2664.67]),
        (Bilinear(0.1, band=TELEPHONE), [832.07, 1746.20, 2806.61]),
        (BandPass(0.17, 1.17, band=TELEPHONE), [934.54, 1782.49, 2735.45]),
        (BandPass(-0.05, 1, band=TELEPHONE), [1045.03, 2063.69, 3045.03]),
        (BandPass(0, 1.2, band=TELEPHONE), [1115.43, 2000.00, 2884.57]),
        (Landmarks(k2=0.5, band=TELEPHONE).fitted([1000, 4000, 3000], [601, 1419, 2614]), [601, 1419, 2614]),
    ],
)
def test_known_values(warp, expected):
    np.testing.assert_allclose(warp(np.array([1000.0, 2000, 3000])), expected, atol=0.006)


@pytest.mark.parametrize("alpha", [0.8, 1.25])
def test_linear_knees_are_kaldis(alpha):
    speaker, model = Linear(alpha, band=TELEPHONE).knots()
    np.testing.assert_allclose(model, [20, 100 * max(1, alpha), 3500 * min(1, alpha), 4000])
    np.testing.assert_allclose(speaker[1:3], model[1:3] / alpha)


def test_a_shift_is_straight_on_its_own_scale_outside_the_cutoffs():
    warp = BarkShift(-1.4, band=TELEPHONE, cutoffs_hz=(200, 3000))
    hz = np.linspace(3000, 4000, 9)
    z, z_upper, z_max = hz_to_bark(hz), hz_to_bark(3000), hz_to_bark(4000)
    equation_11 = (z_max - z_upper + 1.4) / (z_max - z_upper) * (z - z_upper) + z_upper - 1.4
    np.testing.assert_allclose(hz_to_bark(warp(hz)), equation_11)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("band", BANDS)
def test_the_default_is_the_identity_and_on_the_grid(family, band):
    hz = np.linspace(0, band.nyquist_hz, 101)
    np.testing.assert_allclose(family(band=band)(hz), hz, atol=1e-6)
    for name, (low, high, step) in family.default_grid().items():
        identity = family(band=band).parameters[name]
        assert low < identity < high
        assert (identity - low) / step == pytest.approx(round((identity - low) / step))


@given(warps())
def test_warps_increase(warp):
    assert warp.is_valid()
    assert np.all(np.diff(warp(np.linspace(0, warp.band.nyquist_hz, 999))) > 0)


@given(warps())
@example(Biparametric(0.7, -0.06, band=BANDS[3]))
def test_the_inverse_undoes_the_warp(warp):
    hz = np.linspace(0, warp.band.nyquist_hz, 9999)
    np.testing.assert_allclose(warp.inverse(warp(hz)), hz, atol=0.01)


@given(warps([Linear, MelShift, BarkShift, Knee, Landmarks]))
def test_piecewise_warps_keep_the_banks_edges(warp):
    low_hz = 0 if isinstance(warp, Knee | Landmarks) else warp.band.low_hz
    near_edges = np.array([low_hz + 1e-6, warp.band.high_hz - 1e-6])
    np.testing.assert_allclose(warp(near_edges), near_edges, atol=1e-3)


@pytest.mark.parametrize("family", [Linear, MelShift, BarkShift, BarkOffset, Knee, Biparametric])
def test_a_fitted_warp_takes_the_measure_to_its_reference(family):
    assert family(band=TELEPHONE).fitted([1900], [1450])(np.array([1900.0])) == pytest.approx(1450, abs=0.1)


def test_an_inverse_is_held_at_the_edge_that_the_warp_does_not_reach():
    assert BarkOffset(-2, band=TELEPHONE).inverse(np.array([3900.0])) == 4000
    assert Eide(0.8, band=TELEPHONE).inverse(np.array([3900.0])) == 4000
    assert BarkOffset(2, band=TELEPHONE).inverse(np.array([50.0])) == 0


@pytest.mark.parametrize("alpha", [0, -1, 100, float("nan")])
def test_a_warp_that_folds_the_axis_is_invalid(alpha):
    assert not Linear(alpha, band=TELEPHONE).is_valid()


@pytest.mark.parametrize(("nyquist_hz", "limit"), [(4000, 0.513), (8000, 0.717)])
def test_eides_warp_folds_below_a_limit_that_rises_with_the_band(nyquist_hz, limit):
    for k, increases in [(limit - 0.002, False), (limit + 0.002, True)]:
        warp = Eide(k, band=Band(0, nyquist_hz, nyquist_hz))
        assert warp.is_valid() == np.all(np.diff(warp(np.arange(nyquist_hz + 1.0))) > 0) == increases


@pytest.mark.parametrize("nyquist_hz", [2000, 4000, 8000, 22050])
@pytest.mark.parametrize("k", [0.64, 0.9, 1, 1.44])
def test_eides_warp_with_a_knee_keeps_the_band_and_the_law_below_it(k, nyquist_hz):
    warp, hz = Eide(k, knee_hz=3500, band=Band(0, nyquist_hz, nyquist_hz)), np.linspace(0, nyquist_hz, 500)
    assert warp.is_valid()
    assert np.all(np.diff(warp(hz)) > 0)
    assert warp(hz)[-1] == pytest.approx(nyquist_hz)
    np.testing.assert_allclose(warp.inverse(warp(hz)), hz, atol=1e-6)
    assert warp(np.array([1000.0])) == pytest.approx(1000 * k ** (3 / 8))


@pytest.mark.parametrize(
    ("family", "values"),
    [(Bilinear, [1]), (Bilinear, [-1.2]), (Bilinear, [np.nan]), (Eide, [-1]), (Eide, [np.nan])]
    + [(BandPass, values) for values in [(1, 1), (-1.1, 1), (0, 0), (0, -1), (np.nan, 1), (0, np.inf)]],
)
def test_parameters_outside_a_transforms_range_are_invalid(family, values):
    assert not family(*values, band=TELEPHONE).is_valid()


@pytest.mark.parametrize("family", [Eide, Bilinear, BandPass])
def test_dognins_families_have_41_points_for_each_parameter(family):
    assert {round((high - low) / step) + 1 for low, high, step in family.default_grid().values()} == {41}


@given(warps([BandPass]))
def test_the_band_pass_warp_keeps_the_ends_and_moves_the_cutoffs_as_equation_5_says(warp):
    radians_per_hz = np.pi / warp.band.nyquist_hz
    zero, low, high, top = warp(np.array([0, 0.25, 0.75, 1]) * warp.band.nyquist_hz) * radians_per_hz
    assert (zero, top) == pytest.approx((0, np.pi))
    assert np.cos((high + low) / 2) / np.cos((high - low) / 2) == pytest.approx(warp.alpha, abs=1e-9)
    assert np.tan(np.pi / 4) / np.tan((high - low) / 2) == pytest.approx(warp.k)


@given(warps([BandPass]))
def test_the_band_pass_warps_inverse_is_equation_13(warp):
    new, gamma = np.linspace(0, np.pi, 50), (warp.k - 1) / (warp.k + 1)
    old = new - np.angle(1 - warp.alpha * (1 + gamma) * np.exp(1j * new) + gamma * np.exp(2j * new))
    hz_per_radian = warp.band.nyquist_hz / np.pi
    np.testing.assert_allclose(warp.inverse(new * hz_per_radian), old * hz_per_radian, atol=1e-6)

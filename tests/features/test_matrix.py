import numpy as np
import pytest
import scipy.fft
import scipy.signal

from asrnorm.features.frontend import FrontEnd
from asrnorm.features.matrix import KNEE, cepstral_matrix, integrated_matrix, linear_matrix, on_series, piecewise_matrix
from asrnorm.features.settings import FeatureSettings
from asrnorm.warps import Band, BandPass, Bilinear, Eide, Knee, Linear, MelShift

ANGLES = Band(0, np.pi, np.pi)


@pytest.mark.parametrize(
    ("alpha", "entries", "log_determinant"),
    [
        (0.8, [1.031299, -0.413624, 0.197006], -4.708),
        (0.9, [1.030763, -0.228534, 0.086884], -1.207),
        (1.1, [0.950067, 0.232104, -0.061389], -1.089),
        (1.2, [0.896157, 0.420644, -0.106882], -3.454),
    ],
)
def test_known_values(alpha, entries, log_determinant):
    matrix = piecewise_matrix(alpha, 13)
    np.testing.assert_allclose(matrix[[1, 1, 2], [1, 2, 1]], entries, atol=1e-6)
    assert np.linalg.slogdet(matrix[1:, 1:])[1] == pytest.approx(log_determinant, abs=1e-3)


@pytest.mark.parametrize("analytic", [linear_matrix, piecewise_matrix])
def test_without_a_warp_only_the_papers_c0_changes(analytic):
    np.testing.assert_allclose(analytic(1.0, 5), np.diag([2, 1, 1, 1, 1]), atol=1e-12)


@pytest.mark.parametrize("alpha", [0.8, 1.0, 1.2])
@pytest.mark.parametrize("size", [2, 13, 40])
def test_the_analytic_matrices_equal_the_integral(alpha, size):
    for analytic, inverse in [
        (linear_matrix, lambda angles: angles / alpha),
        (piecewise_matrix, Knee(alpha, knee=KNEE, band=ANGLES).inverse),
    ]:
        np.testing.assert_allclose(integrated_matrix(inverse, size, points=2**15), analytic(alpha, size), atol=1e-7)
        np.testing.assert_allclose(integrated_matrix(inverse, size), analytic(alpha, size), atol=1e-3)


def test_the_bilinear_matrix_moves_a_pole_as_the_all_pass_does():
    # A real pole at p has the cepstrum pⁿ/n. Warping moves it to (p + a)/(1 + ap), and adds a zero at a.
    pole, a, n = 0.5, 0.2, np.arange(1, 60)
    matrix = integrated_matrix(Bilinear(a, band=ANGLES).inverse, 60)
    expected = (((pole + a) / (1 + a * pole)) ** n - a**n) / n
    np.testing.assert_allclose(matrix[1:, 1:] @ (pole**n / n), expected, atol=1e-9)


@pytest.mark.parametrize("alpha", [0.8, 1.2])
def test_512_coefficients_reproduce_direct_warping(alpha):
    def log_spectrum(angles):  # three formants, and the ripple of a pitch
        peaks = sum(-np.log(np.abs(1 - 0.95 * np.exp(1j * (angles - s * c)))) for c in (0.3, 0.9, 1.5) for s in (1, -1))
        return peaks + 0.5 * np.cos(90 * angles)

    angles = (np.arange(512) + 0.5) * np.pi / 512
    series = scipy.fft.dct(log_spectrum(angles)) / 512 / np.r_[2, np.ones(511)]
    warped = np.cos(np.outer(angles, np.arange(512))) @ on_series(piecewise_matrix(alpha, 512)) @ series
    error = np.abs(warped - log_spectrum(Knee(alpha, knee=KNEE, band=ANGLES).inverse(angles)))
    assert np.median(error) < 1e-3
    assert error.max() < 0.05  # at the knee


def vowels(rate):
    """Noise through forty sets of broad resonances."""
    rng = np.random.default_rng(0)
    pieces = []
    for _ in range(40):
        hz = rng.uniform([300, 1000, 2300], [900, 2200, 3300])
        poles = np.exp((-np.pi * 250 + 2j * np.pi * hz) / rate)
        pieces.append(scipy.signal.lfilter([1], np.poly([*poles, *poles.conj()]).real, rng.normal(size=rate // 10)))
    return np.concatenate([1000 * piece / piece.std() for piece in pieces]).astype(np.float32)


@pytest.mark.parametrize("rate", [8000, 16000])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"lifter": 0, "low_hz": 200, "high_hz": 3600},
        {"bank": "bark"},
        {"kind": "plp"},
        {"kind": "plp", "bank": "mel"},
    ],
    ids=str,
)
def test_the_front_ends_matrix_does_most_of_what_the_warped_bank_does(rate, options):
    front_end = FrontEnd(FeatureSettings(deltas=0, **options), sample_rate=rate)
    band, speech = front_end.band, [front_end.spectra(vowels(rate))]
    warps = [Linear(0.85, band=band), Linear(1.15, band=band), MelShift(-100, band=band), Eide(0.9, band=band)]
    warps += [Bilinear(0.1, band=band), BandPass(0.2, 1.1, band=band)]
    (plain,) = front_end.plain(speech)
    (versions,) = front_end.features(speech, warps)
    for warp, warped in zip(warps, versions, strict=True):
        left, change = (plain @ cepstral_matrix(front_end, warp).T - warped) ** 2, (plain - warped) ** 2
        assert left.sum() < 0.25 * change.sum()
        if warp(np.array(band.high_hz)) == pytest.approx(band.high_hz):  # else it needs what lies outside the bank
            assert left[:, 0].sum() < 0.2 * change[:, 0].sum()


@pytest.mark.parametrize("options", [{}, {"kind": "plp"}, {"lifter": 2}, {"cepstra": 20}], ids=str)
def test_no_warp_is_the_identity_matrix(options):
    front_end = FrontEnd(FeatureSettings(**options), sample_rate=8000)
    matrix = cepstral_matrix(front_end, front_end.identity)
    np.testing.assert_allclose(matrix, np.eye(front_end.settings.cepstra + 1), atol=1e-6)


def test_log_energy_is_neither_changed_nor_used():
    front_end = FrontEnd(FeatureSettings(energy="log"), sample_rate=8000)
    matrix = cepstral_matrix(front_end, Linear(0.8, band=front_end.band))
    np.testing.assert_allclose([matrix[0], matrix[:, 0]], np.eye(13)[[0, 0]], atol=1e-7)

import numpy as np
import pytest
from scipy.linalg import solve_toeplitz

from asrnorm.errors import InputError
from asrnorm.features.banks import bark_bank, bark_corners_hz, mel_bank
from asrnorm.features.frontend import FrontEnd
from asrnorm.features.plp import Plp, equal_loudness
from asrnorm.features.settings import FeatureSettings
from asrnorm.features.spectra import Spectra
from asrnorm.warps import Band, BarkOffset, BarkShift, Linear
from asrnorm.warps.scales import hz_to_bark

KINDS = [{"kind": "mfcc"}, {"kind": "plp", "bank": "bark"}, {"kind": "plp", "bank": "mel"}]
BAND = Band(0, 8000, 8000)


def front_end(rate=16000, **settings):
    return FrontEnd(FeatureSettings(**settings), sample_rate=rate)


def noise(front, *gains):
    rng = np.random.default_rng(0)
    return [front.spectra(gain * rng.normal(size=8000)) for gain in gains]


@pytest.mark.parametrize("settings", KINDS)
@pytest.mark.parametrize("rate", [8000, 11025, 44100])
@pytest.mark.parametrize("samples", [0, 10, 5000])
def test_digital_silence_gives_finite_features(settings, rate, samples):
    front = front_end(rate, **settings)
    warps = [front.identity, BarkOffset(-2.5, band=front.band), Linear(1.44, band=front.band)]
    (features,) = front.features([front.spectra(np.zeros(samples))], warps)
    assert features.shape[::2] == (3, 39)
    assert (features.shape[1] > 0) == (samples == 5000)
    assert np.isfinite(features).all()


def test_bark_filters_are_hermanskys():
    offset = hz_to_bark(np.linspace(0, 8000, 257)) - hz_to_bark(bark_corners_hz(BAND, 19)[1:-1, None])
    expected = 10 ** np.minimum(0, np.minimum(offset + 0.5, -2.5 * (offset - 0.5)))
    expected[(offset < -2.5) | (offset > 1.3)] = 0
    np.testing.assert_allclose(bark_bank(Linear(band=BAND), filters=19, bins=257), expected, atol=1e-9)


def test_a_bark_shift_of_one_filter_moves_the_bank_by_one_filter():
    step = float(hz_to_bark(8000)) / 20
    plain = bark_bank(BarkShift(band=BAND), filters=19, bins=257)
    shifted = bark_bank(BarkShift(-step, band=BAND), filters=19, bins=257)
    np.testing.assert_allclose(shifted[4:15], plain[5:16], atol=1e-9)


@pytest.mark.parametrize("bank", [mel_bank, bark_bank])
@pytest.mark.parametrize("alpha", [-2.52, 2.52])
def test_no_filter_is_empty_where_the_warp_leaves_the_band(bank, alpha):
    assert bank(BarkOffset(alpha, band=BAND), filters=23, bins=257).sum(axis=1).min() > 0.5


def test_plp_is_the_cepstrum_of_the_all_pole_fit():
    centres = bark_corners_hz(BAND, 19)[1:-1]
    energies = np.random.default_rng(0).lognormal(10, 2, (1, 19)).astype(np.float32)
    lags = np.fft.irfft(np.pad(np.cbrt(energies[0] * equal_loudness(centres)), 1, "edge"))[:9]
    predictor = solve_toeplitz(lags[:-1], lags[1:])
    spectrum = (lags[0] - predictor @ lags[1:]) / np.abs(np.fft.rfft([1, *-predictor], 4096)) ** 2
    expected = np.fft.irfft(np.log(spectrum))[:13]
    np.testing.assert_allclose(Plp(centres, 1 / 3, 8, 12)(energies)[0], expected, atol=1e-4)


@pytest.mark.parametrize("settings", KINDS)
def test_no_warp_changes_a_flat_spectrum(settings):
    front = front_end(cmn="off", energy="c0", **settings)
    flat = Spectra(np.full((3, 257), 100, np.float32), np.zeros(3, np.float32))
    (features,) = front.features([flat], [front.identity, Linear(0.7, band=front.band)])
    np.testing.assert_allclose(features[0], features[1], atol=1e-3)


def test_mean_normalization():
    def means(cmn):
        front = front_end(cmn=cmn, energy="log", cmn_frames="all")
        return np.array([f[:, :13].mean(axis=0) for f in front.plain(noise(front, 0.01, 0.1))])

    raw = means("off")
    assert raw[1, 0] - raw[0, 0] == pytest.approx(np.log(100), abs=0.1)
    np.testing.assert_allclose(means("utterance"), 0, atol=1e-4)
    np.testing.assert_allclose(means("speaker"), raw - raw.mean(axis=0), atol=1e-4)


def test_the_mean_of_speech_frames_does_not_depend_on_the_silence_around_them():
    front, rng = front_end(), np.random.default_rng(0)
    speech, quiet = 0.1 * rng.normal(size=16000), 1e-4 * rng.normal(size=48000)
    short, long = (front.plain([front.spectra(np.r_[speech, quiet[:length]])])[0] for length in (4000, 48000))
    np.testing.assert_allclose(short[:90], long[:90], atol=1e-3)


@pytest.mark.parametrize(("rate", "mel", "bark"), [(8000, 23, 15), (16000, 31, 19)])
def test_the_number_of_filters_follows_the_band(rate, mel, bark):
    assert (front_end(rate).filters, front_end(rate, kind="plp").filters) == (mel, bark)


def test_many_warps_at_once_equal_one_at_a_time():
    front = front_end()
    speech, warps = noise(front, 0.01, 0.1), [Linear(alpha, band=front.band) for alpha in (0.8, 1.1)]
    together = list(front.features(speech, warps))
    for index, warp in enumerate(warps):
        (alone,) = front.features(speech, [warp], only=[index])
        np.testing.assert_allclose(alone[0], together[index][index], atol=1e-3)


@pytest.mark.parametrize(
    ("settings", "key"),
    [({"high_hz": 9000}, "high_hz"), ({"low_hz": 7900}, "low_hz"), ({"cepstra": 31}, "cepstra")],
)
def test_impossible_settings_are_named(settings, key):
    with pytest.raises(InputError, match=f"features.{key}"):
        front_end(**settings)

import numpy as np
import parselmouth
import pytest
import soundfile
from scipy.signal import find_peaks, lfilter, welch

from asrnorm import make_warp
from asrnorm.export.audio import warped_audio, write_wav

RATE = 16000
TIMES_S = np.arange(RATE // 2) / RATE
WARPS = {
    "Linear": {"alpha": 0.8},
    "Knee": {"alpha": 1.2},
    "MelShift": {"alpha": -150},
    "BarkShift": {"alpha": 1},
    "BarkOffset": {"alpha": -1},
    "Biparametric": {"alpha": 0.9, "tilt": -0.06},
    "Landmarks": {"k1": 1.1, "k3": 0.9},
    "Eide": {"k": 0.84},
    "Bilinear": {"a": 0.12},
    "BandPass": {"alpha": 0.2, "k": 1.2},
}


def warped(samples, warp):
    return warped_audio(samples, lambda time_s: warp, sample_rate=RATE)


def peaks_hz(samples):
    power = np.abs(np.fft.rfft(samples * np.hanning(len(samples)), RATE)) ** 2
    return find_peaks(power, height=power.max() / 100)[0]


@pytest.mark.parametrize("family", WARPS)
def test_tones_move_where_the_warp_says(family):
    tones_hz, warp = np.array([433.0, 1510.0, 3217.0, 5555.0]), make_warp(family, sample_rate=RATE, **WARPS[family])
    samples = warped(0.1 * np.sin(2 * np.pi * np.outer(TIMES_S, tones_hz)).sum(axis=1), warp)
    assert len(samples) == len(TIMES_S)
    np.testing.assert_allclose(peaks_hz(samples), warp(tones_hz), atol=1.5)


@pytest.mark.parametrize("family", ["Linear", "MelShift", "Bilinear"])
def test_praat_finds_the_formants_where_the_warp_says(family):
    formants_hz, warp = np.array([700.0, 1800, 2900, 4100, 5300]), make_warp(family, sample_rate=RATE, **WARPS[family])
    poles = np.exp(np.pi * (-90 + 2j * formants_hz) / RATE)
    vowel = lfilter([1], np.poly([*poles, *poles.conj(), 0.9]).real, 1.0 * (np.arange(len(TIMES_S)) % 128 == 0))
    sound = parselmouth.Sound(warped(vowel / np.abs(vowel).max(), warp), RATE)
    track = sound.to_formant_burg(maximum_formant=float(warp(np.array(5800.0))))
    found_hz = [np.median([track.get_value_at_time(n, t) for t in np.arange(0.1, 0.4, 0.02)]) for n in (1, 2, 3)]
    np.testing.assert_allclose(found_hz, warp(formants_hz[:3]), atol=125 / 3)  # of the spacing of the harmonics


@pytest.mark.parametrize("length", [1, 200, 4001])
def test_the_identity_changes_nothing(length):
    samples = np.random.default_rng(0).uniform(-1, 1, length) * (np.arange(length) < 2000)
    np.testing.assert_allclose(warped(samples, make_warp(sample_rate=RATE)), samples, atol=1e-5)


def test_a_flat_spectrum_stays_flat():
    noise = np.random.default_rng(0).normal(0, 0.1, 2 * RATE)
    _, power = welch(warped(noise, make_warp("Bilinear", sample_rate=RATE, a=0.15)), nperseg=32)
    assert np.ptp(10 * np.log10(power[2:-2])) < 2


def test_each_moment_gets_its_own_warp():
    early, late = (make_warp(sample_rate=RATE, alpha=alpha) for alpha in (0.8, 1.2))
    tone = np.sin(2 * np.pi * 1000 * TIMES_S)
    samples = warped_audio(tone, lambda time_s: early if time_s < 0.25 else late, sample_rate=RATE)
    assert (peaks_hz(samples[:3700]).tolist(), peaks_hz(samples[4300:]).tolist()) == ([800], [1200])


def test_loud_audio_is_turned_down_and_not_clipped(tmp_path):
    write_wav(tmp_path / "loud.wav", np.array([2.0, -1.0, 0.5]), sample_rate=RATE)
    np.testing.assert_allclose(soundfile.read(tmp_path / "loud.wav")[0], [1, -0.5, 0.25], atol=1e-4)

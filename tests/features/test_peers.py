"""The front ends against kaldi-native-fbank and HTK."""

import kaldi_native_fbank as knf
import numpy as np
import pytest
import soundfile

from asrnorm.features.banks import mel_bank
from asrnorm.features.frontend import FrontEnd
from asrnorm.features.settings import FeatureSettings
from asrnorm.warps import Band, Linear


def features(samples, rate, **settings):
    front_end = FrontEnd(FeatureSettings(cmn="off", filters=23, **settings), sample_rate=rate)
    return front_end.plain([front_end.spectra(samples)])[0]


@pytest.mark.parametrize("rate", [8000, 16000, 22050])
@pytest.mark.parametrize("energy", ["log", "c0"])
def test_mfcc_equals_kaldis(rate, energy):
    noise = np.random.default_rng(0).normal(size=3 * rate)
    samples = (0.02 * np.convolve(noise, [1, 0.9, 0.3]) + 0.01).astype(np.float32)
    options = knf.MfccOptions()
    options.frame_opts.samp_freq = rate
    options.frame_opts.dither = 0
    options.frame_opts.window_type = "hamming"
    options.mel_opts.num_bins = 23
    options.use_energy = energy == "log"
    peer = knf.OnlineMfcc(options)
    peer.accept_waveform(rate, samples * 32768)
    peer.input_finished()
    expected = [peer.get_frame(t) for t in range(peer.num_frames_ready)]
    np.testing.assert_allclose(features(samples, rate, energy=energy, deltas=0), expected, atol=3e-3)


@pytest.mark.parametrize("rate", [8000, 16000])
@pytest.mark.parametrize("alpha", [0.7, 0.88, 1.0, 1.12, 1.44])
def test_the_warped_bank_equals_kaldis(rate, alpha):
    frames, bank = knf.FrameExtractionOptions(), knf.MelBanksOptions()
    frames.samp_freq, bank.num_bins = rate, 23
    peer = knf.MelBanks(bank, frames, alpha)
    bins = rate * 16 // 1000 + 1
    expected = np.array([peer.compute(unit) for unit in np.eye(bins, dtype=np.float32)]).T
    ours = mel_bank(Linear(alpha, band=Band(20, rate / 2, rate / 2)), filters=23, bins=bins)
    np.testing.assert_allclose(ours, expected, atol=2e-4)


@pytest.mark.parametrize(("kind", "name", "c0_scale"), [("mfcc", "fea", np.sqrt(2)), ("plp", "plp", 1)])
def test_features_equal_htks(test_data, kind, name, c0_scale):
    folder = test_data / "formats" / "htk"
    expected = np.fromfile(folder / f"test.wav.{name}_htk.1", ">f4", offset=12).reshape(-1, 3, 13)
    samples, rate = soundfile.read(folder / "test.wav", dtype="float32")
    as_htk = {"energy": "c0", "preemphasis": 0, "remove_dc": False, "low_hz": 0, "compression": 0.33}
    ours = features(samples, rate, kind=kind, bank="mel", **as_htk).reshape(-1, 3, 13)
    ours[:, :, 0] *= c0_scale
    np.testing.assert_allclose(np.roll(ours, -1, axis=2), expected, atol=2e-3)

"""What a process remembers of its audio changes no feature."""

from dataclasses import replace

import numpy as np
import pytest
import soundfile

from asrnorm.asr import remembered
from asrnorm.asr.extractor import FeatureExtractor
from asrnorm.asr.transform import FeatureTransform
from asrnorm.corpus.audio.memo import Memo
from asrnorm.corpus.data import Utterance
from asrnorm.features.frontend import FrontEnd
from asrnorm.features.settings import FeatureSettings
from asrnorm.warps import Linear


def record(path, seed):
    soundfile.write(path, np.random.default_rng(seed).normal(0, 0.1, 8000), 16000)
    return Utterance(id="one", speaker="one", path=path)


def assert_as_if_new(extractor, utterance, alpha=0.9):
    front_end = extractor.front_end
    warp, spectra = Linear(alpha=alpha, band=front_end.band), front_end.spectra(extractor.samples(utterance))
    found = extractor.read([utterance]).transformed({0: FeatureTransform((warp,))})[0]
    np.testing.assert_array_equal(found, next(front_end.features([spectra], [warp]))[0])


@pytest.mark.parametrize("room", [0, 1 << 24])
def test_other_settings_warps_rates_and_audio_get_their_own_features(tmp_path, monkeypatch, room):
    for name in ("_POWER", "_FEATURES"):
        monkeypatch.setattr(remembered, name, Memo(room, weigh=remembered._bytes))
    utterance = record(tmp_path / "one.wav", seed=0)
    for rate in (16000, 8000):
        for changes in ({}, {"cepstra": 8}, {"high_hz": 3000}, {"preemphasis": 0.5}, {"kind": "plp"}, {}):
            extractor = FeatureExtractor(FrontEnd(FeatureSettings(**changes), sample_rate=rate), "first")
            assert_as_if_new(extractor, utterance)
            assert_as_if_new(extractor, utterance, alpha=1.1)
    assert_as_if_new(replace(extractor, audio_key="second"), record(tmp_path / "one.wav", seed=1))


def test_known_features_need_no_audio(tmp_path):
    utterance = record(tmp_path / "one.wav", seed=0)
    extractor = FeatureExtractor(FrontEnd(FeatureSettings(), sample_rate=16000), "key")
    (first,) = extractor.read([utterance]).unwarped
    utterance.path.unlink()
    np.testing.assert_array_equal(extractor.read([utterance]).unwarped[0], first)

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import find_peaks

from asrnorm.corpus.synthetic.tracks import Tracks
from asrnorm.corpus.synthetic.tract import resonate
from asrnorm.corpus.synthetic.voice import draw_voice

GROUPS = ["men", "women", "children"]
FRAMES = 30


def response_db(voice, formants_hz, nasality=0.0):
    """The spectrum of a still tract's impulse response, a bin for each Hz."""
    unused = np.zeros(FRAMES)
    tracks = Tracks(
        formants_hz=np.tile(formants_hz, (FRAMES, 1)),
        nasality=np.full(FRAMES, nasality),
        f0_hz=unused,
        voicing=unused,
        aspiration=unused,
    )
    impulse = np.zeros((FRAMES, 64), np.float32)
    impulse[0, 0] = 1
    return 20 * np.log10(np.abs(np.fft.rfft(resonate(voice, tracks, impulse).ravel(), 16000)))


def uncoupled_voice(scale):
    return replace(draw_voice("men", np.random.default_rng(0), scale=scale), coupling_hz=0.0)


def f2_peak(voice, f2_hz):
    spectrum_db = response_db(voice, (550 * voice.scale, f2_hz, voice.f3_hz))
    low = round(voice.sg2_hz) - 400
    peak_hz = low + np.argmax(spectrum_db[low : low + 800])
    return peak_hz, spectrum_db[peak_hz]


@pytest.mark.parametrize("scale", [0.9, 1.0, 1.35])
def test_tract_at_rest_resonates_as_a_uniform_tube(scale):
    voice = uncoupled_voice(scale)
    tube_hz = 35000 / (4 * voice.tract_length_cm) * np.array([1, 3, 5, 7, 9])
    spectrum_db = response_db(voice, tube_hz[:3])
    peaks_hz, _ = find_peaks(spectrum_db)
    np.testing.assert_allclose(peaks_hz[:5], tube_hz, rtol=0.01)
    # A tube's gain is 1 / |cos|, which is 1 at 0 Hz and half way between resonances.
    np.testing.assert_allclose(spectrum_db[(tube_hz - tube_hz[0]).astype(int)], 0, atol=1.5)


@pytest.mark.parametrize(
    ("formants_hz", "nasality"), [((730, 1150, 2520), 0), ((300, 2250, 2950), 0), ((270, 1550, 2600), 1)]
)
def test_shorter_tract_only_stretches_the_spectrum(formants_hz, nasality):
    man_db = response_db(uncoupled_voice(1.0), formants_hz, nasality)
    child_db = response_db(uncoupled_voice(1.25), 1.25 * np.array(formants_hz), nasality)
    assert np.abs(child_db[:6000:5] - man_db[:4800:4]).mean() < 0.5


@pytest.mark.parametrize("group", GROUPS)
@pytest.mark.parametrize("seed", range(4))
def test_f2_jumps_and_dips_at_sg2_as_wang_reports(group, seed):
    voice = draw_voice(group, np.random.default_rng(seed))
    sweep_hz = voice.sg2_hz + np.arange(-250, 251, 10)
    peak_hz, peak_db = np.transpose([f2_peak(voice, hz) for hz in sweep_hz])
    _, plain_db = np.transpose([f2_peak(replace(voice, coupling_hz=0.0), hz) for hz in sweep_hz])

    jump = np.argmax(np.diff(peak_hz))
    assert 50 < peak_hz[jump + 1] - peak_hz[jump] < 300
    assert peak_hz[jump] < voice.sg2_hz < peak_hz[jump + 1]
    assert 5 < np.max(plain_db - peak_db) < 12
    assert abs(sweep_hz[np.argmax(plain_db - peak_db)] - voice.sg2_hz) < 40


@pytest.mark.parametrize("number", range(3))
def test_each_subglottal_resonance_notches_a_formant_that_sits_on_it(number):
    voice = draw_voice("women", np.random.default_rng(0))
    subglottal_hz = round((voice.sg1_hz, voice.sg2_hz, voice.sg3_hz)[number])
    formants_hz = [350, 1200, 3100]
    formants_hz[number] = subglottal_hz
    change_db = response_db(voice, formants_hz) - response_db(replace(voice, coupling_hz=0.0), formants_hz)
    assert abs(np.argmin(change_db) - subglottal_hz) < 10
    assert change_db.min() < -1.5

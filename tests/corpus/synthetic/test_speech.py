from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import welch

from asrnorm.corpus.synthetic.gestures import plan_gestures
from asrnorm.corpus.synthetic.phones import LEXICON, PHONES
from asrnorm.corpus.synthetic.speech import sing, speak
from asrnorm.corpus.synthetic.voice import draw_voice
from asrnorm.errors import InputError

GROUPS = ["men", "women", "children"]
DIGITS = list(LEXICON)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def praat_sound():
    parselmouth = pytest.importorskip("parselmouth", reason="praat-parselmouth is not installed")
    return lambda samples: parselmouth.Sound(samples.astype(float), 16000)


def praat_formants_hz(sound, voice, times_s):
    formants = sound.to_formant_burg(maximum_formant=5000 * voice.scale)
    return np.array([[formants.get_value_at_time(n, time_s) for n in (1, 2, 3)] for time_s in times_s])


@pytest.mark.parametrize("group", GROUPS)
def test_praat_hears_the_voices_pitch_and_f3(group, rng, praat_sound):
    voice = replace(draw_voice(group, rng), snr_db=50)
    sound = praat_sound(speak(voice, DIGITS * 2, rng))
    pitch = sound.to_pitch()
    f0_hz = pitch.selected_array["frequency"]
    f3_hz = praat_formants_hz(sound, voice, pitch.xs()[f0_hz > 0])[:, 2]
    assert np.median(f0_hz[f0_hz > 0]) == pytest.approx(voice.f0_hz, rel=0.03)
    assert np.nanmedian(f3_hz) == pytest.approx(voice.f3_hz, rel=0.04)


@pytest.mark.parametrize("group", GROUPS)
def test_praat_follows_a_sung_diphthong(group, rng, praat_sound):
    voice = replace(draw_voice(group, rng), snr_db=50)
    start_hz, end_hz = voice.scale * np.array([(750, 1100, 2500), (400, 2100, 2750)])
    sound = praat_sound(sing(voice, [start_hz, end_hz], rng, duration_s=1.0))
    times_s = np.linspace(0.1, 0.9, 41)
    errors = praat_formants_hz(sound, voice, times_s) / (start_hz + np.outer(times_s, end_hz - start_hz)) - 1
    assert np.all(np.abs(errors).mean(axis=0) < (0.06, 0.03, 0.02))
    assert np.median(sound.to_pitch().selected_array["frequency"]) == pytest.approx(voice.f0_hz, rel=0.005)


def test_praat_measures_the_voices_jitter(rng, praat_sound):
    call = pytest.importorskip("parselmouth").praat.call
    voice = replace(draw_voice("men", rng), jitter=0.015, snr_db=50)
    sound = praat_sound(sing(voice, [(650, 1100, 2500)], rng, duration_s=3.0))
    pulses = call(sound, "To PointProcess (periodic, cc)", 75, 400)
    spread_s = call(pulses, "Get stdev period", 0, 0, 0.0001, 0.02, 1.3)
    assert spread_s * voice.f0_hz == pytest.approx(voice.jitter, rel=0.25)


def log_spectrum(scale, words, reference_hz):
    rng = np.random.default_rng(0)
    voice = replace(draw_voice("men", rng, scale=scale), snr_db=60)
    hz, power = welch(speak(voice, words, rng), 16000, nperseg=128, nfft=1024)
    return np.interp(reference_hz, hz, np.log(power))


@pytest.mark.parametrize(
    ("words", "band_hz"),
    [(["one", "nine"] * 3, (2000, 5500)), (["six"] * 6, (3500, 5800))],
    ids=["F3-F6", "s"],
)
@pytest.mark.parametrize("scale", [0.9, 1.15, 1.3])
def test_higher_formants_and_frication_follow_the_scale(scale, words, band_hz):
    hz = np.linspace(*band_hz, 200)
    candidates = np.arange(0.8, 1.36, 0.005)
    man = log_spectrum(1.0, words, hz)
    spectra = log_spectrum(scale, words, np.outer(candidates, hz))
    best = candidates[np.argmin(np.var(spectra - man, axis=1))]
    assert best == pytest.approx(scale, abs=0.02)


def test_silence_at_both_ends_holds_the_noise_floor(rng):
    voice = replace(draw_voice("men", rng), snr_db=25)
    samples = speak(voice, ["nine"], rng)
    frames = samples[: len(samples) // 1280 * 1280].reshape(-1, 1280)
    for edge in (samples[:1280], samples[-1280:]):
        assert 20 * np.log10(frames.std(axis=1).max() / edge.std()) == pytest.approx(25, abs=4)


@pytest.mark.parametrize("word", ["zero", "seven"])
def test_every_pronunciation_is_spoken(word, rng, monkeypatch):
    looked_up = []

    class Watched(dict):
        def __getitem__(self, phone):
            looked_up.append(phone)
            return PHONES[phone]

    monkeypatch.setattr("asrnorm.corpus.synthetic.gestures.PHONES", Watched(PHONES))
    voice, spoken = draw_voice("men", rng), set()
    for _ in range(20):
        looked_up.clear()
        plan_gestures(voice, [word], rng)
        spoken.add(tuple(looked_up))
    assert len(spoken) == 2
    assert spoken == set(LEXICON[word])


@pytest.mark.parametrize("words", [[], ["one", "ten"], "one"])
def test_only_digits_can_be_said(words, rng):
    with pytest.raises(InputError, match="zero, one, two"):
        speak(draw_voice("men", rng), words, rng)

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter

from asrnorm.corpus.synthetic.gestures import plan_gestures
from asrnorm.corpus.synthetic.phones import LEXICON
from asrnorm.corpus.synthetic.source import glottal_source
from asrnorm.corpus.synthetic.speech import speak
from asrnorm.corpus.synthetic.tracks import articulate
from asrnorm.corpus.synthetic.tract import resonate
from asrnorm.corpus.synthetic.voice import POPULATIONS, draw_voice
from asrnorm.voice.measures import measure_voice
from asrnorm.voice.settings import VoiceSettings
from asrnorm.voice.tracks import track_voice

TIME_S = np.arange(32000) / 16000
NOISE = np.random.default_rng(0).normal(0, 0.1, len(TIME_S))


def measure(samples, **settings):
    return measure_voice([track_voice(samples, 16000)], VoiceSettings(**settings))


@pytest.mark.parametrize(("group", "scale"), [("men", 1.0), ("women", 1.12), ("children", 1.3)])
def test_digits_give_the_voices_pitch_f3_and_age_class(group, scale, rng):
    voice = draw_voice(group, rng, scale=scale)
    found = measure(speak(voice, list(LEXICON), rng))
    assert found.f0_hz == pytest.approx(voice.f0_hz, rel=0.06)
    assert found.f3_hz == pytest.approx(voice.f3_hz, rel=0.04)
    assert found.child == (group == "children")


def test_the_age_class_picks_arsikeres_estimator_and_leaves_wangs_alone(diphthong, rng):
    pieces = [diphthong(draw_voice("women", rng))]
    adult, child = (measure_voice(pieces, VoiceSettings(age_class=name)) for name in ("adult", "child"))
    assert (adult.child, adult.sg2_rule) == (False, "regression")
    assert adult.sg1_hz < adult.sg2_hz < adult.sg3_hz
    assert (child.child, child.sg3_hz) == (True, None)
    assert (child.sg2_hz, child.sg2_rule) == (child.detected_sg2_hz, child.detected_rule)
    assert (child.sg2_hz, child.sg2_rule) == (adult.detected_sg2_hz, adult.detected_rule)
    assert child.sg1_hz / child.sg2_hz == pytest.approx(601 / 1419)


def test_mistracked_frames_and_silent_pieces_change_little(vowel):
    good = track_voice(vowel("men")[2], 16000)
    stray = replace(good, formants_hz=1.4 * good.formants_hz).between(0.1, 0.17)
    pieces = [good, stray, track_voice(np.zeros(800), 16000)]
    clean, mixed = (measure_voice(each, VoiceSettings()) for each in ([good], pieces))
    assert mixed.f3_hz == pytest.approx(clean.f3_hz, rel=0.005)


@pytest.mark.parametrize("factor", [0.4, 2.5])
def test_formants_of_no_human_give_no_estimate(factor, vowel):
    tracks = track_voice(vowel("men")[2], 16000)
    assert measure_voice([replace(tracks, formants_hz=factor * tracks.formants_hz)], VoiceSettings()) is None


NO_VOICES = {
    "nothing": np.zeros(0),
    "one sample": np.ones(1),
    "silence": np.zeros(16000),
    "offset": np.full(16000, 0.3),
    "white noise": NOISE,
    "rumble": lfilter([0.05], [1, -0.995], NOISE),
    "clicks": 1.0 * (NOISE > 0.3),
    "beep": np.sin(2 * np.pi * 440 * TIME_S),
    "hum": sum(np.sin(2 * np.pi * 50 * n * TIME_S) / n for n in (2, 4, 6)) / 2 + NOISE / 2,
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("sound", NO_VOICES)
def test_what_is_no_voice_gives_no_estimate(sound):
    assert measure(NO_VOICES[sound]) is None


def test_no_pieces_give_no_estimate():
    assert measure_voice([], VoiceSettings()) is None


@pytest.mark.parametrize("group", POPULATIONS)
def test_a_whisper_gives_no_estimate(group, rng):
    voice = draw_voice(group, rng)
    spoken = articulate(voice, plan_gestures(voice, list(LEXICON), rng), rng)
    whispered = replace(spoken, voicing=0 * spoken.voicing, aspiration=spoken.voicing)
    samples = resonate(voice, whispered, glottal_source(voice, whispered, rng)).ravel()
    assert measure(samples / np.abs(samples).max()) is None


@pytest.mark.parametrize("group", POPULATIONS)
def test_50_ms_of_a_vowel_give_no_estimate_and_100_ms_do(group, vowel):
    samples = vowel(group)[2][1600:]
    assert measure(samples[:800]) is None
    assert measure(samples[:1600]) is not None

import numpy as np
import pytest
import soundfile
from scipy.signal import resample_poly

from asrnorm.errors import InputError
from asrnorm.voice import tracks as module
from asrnorm.voice.tracks import track_voice


@pytest.mark.parametrize("rate", [8000, 11025, 16000, 44100])
@pytest.mark.parametrize("group", ["men", "women", "children"])
def test_a_synthetic_vowel_gives_its_pitch_and_formants(group, rate, vowel):
    voice, formants_hz, samples = vowel(group)
    tracks = track_voice(resample_poly(samples, rate, 16000), rate).between(0.05, 0.35)
    assert tracks.voiced.all()
    assert np.median(tracks.f0_hz) == pytest.approx(voice.f0_hz, rel=0.01)
    errors = np.median(tracks.formants_hz, axis=0) / formants_hz - 1
    # The harmonics of a high voice pull F1 towards them.
    assert (np.abs(errors) < (0.1, 0.03, 0.03)).all()


@pytest.mark.parametrize(("first_hz", "last_hz"), [(70, 110), (300, 150), (380, 550)])
def test_pitch_follows_a_glide(first_hz, last_hz):
    f0_hz = np.linspace(first_hz, last_hz, 16000)
    pulses = np.diff(np.cumsum(f0_hz / 16000) // 1)
    time_s = np.arange(200) / 16000
    ringing = sum(np.exp(-400 * time_s) * np.sin(2 * np.pi * hz * time_s) for hz in (700, 1500, 2700))
    tracks = track_voice(np.convolve(pulses, ringing) / 5, 16000).between(0.05, 0.95)
    np.testing.assert_allclose(tracks.f0_hz, first_hz + (last_hz - first_hz) * tracks.times_s, rtol=0.02)


def test_every_track_is_nan_exactly_in_the_pauses(vowel, rng):
    samples = np.pad(vowel("women")[2], 4800) + rng.normal(0, 1e-3, 16000)
    tracks = track_voice(samples, 16000)
    assert tracks.times_s[tracks.voiced][[0, -1]] == pytest.approx([0.3, 0.7], abs=0.025)
    for track in (tracks.f0_hz, *tracks.formants_hz.T, tracks.f2_energy_db, tracks.energy_db):
        np.testing.assert_array_equal(np.isfinite(track), tracks.voiced)


def test_a_gain_moves_the_energies_alone_and_an_offset_nothing(vowel):
    samples = vowel("men")[2]
    loud, soft = (track_voice(each, 16000).between(0.05, 0.35) for each in (samples, samples / 100 + 0.1))
    np.testing.assert_allclose(soft.formants_hz, loud.formants_hz, rtol=0.01)
    np.testing.assert_allclose(soft.f2_energy_db, loud.f2_energy_db - 40, atol=0.2)


def test_adjoining_cuts_share_no_frame_and_keep_their_times(vowel):
    tracks = track_voice(vowel("men")[2], 16000)
    cuts = [tracks.between(*span) for span in ((0, 0.07), (0.07, 0.29), (0.29, 9), (9, 10))]
    assert [len(cut.formants_hz) for cut in cuts] == [7, 22, 11, 0]
    np.testing.assert_array_equal(np.concatenate([cut.times_s for cut in cuts]), tracks.times_s)


def test_a_long_recording_is_tracked_in_blocks(vowel, monkeypatch):
    samples = vowel("women")[2]
    whole = track_voice(samples, 16000)
    monkeypatch.setattr(module, "_BLOCK_FRAMES", 13)
    np.testing.assert_allclose(track_voice(samples, 16000).formants_hz, whole.formants_hz, rtol=0.02)


@pytest.mark.parametrize(
    ("samples", "rate", "message"),
    [
        (np.zeros(800), 4000, "8000 Hz or more"),
        (np.zeros((800, 2)), 16000, "one channel"),
        (np.full(800, np.nan), 16000, "NaN"),
    ],
)
def test_unusable_audio_is_refused(samples, rate, message):
    with pytest.raises(InputError, match=message):
        track_voice(samples, rate)


@pytest.mark.parametrize(("folder", "praat"), [("men", (2.1, 2.5, 2.5)), ("women", (2.5, 3.5, 3.2))])
def test_formants_are_as_near_to_hillenbrands_as_praats(folder, praat, test_data, hillenbrand_table):
    measured, vowels_ms = hillenbrand_table("vowdata.dat"), hillenbrand_table("timedata.dat")
    errors = []
    for path in sorted((test_data / "corpora/hillenbrand" / folder).glob("??[13579]??.wav")):
        tracks = track_voice(*soundfile.read(path))
        times_s = np.interp([0.2, 0.5, 0.8], [0, 1], vowels_ms[path.stem][:2] / 1000)
        voiced_s, formants_hz = tracks.times_s[tracks.voiced], tracks.formants_hz[tracks.voiced]
        found_hz = np.column_stack([np.interp(times_s, voiced_s, hz) for hz in formants_hz.T])
        errors.append(np.abs(found_hz / measured[path.stem][6:15].reshape(3, 3) - 1))
    assert (100 * np.nanmean(errors, axis=(0, 1)) < praat).all()


def test_pitch_and_voicing_agree_with_praats_on_sentences(test_data):
    parselmouth = pytest.importorskip("parselmouth")
    pairs = []
    for path in sorted((test_data / "corpora/speechocean762-sample").rglob("*.WAV")):
        samples, rate = soundfile.read(path)
        tracks, pitch = track_voice(samples, rate), parselmouth.Sound(samples, rate).to_pitch()
        pairs += zip(tracks.f0_hz, map(pitch.get_value_at_time, tracks.times_s), strict=True)
    ours, praats = np.transpose(pairs)
    assert np.mean((ours > 0) == (praats > 0)) > 0.9
    assert np.mean(np.abs(ours / praats - 1)[(ours > 0) & (praats > 0)] < 0.05) > 0.95

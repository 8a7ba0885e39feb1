"""The noise in what is read, which is the noisy samples less the clean ones."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
import soundfile
from scipy.signal import butter, sosfiltfilt

from asrnorm.corpus.alone import each_alone
from asrnorm.corpus.audio.samples import read_audio
from asrnorm.corpus.data import Corpus, Language, Speaker, Utterance
from asrnorm.errors import InputError
from asrnorm.features.settings import FeatureSettings
from asrnorm.noise.settings import NoiseSettings
from asrnorm.noise.source import NoiseSource

RATE = 16000
TALKERS_HZ = {f"t{n}": 500 + 300 * n for n in range(8)}
SPOKEN = slice(RATE, 2 * RATE)  # of the test utterances' 3 s


def tone(hz, seconds=1.0, rate=RATE):
    return np.sin(2 * np.pi * hz * np.arange(round(seconds * rate)) / rate)


def hiss(*shape, seed=0):
    return np.random.default_rng(seed).normal(0, 0.1, shape)


def written(path, samples, rate=RATE):
    path.parent.mkdir(exist_ok=True)
    soundfile.write(path, samples, rate)
    return path


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    """Each training speaker is a tone of their own, some far louder than others. Test speech lies between pauses."""
    folder = tmp_path_factory.mktemp("tones")
    train = tuple(
        Utterance(name, name, written(folder / f"{name}.wav", 0.5 ** (1 + n) * tone(hz)))
        for n, (name, hz) in enumerate(TALKERS_HZ.items())
    )
    speech = 0.03 * hiss(3 * RATE)
    speech[SPOKEN] += 0.4 * tone(1000) + 0.3 * tone(200) + 0.25 * tone(6000)
    padded = np.concatenate([speech, np.zeros(RATE)])
    test = tuple(
        Utterance(name, "who", written(folder / f"{name}.wav", samples))
        for name, samples in {"plain": speech, "twin": speech, "padded": padded}.items()
    )
    speakers = {name: Speaker(name) for name in (*TALKERS_HZ, "who")}
    return Corpus("tones", speakers, train, train[:3], test, {}, {}, Language("loop"))


def noisy(corpus, source, snr_db=10, *, seed=0, rate=RATE, say=print, **band):
    settings = NoiseSettings(source, snr_db)
    opened = NoiseSource.open(settings, FeatureSettings(**band), sample_rate=rate, seed=seed, say=say)
    return opened.added_to(corpus, say)


def parts(utterance, rate=RATE):
    clean = read_audio(replace(utterance, noise=None), sample_rate=rate).astype(float)
    return clean, read_audio(utterance, sample_rate=rate) - clean


def amplitudes(noise):
    """Of each training speaker's tone."""
    power, hz = np.abs(np.fft.rfft(noise)) ** 2, np.fft.rfftfreq(len(noise), 1 / RATE)
    return {name: np.sqrt(power[abs(hz - own) < 50].sum() / power.sum()) for name, own in TALKERS_HZ.items()}


def talkers(utterance):
    return {name for name, amplitude in amplitudes(parts(utterance)[1]).items() if amplitude > 0.1}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Recordings of several rates, lengths and channels, with an offset and with digital silence."""
    folder = tmp_path_factory.mktemp("noises")
    written(folder / "stereo.flac", hiss(7 * 44100, 2), 44100)
    written(folder / "inner" / "short.WAV", 0.3 + 0.01 * hiss(2400), 48000)
    written(folder / "bark.wav", np.concatenate([np.zeros(4 * RATE), hiss(RATE // 4), np.zeros(4 * RATE)]))
    (folder / "README.txt").write_text("Not audio.")
    return folder


@pytest.mark.parametrize("source", ["white", "babble", "folder"])
@pytest.mark.parametrize(
    ("snr_db", "rate", "low_hz", "high_hz"), [(20, RATE, 20, None), (-5, RATE, 400, 3000), (0, 8000, 20, None)]
)
def test_the_level_is_as_asked_where_speech_is_and_within_the_band(
    corpus, folder, source, snr_db, rate, low_hz, high_hz
):
    found = noisy(corpus, folder if source == "folder" else source, snr_db, rate=rate, low_hz=low_hz, high_hz=high_hz)
    band = butter(12, *(([low_hz, high_hz], "bandpass") if high_hz else (low_hz, "highpass")), fs=rate, output="sos")
    for utterance in found.test:
        speech, noise = (sosfiltfilt(band, each)[rate : 2 * rate].var() for each in parts(utterance, rate))
        assert 10 * np.log10(speech / noise) == pytest.approx(snr_db, abs=0.5)


@pytest.mark.parametrize("source", ["white", "babble", "folder"])
def test_the_noise_follows_the_seed_and_the_utterance_alone(corpus, folder, source):
    source = folder if source == "folder" else source
    first, twin, _ = noisy(corpus, source).test
    noise = parts(first)[1]
    backwards = replace(corpus, train=corpus.train[::-1], dev=(), test=corpus.test[::-1])
    assert np.array_equal(parts(pickle.loads(pickle.dumps(noisy(backwards, source).test[-1])))[1], noise)
    np.testing.assert_allclose(parts(noisy(corpus, source, -10).test[0])[1], 10 * noise, atol=1e-5)
    for other in (twin, noisy(corpus, source, seed=1).test[0]):
        assert other != first
        assert abs(np.corrcoef(parts(other)[1], noise)[0, 1]) < 0.9


def test_training_speech_stays_clean_where_dev_repeats_it(corpus):
    found = noisy(corpus, "white")
    assert found.train == corpus.train
    assert found.held_out == set(corpus.train[:3])
    assert all(parts(each)[1].any() for each in found.dev)
    assert noisy(corpus, "white", None) is corpus


def test_babble_is_six_other_training_speakers_equally_loud(corpus):
    found = noisy(corpus, "babble")
    for utterance in found.dev + found.test:
        assert len(talkers(utterance) - {utterance.speaker}) == 6
    assert sorted(amplitudes(parts(found.test[0])[1]).values())[2:] == pytest.approx([6**-0.5] * 6, abs=0.02)


def test_babble_spares_the_person_behind_an_utterance_that_stands_alone(corpus):
    said, again = [], replace(corpus.train[0], id="again")
    (utterance,) = noisy(
        each_alone(replace(corpus, train=corpus.train[:3], dev=(), test=(again,))), "babble", say=said.append
    ).test
    assert talkers(utterance) == {"t1", "t2"}
    assert "only 2 talkers" in said[0]
    with pytest.raises(InputError, match="other than the one"):
        noisy(replace(corpus, train=corpus.train[:1]), "babble")


def test_a_recording_keeps_its_pitch_and_loses_its_digital_silence(corpus, tmp_path):
    bark = np.concatenate([np.zeros(3 * 44100), 0.1 * tone(TALKERS_HZ["t4"], 0.3, 44100), np.zeros(9 * 44100)])
    for utterance in noisy(corpus, written(tmp_path / "bark.wav", bark, 44100)).test:
        assert talkers(utterance) == {"t4"}
        levels = parts(utterance)[1].reshape(-1, RATE // 20).std(axis=1)
        assert levels.min() > 0.8 * levels.max()


def test_a_changed_recording_makes_another_utterance(corpus, tmp_path):
    found = []
    for name in ("t1", "t2"):
        written(tmp_path / "hum.wav", 0.1 * tone(TALKERS_HZ[name]))
        found.append(noisy(corpus, tmp_path).test[0])
        assert talkers(found[-1]) == {name}
    assert found[0] != found[1]


def test_silence_gets_no_noise_and_a_few_samples_get_theirs(corpus, tmp_path):
    odd = {"silent": np.zeros(RATE), "brief": hiss(100)}
    test = tuple(Utterance(name, "who", written(tmp_path / f"{name}.wav", samples)) for name, samples in odd.items())
    (_, nothing), (speech, noise) = map(parts, noisy(replace(corpus, test=test), "white", 20).test)
    assert not nothing.any()
    assert 10 * np.log10(speech.var() / noise.var()) == pytest.approx(20, abs=0.5)


def test_doubtful_recordings_are_named(corpus, tmp_path):
    written(tmp_path / "mute.wav", np.zeros(RATE))
    written(tmp_path / "phone.wav", hiss(8000), 8000)
    noisy(corpus, tmp_path, say=(said := []).append)
    assert "no sound between 20 and 8,000 Hz: mute.wav" in said[0]
    assert "top then stays clean: phone.wav" in said[1]


def test_a_recording_is_not_called_silent_for_the_clips_that_were_drawn(corpus, tmp_path, monkeypatch):
    monkeypatch.setattr("asrnorm.noise.recordings.MOST_CLIPS", 1)
    for name in "abc":
        written(tmp_path / f"{name}.wav", np.concatenate([hiss(RATE), np.zeros(40 * RATE)]))
    noisy(corpus, tmp_path, say=pytest.fail)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "holds no audio"),
        (b"RIFF and no more", r"a\.wav is not readable"),
        (np.zeros(0), "holds no samples"),
        (np.full(48000, 0.25), "no sound between"),
        (0.5 * tone(15000, rate=48000), "no sound between"),
    ],
    ids=["empty", "damaged", "no samples", "an offset", "above the band"],
)
def test_a_folder_that_gives_no_noise_is_refused(corpus, tmp_path, content, message):
    if isinstance(content, bytes):
        (tmp_path / "a.wav").write_bytes(content)
    elif content is not None:
        written(tmp_path / "a.wav", content, 48000)
    with pytest.raises(InputError, match=f"noise.source: .*{message}"):
        noisy(corpus, tmp_path)

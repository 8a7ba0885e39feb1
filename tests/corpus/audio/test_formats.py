"""Audio is what the stream holds, in the formats of phones and browsers too."""

import io

import av
import numpy as np
import pytest
import soundfile

from asrnorm.corpus import limits
from asrnorm.corpus.audio import containers
from asrnorm.corpus.audio.samples import audio_info, read_audio
from asrnorm.corpus.audio.survey import survey
from asrnorm.corpus.data import Utterance
from asrnorm.errors import InputError


def sweep(rate, seconds=2):
    """It is never the same twice, so a shift shows."""
    time_s = np.arange(round(seconds * rate)) / rate
    return 0.4 * np.sin(2 * np.pi * (200 + 150 * time_s) * time_s)


def encoded(samples, rate, **options):
    soundfile.write(buffer := io.BytesIO(), samples, rate, **options)
    return buffer.getvalue()


def contained(samples, rate, container, codec, **options):
    samples = np.asarray(samples, np.float32).reshape(len(samples), -1)
    layout = ("mono", "stereo")[samples.shape[1] - 1]
    with av.open(buffer := io.BytesIO(), "w", format=container, options={"fflags": "bitexact", **options}) as file:
        stream = file.add_stream(codec, rate=rate, layout=layout)
        frame = av.AudioFrame.from_ndarray(samples.reshape(1, -1), format="flt", layout=layout)
        frame.sample_rate, frame.pts = rate, 0
        file.mux([*stream.encode(frame), *stream.encode(None)])
    return buffer.getvalue()


@pytest.fixture
def heard(write):
    def heard(content, rate, *segment):
        utterance = Utterance("u", "s", write("a.wav", content), *segment)
        samples = read_audio(utterance, sample_rate=rate)
        assert audio_info(utterance).duration_s == pytest.approx(len(samples) / rate, abs=1e-4)
        return samples, survey(utterance).cut_off

    return heard


@pytest.mark.parametrize(("rate", "channels"), [(8000, 1), (22050, 2), (44100, 1), (48000, 2)])
def test_an_mp3_is_read_as_libsndfile_reads_a_sound_one_and_quietly(heard, capfd, rate, channels):
    noise = np.random.default_rng(0).normal(0, 0.1, (3 * rate, channels)) * sweep(rate, 3)[:, None]
    content = encoded(noise, rate, format="MP3", bitrate_mode="VARIABLE", compression_level=0.5)
    whole = soundfile.read(io.BytesIO(content), always_2d=True)[0].mean(axis=1)
    capfd.readouterr()
    np.testing.assert_allclose(heard(content, rate)[0], whole, atol=1e-6)
    for first in range(rate // 50, 2 * rate, rate // 7):
        samples, _ = heard(content, rate, first / rate, first / rate + 0.5)
        np.testing.assert_allclose(samples, whole[first : first + rate // 2], atol=1e-6)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("silence_s", [0, 1])
def test_an_mp3_that_states_no_length_or_a_wrong_one(heard, capfd, silence_s):
    signal = np.r_[np.zeros(32000 * silence_s), sweep(32000)]
    content = encoded(signal, 32000, format="MP3", bitrate_mode="VARIABLE", compression_level=0.5)
    bare = content[content.index(content[:2], content.index(b"LAME")) :]
    tag = b"ID3\3\0\0\0\0\0\x10" + b"\xff\xfb" * 8
    for stream, copies in ((bare, 1), (tag + bare + b"TAG".ljust(128), 1), (content + tag + content, 2)):
        samples, cut_off = heard(stream, 32000)
        assert 0 <= len(samples) - copies * len(signal) < copies * 3 * 1152 and not cut_off
        assert np.sum(samples**2) == pytest.approx(copies * np.sum(signal**2), rel=0.02)
    assert capfd.readouterr().err == ""
    with pytest.raises(InputError, match="rate or channels change"):
        heard(content + encoded(sweep(8000), 8000, format="MP3"), 8000)


@pytest.mark.parametrize(
    ("kind", "mark", "offset", "order"),
    [
        ("WAV", b"data", 4, "little"),
        ("RF64", b"ds64", 16, "little"),
        ("AIFF", b"SSND", 4, "big"),
        ("FLAC", b"fLaC", 22, "big"),
    ],
)
@pytest.mark.parametrize("stated", [0, 1000, 100_000])
def test_a_header_that_states_another_length(heard, kind, mark, offset, order, stated):
    content = encoded(sweep(8000), 8000, format=kind, subtype="PCM_16")
    at = content.index(mark) + offset
    samples, cut_off = heard(content[:at] + stated.to_bytes(4, order) + content[at + 4 :], 8000)
    np.testing.assert_allclose(samples, sweep(8000), atol=1e-4)
    assert cut_off == (stated > 32000) or kind == "RF64"


@pytest.mark.parametrize("tail", [b"LIST\xe8\3\0\0" + b"x" * 1000, b"ID3" + b"\7" * 1000, bytes(1000), b"\r\n"])
def test_what_follows_a_wavs_samples_is_no_audio(heard, tail):
    assert len(heard(encoded(sweep(8000), 8000, format="WAV") + tail, 8000)[0]) == 16000


CONTAINERS = {
    "M4A": ("ipod", "aac", {}),
    "MP4": ("mp4", "aac", {"movflags": "frag_keyframe+empty_moov"}),
    "AAC": ("adts", "aac", {}),
    "WebM": ("webm", "libopus", {"live": "1"}),
    "Matroska": ("matroska", "pcm_s16le", {}),
}


@pytest.mark.parametrize("name", CONTAINERS)
def test_the_formats_of_phones_and_browsers(heard, monkeypatch, name):
    container, codec, options = CONTAINERS[name]
    signal = sweep(48000)
    content = contained(np.column_stack([0 * signal, signal]), 48000, container, codec, **options)
    samples, cut_off = heard(content, 48000, 0, None, 2)
    delay = 1024 if name in ("AAC", "MP4") else 0  # the encoder's, which nothing in these files states
    assert 0 <= len(samples) - len(signal) <= 2048 and not cut_off
    assert np.std(samples[delay : delay + len(signal)] - signal) < 0.03
    with pytest.raises(InputError, match=f"a.wav is an? .*{name}.* that is damaged"):
        heard(content[:24] + bytes(3000), 48000)
    monkeypatch.setattr(limits, "SAMPLES_AT_ONCE", 50_000)
    with pytest.raises(InputError, match="of more than 50,000 samples"):
        heard(content, 48000)
    monkeypatch.setattr(containers, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=f"{name}.* needs the extra av"):
        heard(content, 48000)


def test_a_webm_that_is_cut_off(heard):
    content = contained(sweep(48000, 4), 48000, "webm", "libopus")
    samples, cut_off = heard(content[: len(content) // 2], 48000)
    assert cut_off and 1 < len(samples) / 48000 < 3


def test_ogg_files_that_were_joined(heard):
    content = b"".join(encoded(sweep(48000), 48000, format="OGG", subtype="OPUS") for _ in range(2))
    assert len(heard(content, 48000)[0]) / 48000 == pytest.approx(4, abs=0.05)

import hashlib
import os

import numpy as np
import pytest
import soundfile
from scipy.signal import resample_poly

from asrnorm.corpus.audio import memo
from asrnorm.corpus.audio.resample import resample
from asrnorm.corpus.audio.samples import AudioInfo, audio_info, read_audio
from asrnorm.corpus.audio.survey import survey
from asrnorm.corpus.data import Utterance
from asrnorm.errors import InputError


def tone(hz, rate):
    return 0.5 * np.sin(2 * np.pi * hz * np.arange(rate) / rate)


@pytest.fixture
def stereo(tmp_path):
    path = tmp_path / "stereo.wav"
    soundfile.write(path, np.column_stack([tone(440, 16000), tone(6000, 16000)]), 16000, subtype="FLOAT")
    return path


def test_a_segment_of_one_channel(stereo):
    utterance = Utterance("u", "s", stereo, start_s=0.25, end_s=0.75, channel=2)
    samples = read_audio(utterance, sample_rate=16000)
    assert samples.dtype == np.float32
    np.testing.assert_allclose(samples, tone(6000, 16000)[4000:12000], atol=1e-7)
    assert audio_info(utterance) == AudioInfo(rate=16000, duration_s=0.5, channels=2)


def test_channels_are_averaged_and_resampling_does_not_alias(stereo):
    samples = read_audio(Utterance("u", "s", stereo), sample_rate=8000)
    assert samples.dtype == np.float32
    np.testing.assert_allclose(samples[50:-50], tone(440, 8000)[50:-50] / 2, atol=1e-3)


def test_loud_float_audio_is_scaled_and_not_clipped(tmp_path):
    soundfile.write(tmp_path / "a.wav", 30000 * tone(1000, 8000), 8000, subtype="FLOAT")
    samples = read_audio(Utterance("u", "s", tmp_path / "a.wav"), sample_rate=8000)
    np.testing.assert_allclose(samples, 2 * tone(1000, 8000), atol=1e-6)


def test_the_format_is_known_by_content(record):
    assert audio_info(Utterance("u", "s", record("a.raw", format="NIST"))).duration_s == 0.5


def test_an_end_up_to_half_a_second_late_is_the_files_end(stereo):
    assert audio_info(Utterance("u", "s", stereo, end_s=1.5)).duration_s == 1
    assert len(read_audio(Utterance("u", "s", stereo, 0.75, 1.4), sample_rate=16000)) == 4000


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"end_s": 1.51}, "past its end"),
        ({"start_s": 2.0}, "past its end"),
        ({"start_s": 1.0}, "no samples in the segment"),
        ({"channel": 3}, "no channel 3"),
    ],
)
def test_what_the_file_does_not_hold_is_refused(stereo, fields, cause):
    with pytest.raises(InputError, match=rf"^list.csv:4: .*stereo.wav .*{cause}"):
        read_audio(Utterance("u", "s", stereo, origin="list.csv:4", **fields), sample_rate=16000)


def test_bad_files_are_refused(tmp_path, write, record):
    soundfile.write(tmp_path / "nan.wav", [0.0, np.nan], 8000, subtype="FLOAT")
    flac = record("whole.flac", seconds=3).read_bytes()
    causes = {
        tmp_path / "absent.wav": "No such file",
        tmp_path / "nan.wav": "NaN",
        write("text.wav", "not audio at all"): "not readable audio",
        write("cut.flac", flac[: len(flac) // 2]): "not readable audio",
        record("empty.wav", seconds=0): "no samples",
    }
    for path, cause in causes.items():
        with pytest.raises(InputError, match=f"{path.name} .*{cause}"):
            read_audio(Utterance("u", "s", path), sample_rate=8000)


@pytest.mark.parametrize(("old", "new"), [(16000, 8000), (20000, 8000), (8000, 16000), (44100, 16000), (11025, 8001)])
@pytest.mark.parametrize("count", [1, 7, 2001])
def test_resampling_agrees_with_scipy(old, new, count):
    noise = np.random.default_rng(0).uniform(-1, 1, count).astype(np.float32)
    expected = resample_poly(noise.astype(float), new, old)
    np.testing.assert_allclose(resample(noise, from_rate=old, to_rate=new), expected, atol=2e-6)


@pytest.mark.parametrize(
    ("kind", "subtype", "tolerance"),
    [
        *(("WAV", subtype, 1e-4) for subtype in ("PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE")),
        *((kind, subtype, 0.02) for kind in ("WAV", "NIST") for subtype in ("ULAW", "ALAW")),
        ("WAV", "PCM_U8", 0.01),
        ("NIST", "PCM_16", 1e-4),
        ("FLAC", "PCM_24", 1e-4),
        ("OGG", "VORBIS", 0.05),
        ("OGG", "OPUS", 0.05),
        ("MP3", "MPEG_LAYER_III", 0.05),
    ],
)
def test_every_format_under_a_false_name(tmp_path, kind, subtype, tolerance):
    soundfile.write(tmp_path / "a.raw", tone(440, 16000), 16000, format=kind, subtype=subtype)
    utterance = Utterance("u", "s", tmp_path / "a.raw", 0.26, 0.75)
    np.testing.assert_allclose(read_audio(utterance, sample_rate=16000), tone(440, 16000)[4160:12000], atol=tolerance)
    assert not survey(utterance).cut_off


def test_another_tools_sphere_file_equals_its_wav_twin(test_data):
    for channel in (1, 2, None):
        sphere, wav = (
            read_audio(Utterance("u", "s", test_data / "formats/sphere" / name, channel=channel), sample_rate=8000)
            for name in ("stereo.sph", "stereo.wav")
        )
        assert len(sphere) == 8000 and sphere.any()
        np.testing.assert_array_equal(sphere, wav)


def test_what_is_too_long_is_refused_by_its_header(record):
    def claiming(seconds):
        path = record("a.flac")
        content = bytearray(path.read_bytes())
        content[22:26] = (8000 * seconds).to_bytes(4)
        path.write_bytes(content[:-1])  # or else its last frame would tell the truth
        return path

    with pytest.raises(InputError, match="an utterance of 3,601 s, and the limit is 3,600 s"):
        survey(Utterance("u", "s", claiming(3601)))
    with pytest.raises(InputError, match="the limit for a file is 86,400 s"):
        survey(Utterance("u", "s", claiming(100_000), end_s=1))
    with pytest.raises(InputError, match="a rate of 2 Hz"):
        read_audio(Utterance("u", "s", record("b.wav", seconds=100, rate=2)), sample_rate=16000)


def test_a_file_is_surveyed_once_and_again_when_it_changes(record, settled):
    path = record("a.wav")
    utterance, before = Utterance("u", "s", path), path.stat()
    first = survey(utterance)
    assert survey(Utterance("v", "s", path, end_s=0.05)) is first
    while path.stat().st_ctime_ns == before.st_ctime_ns:
        path.write_bytes(path.read_bytes()[:-2] + b"\1\1")
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert survey(utterance).digest == hashlib.sha256(path.read_bytes()).hexdigest() != first.digest


def test_a_file_that_was_just_written_is_not_remembered(record, monkeypatch):
    monkeypatch.setattr(memo, "SETTLED_S", 3600)
    utterance = Utterance("u", "s", record("a.wav"))
    assert survey(utterance) is not survey(utterance)

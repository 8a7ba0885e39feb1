import numpy as np
import pytest
import soundfile

from asrnorm.corpus.audio import AudioInfo, audio_info, read_audio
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
    assert audio_info(Utterance("u", "s", record("a.raw", format="NIST"))).duration_s == 0.1


def test_an_end_that_was_rounded_up_is_the_files_end(stereo):
    assert audio_info(Utterance("u", "s", stereo, end_s=1.004)).duration_s == 1


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"end_s": 1.5}, "past its end"),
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

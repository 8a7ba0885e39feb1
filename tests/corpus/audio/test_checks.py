import numpy as np
import pytest
import soundfile
from scipy.signal import resample_poly

from asrnorm.corpus.checks import check_corpus

NOISE = np.random.default_rng(0).uniform(-0.3, 0.3, 48000)


@pytest.fixture
def warnings_of(load, write, tmp_path):
    """Checks a corpus whose test speaker has these files, and whose training audio is at 16 kHz."""
    soundfile.write(tmp_path / "good.wav", NOISE, 16000)

    def warnings_of(*names, text="no", **keys):
        rows = "".join(f"{name},{text},q,test\n" for name in names)
        root = write("list.csv", "audio,text,speaker,split\ngood.wav,no no,p,train\n" + rows)
        problems = check_corpus(load("manifest", root=root), **keys)
        assert {problem.severity for problem in problems} <= {"warning"}
        return "\n".join(line for problem in problems for line in (problem.message, *problem.places))

    return warnings_of


@pytest.mark.parametrize("kind", ["WAV", "NIST", "AIFF", "MP3", "OGG"])
def test_cut_off_audio(warnings_of, tmp_path, kind):
    soundfile.write(path := tmp_path / "a", NOISE, 16000, format=kind)
    assert "cut off" not in warnings_of("a")
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 3 // 4])
    assert f"list.csv:3: {path} is cut off after " in warnings_of("a")


def test_a_wav_that_was_written_to_a_pipe_is_whole(warnings_of, write, tmp_path):
    content = (tmp_path / "good.wav").read_bytes()
    write("a.wav", content[:40] + b"\xff\xff\xff\xff" + content[44:])
    assert warnings_of("a.wav") == ""


def test_every_clipped_file_is_listed_and_none_that_only_touches_full_scale(warnings_of, tmp_path):
    soundfile.write(tmp_path / "peak.wav", NOISE / abs(NOISE).max(), 16000)
    for subtype in ("PCM_16", "FLOAT", "ULAW"):
        soundfile.write(tmp_path / subtype, np.clip(NOISE * 4, -1, 1), 16000, subtype, format="WAV")
    said = warnings_of("peak.wav", "PCM_16", "FLOAT", "ULAW")
    assert "peak.wav" not in said
    assert all(f"{name} is clipped in 1" in said for name in ("PCM_16", "FLOAT", "ULAW"))


def test_a_narrow_band_by_the_rate_or_by_the_content(warnings_of, tmp_path):
    soundfile.write(tmp_path / "phone.wav", NOISE, 8000)
    soundfile.write(tmp_path / "raised.wav", resample_poly(NOISE, 2, 1), 16000)
    assert "model's 8,000 Hz" in warnings_of("phone.wav")
    assert "raised.wav is sampled at 16,000 Hz but holds nothing above about 4," in warnings_of("raised.wav")
    soundfile.write(tmp_path / "eleven.wav", resample_poly(NOISE, 640, 441), 16000)
    assert "eleven.wav is sampled at 16,000 Hz but holds nothing above" in warnings_of("eleven.wav")
    assert warnings_of("phone.wav", "raised.wav", sample_rate=8000) == ""


def test_silence_and_a_transcript_that_does_not_fit(warnings_of, tmp_path):
    soundfile.write(tmp_path / "a.wav", np.zeros(1600), 16000)
    assert "a.wav is silent throughout" in warnings_of("a.wav")
    assert "phones" not in warnings_of("a.wav")
    assert "a.wav has 4 phones to say in 0.10 s" in warnings_of("a.wav", text="no no")


@pytest.mark.parametrize("alone", [False, True])
def test_hillenbrands_audio_is_fine(load, test_data, alone):
    assert check_corpus(load("hillenbrand", root=test_data / "corpora/hillenbrand", utterances_alone=alone)) == ()


def test_the_average_is_checked_or_else_the_named_channel(load, write, tmp_path):
    def said(left, right, channel=""):
        soundfile.write(tmp_path / "a.wav", np.column_stack([left, right]), 16000, "FLOAT")
        soundfile.write(tmp_path / "good.wav", NOISE, 16000)
        root = write("list.csv", f"audio,text,split,channel\ngood.wav,no,train\na.wav,no,test,{channel}")
        return " ".join(problem.message for problem in check_corpus(load("manifest", root=root)))

    for right in (-NOISE, -0.8 * NOISE + NOISE[::-1] / 100):
        assert "opposite phase" in said(NOISE, right) and "column `channel`" in said(NOISE, right)
        assert said(NOISE, right, 2) == ""
    assert said(NOISE, NOISE[::-1]) == said(NOISE, 0 * NOISE) == ""
    assert "is silent throughout channel 2" in said(NOISE, 0 * NOISE, 2)
    assert "clipped" in said(NOISE, np.sign(NOISE), 2) and "NaN" in said(NOISE, np.nan * NOISE)
    assert said(NOISE, np.sign(NOISE), 1) == said(NOISE, np.nan * NOISE, 1) == ""

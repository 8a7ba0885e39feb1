import io

import desphere
import numpy as np
import pytest
import soundfile

from asrnorm.corpus.audio import shorten
from asrnorm.corpus.audio.samples import AudioInfo, audio_info, read_audio
from asrnorm.corpus.data import Utterance
from asrnorm.errors import InputError
from tests.corpus.shortening import OLD_ULAW, PCM, ULAW, number, rice, shortened, sphere, stream


def wander(size):
    """Two channels with an offset and a silent block."""
    noise = np.random.default_rng(0).uniform(-0.1, 0.1, (3000, 2))
    values = (size * (0.5 * np.sin(np.arange(3000) / 9)[:, None] + noise + [0.3, -0.3])).astype(int)
    values[512:768] = 0
    return values


def decoded(path):
    channels = [read_audio(Utterance("u", "s", path, channel=channel), sample_rate=8000) for channel in (1, 2)]
    return 32768 * np.column_stack(channels)


@pytest.mark.parametrize(("version", "shift"), [(1, 0), (1, 2), (2, 0), (2, 2)])
def test_pcm_comes_back_exactly(write, version, shift):
    path = write("a.wv1", shortened(wander(8000), version=version, shift=shift))
    np.testing.assert_array_equal(decoded(path), wander(8000) << shift)


@pytest.mark.parametrize(("kind", "size"), [(PCM, 30000), (ULAW, 140)])
def test_version_2_agrees_with_desphere(write, kind, size):
    content = shortened(wander(size), kind=kind)
    expected, _ = soundfile.read(io.BytesIO(desphere.transcode_bytes(content)), dtype="int16")
    np.testing.assert_array_equal(decoded(write("a.sph", content)), expected)


def test_the_older_ulaw_has_one_zero(write):
    values = wander(140)
    codes = np.where(values < 0, 127 + values, 255 - values).astype(np.uint8)
    plain = write("plain.sph", sphere(codes.tobytes(), frames=3000, channels=2, coding="ulaw", width=1))
    np.testing.assert_array_equal(decoded(write("a.sph", shortened(values, version=1, kind=OLD_ULAW))), decoded(plain))


def test_a_conversation_is_decoded_once_and_not_for_its_header(write, monkeypatch, settled):
    calls, decode = [], shorten.decode_shorten
    monkeypatch.setattr(shorten, "decode_shorten", lambda *args, **keys: calls.append(1) or decode(*args, **keys))
    path = write("a.sph", shortened(wander(8000)))
    assert (audio_info(Utterance("u", "s", path)), calls) == (AudioInfo(8000, 0.375, 2), [])
    parts = [read_audio(Utterance("u", "s", path, n / 8, (n + 1) / 8, 2), sample_rate=8000) for n in range(3)]
    np.testing.assert_array_equal(32768 * np.concatenate(parts), wander(8000)[:, 1])
    assert calls == [1]


def test_a_stream_gives_no_more_than_its_header_states(write):
    endless = stream(rice(5, 2) + number(65535) + rice(8, 2) * 100_000)  # 6.5 billion zeros
    coding = "pcm,embedded-shorten-v2.00"
    small = write("a.sph", sphere(endless, frames=800, coding=coding))
    assert len(read_audio(Utterance("u", "s", small), sample_rate=8000)) == 800
    with pytest.raises(InputError, match="past the limit"):
        audio_info(Utterance("u", "s", write("b.sph", sphere(endless, frames=6 * 10**9, coding=coding)), end_s=1))


def test_a_cut_stream_is_refused(write):
    with pytest.raises(InputError, match="cut off or damaged"):
        decoded(write("a.sph", shortened(wander(8000))[:-500]))

import subprocess
import sys

import pytest
import soundfile

from asrnorm.corpus.synthetic.generate import generate
from asrnorm.errors import InputError

MODULE = "asrnorm.corpus.synthetic.generate"
SMALL_SIZES = {"men": {"train": (1, 3)}, "children": {"test": (1, 3)}}


@pytest.fixture
def small(monkeypatch):
    monkeypatch.setattr(f"{MODULE}._SIZES", SMALL_SIZES)


def paths(corpus):
    return [utterance.path for part in corpus.utterances.values() for utterance in part]


def audio_bytes(corpus):
    return [path.read_bytes() for path in paths(corpus)]


def test_parts_have_their_own_speakers_of_every_group(tmp_path, monkeypatch):
    monkeypatch.setattr(f"{MODULE}._record", lambda *_: None)
    corpus = generate(tmp_path, seed=0)
    groups = {speaker.id: speaker.group for speaker in corpus.speakers}
    casts = [{each.speaker for each in corpus.utterances[part]} for part in ("train", "dev", "test")]

    assert sum(map(len, casts)) == len(set.union(*casts)) == len(corpus.speakers)
    assert all({groups[speaker] for speaker in cast} == {"men", "women", "children"} for cast in casts)
    assert corpus.voices.keys() == groups.keys()
    assert all("synthetic" in name for name in [*groups, *corpus.transcripts])
    assert len(corpus.transcripts) == len(paths(corpus))
    assert {len(words) for words in corpus.transcripts.values()} == set(range(1, 8))
    assert {word for words in corpus.transcripts.values() for word in words} == corpus.lexicon.keys()


@pytest.mark.usefixtures("small")
def test_audio_is_unclipped_16_bit_wav(tmp_path):
    for path in paths(generate(tmp_path, seed=0)):
        info = soundfile.info(path)
        assert (info.format, info.subtype, info.samplerate, info.channels) == ("WAV", "PCM_16", 16000, 1)
        assert 0.1 < abs(soundfile.read(path)[0]).max() < 0.9


@pytest.mark.usefixtures("small")
def test_the_seed_decides_the_bytes(tmp_path):
    first = audio_bytes(generate(tmp_path / "a", seed=1))
    assert first == audio_bytes(generate(tmp_path / "b", seed=1))
    assert set(first).isdisjoint(audio_bytes(generate(tmp_path / "a", seed=2)))


@pytest.mark.usefixtures("small")
def test_audio_is_written_once_and_restored_if_lost(tmp_path):
    corpus = generate(tmp_path, seed=0)
    path, original = paths(corpus)[0], audio_bytes(corpus)
    written_ns = path.stat().st_mtime_ns
    assert generate(tmp_path, seed=0) == corpus
    assert path.stat().st_mtime_ns == written_ns

    path.unlink()
    assert audio_bytes(generate(tmp_path, seed=0)) == original


@pytest.mark.usefixtures("small")
def test_an_interrupted_run_leaves_no_half_corpus(tmp_path, monkeypatch):
    write = soundfile.write

    def write_and_stop(*args, **kwargs):
        write(*args, **kwargs)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(soundfile, "write", write_and_stop)
        generate(tmp_path / "a", seed=0)
    assert [path.parent.suffix for path in tmp_path.rglob("*.wav")] == [".draft"]
    assert audio_bytes(generate(tmp_path / "a", seed=0)) == audio_bytes(generate(tmp_path / "b", seed=0))


@pytest.mark.usefixtures("small")
def test_two_processes_may_start_together(tmp_path):
    script = (
        f"import pathlib, sys, {MODULE} as module; module._SIZES = {SMALL_SIZES};"
        "module.generate(pathlib.Path(sys.argv[1]), seed=0)"
    )
    processes = [subprocess.Popen([sys.executable, "-c", script, tmp_path / "a"]) for _ in range(2)]
    assert [process.wait() for process in processes] == [0, 0]
    written = sorted(path.read_bytes() for path in tmp_path.rglob("*.wav"))
    assert written == sorted(audio_bytes(generate(tmp_path / "b", seed=0)))


def test_an_unusable_folder_is_named(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(InputError, match="taken: cannot write"):
        generate(tmp_path / "taken", seed=0)

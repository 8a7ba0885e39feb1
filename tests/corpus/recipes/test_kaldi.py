"""Kaldi's folders and Lhotse's manifests."""

import gzip
import json
import pickle
import shlex
import sys
from pathlib import Path

import numpy as np
import pytest

from asrnorm.cli import main
from asrnorm.corpus import limits
from asrnorm.corpus.audio.samples import read_audio
from asrnorm.corpus.checks import check_corpus
from asrnorm.corpus.data import Speaker, Utterance
from asrnorm.corpus.recipes.wavscp import AudioSource, audio_of_command
from asrnorm.errors import InputError


def understood(command):
    return audio_of_command(command, recording="r", folder=Path("/data"), run_commands=False)


def places(utterances):
    return [(u.id, u.speaker, u.path.name, u.start_s, u.end_s, u.channel) for u in utterances]


@pytest.mark.parametrize(
    ("command", "path", "channel"),
    [
        ("sph2pipe -f wav /d/a.wv1", "/d/a.wv1", None),
        ("$KALDI_ROOT/tools/sph2pipe_v2.5/sph2pipe -f wav -p -c 2 /d/a.sph", "/d/a.sph", 2),
        ("flac -c -d -s /d/a.flac", "/d/a.flac", None),
        ("flac -cds '/d/take (1).flac'", "/d/take (1).flac", None),
        ("flac --decode --stdout /d/a.flac --silent", "/d/a.flac", None),
        ("sox /d/a.mp3 -t wav -", "/d/a.mp3", None),
        ('/usr/bin/sox -t sph "/d/é b.sph" -r 16k -b16 -c 1 -e signed-integer -t wav - remix 2', "/d/é b.sph", 2),
        ("sph2pipe -f wav -p -c 1 /d/a.sph | sox -t wav - -r 16000 -t wav -", "/d/a.sph", 1),
        ("sox /d/a.flac -r 8000 -t wavpcm -e signed -b 16 -", "/d/a.flac", None),
        ("sox -V /d/a.flac -c 2 -r 8000.0 -t .wav - rate -v -s 8000 dither", "/d/a.flac", None),
        ("ffmpeg -i /d/a.m4a -f wav -", "/d/a.m4a", None),
        ("ffmpeg -i /d/a.m4a -map_metadata -1 -fflags +bitexact -ac 2 -f wav - < /dev/null", "/d/a.m4a", None),
        ("ffmpeg -threads 1 -i /d/a.wav -ar 8000 -map_channel 0.0.1 -f wav -threads 1 pipe:1", "/d/a.wav", 2),
        (
            "ffmpeg -nostdin -v error -i '/d/a|b.mp3' -acodec pcm_s16le -ab 16 -ac 1 -f wav - 2>/dev/null",
            "/d/a|b.mp3",
            None,
        ),
        ("cat /d/a.opus | ffmpeg -i pipe:0 -af 'pan=mono|c0=c0' -f wav pipe:", "/d/a.opus", 1),
    ],
)
def test_the_usual_commands_are_understood(command, path, channel):
    assert understood(command) == AudioSource(Path(path), channel)


@pytest.mark.parametrize(
    "command",
    [
        "sox a.wav -t wav - speed 0.9",
        "sox -v 2 a.wav -t wav -",
        "sox -r 8000 a.raw -t wav -",
        "sox a.wav b.wav -t wav -",
        "sox $DATA/a.wav -t wav -",
        "sph2pipe -f wav -t 1:2 a.sph",
        "sph2pipe -f wav a.sph;ls",
        "sph2pipe -f wav a.sph | sox b.wav -t wav -",
        "flac -c a.wav",
        "flac -cd 'a.flac",
        "ffmpeg -ss 3 -i a.m4a -f wav -",
        "ffmpeg -i a.m4a -t 2 -f wav -",
        "ffmpeg -i a.m4a -af volume=2 -f wav -",
        "ffmpeg -f s16le -i a.raw -f wav -",
        "ffmpeg -i a.m4a -i b.m4a -f wav -",
        "ffmpeg -i a.m4a -map_channel 0.0.0 -map_channel 0.0.1 -f wav -",
        "ffmpeg -i concat:a.mp3 -f wav -",
        "ffmpeg -i a.m4a b.wav",
        "",
    ],
)
def test_any_other_command_needs_consent(command):
    with pytest.raises(InputError, match=r"corpus\.run_commands=true"):
        understood(command)


@pytest.fixture
def folder(write):
    def folder(name, **files):
        for file, text in files.items():
            path = write(f"{name}/{file.replace('_', '.')}", text)
        return path.parent

    return folder


def test_a_recipes_folders(load, folder, record, tmp_path):
    record("audio/a b.wav", seconds=2)
    folder("data/train", wav_scp="1 audio/a b.wav", text="1 No", utt2spk="1 007", spk2gender="007 f", spk2age="007 7")
    folder("data/unread", wav_scp="1 rm a |")
    folder(
        "data/eval",
        wav_scp="r sph2pipe -f wav -c 1 'audio/a b.wav' |",
        segments="2 r 0 0,75\n3 r 0.75 -1",
        text="3 NO.\n2 no",
    )
    corpus = load("kaldi", "test.part=eval", root=tmp_path / "data")
    assert places(corpus.train) == [("1", "007", "a b.wav", 0, None, None)]
    assert places(corpus.test) == [("2", "2", "a b.wav", 0, 0.75, 1), ("3", "3", "a b.wav", 0.75, None, 1)]
    assert corpus.speakers["007"] == Speaker("007", "f", 7, "children")
    assert set(corpus.transcripts.values()) == {("no",)}
    assert "has no utt2spk" in corpus.notes[0]
    assert check_corpus(corpus) == ()
    with pytest.raises(InputError, match="part: eval, train, unread"):
        load("kaldi", root=tmp_path / "data")


def test_check_lists_faulty_lines_and_faulty_audio_together(folder, record, tmp_path, capsys):
    record("d/a.wav")
    root = folder(
        "d",
        wav_scp="r a.wav\nq absent.wav\nc ffmpeg -i a.m4a |\nr a.wav",
        segments="1 r 0 0.5\n2 r 0 9\n3 q 0 1\n4 c 0 1\n5 x 0 1\n6 r 0\n7 r 0 0.5",
        text="".join(f"{name} no\n" for name in (1, 2, 3, 4, 5, 6, 8)),
    )
    assert main(["check", "corpus=kaldi", f"corpus.root={root}", f"cache={tmp_path}"]) == 2
    errors = [line for line in capsys.readouterr().out.splitlines() if line.startswith("error: ")]
    causes = {
        "wav.scp:3": "run_commands",
        "wav.scp:4": "already on line 1",
        "segments:2": "past its end",
        "segments:3": "cannot be opened",
        "segments:5": "no line in wav.scp",
        "segments:6": "a start and an end",
        "segments:7": "no line in text",
        "text:7": "no line in segments",
    }
    assert len(errors) == len(causes)
    for place, cause in causes.items():
        assert any(f"{place}: " in error and cause in error for error in errors), place


def test_a_command_runs_only_with_consent_and_once_for_all_segments(load, folder, record, tmp_path):
    audio, log = record("a.wav", seconds=1), tmp_path / "log"
    command = f"echo ran >> {shlex.quote(str(log))}; cat {shlex.quote(str(audio))}"
    root = folder("d", wav_scp=f"r.1 {command} |", segments="1 r.1 0 0.5\n2 r.1 0.5 1", text="1 no\n2 no")
    with pytest.raises(InputError, match=r"wav.scp:1: .*run_commands"):
        load("kaldi", root=root)
    assert not log.exists()
    for times in (1, 2):
        corpus = load("kaldi", "run_commands=true", root=root)
        assert check_corpus(corpus) == ()
        utterances = pickle.loads(pickle.dumps(sorted(corpus.train + corpus.test, key=lambda u: u.id)))
        samples = np.concatenate([read_audio(utterance, sample_rate=8000) for utterance in utterances])
        np.testing.assert_array_equal(samples, read_audio(Utterance("u", "s", audio), sample_rate=8000))
        assert (log.read_text(), utterances[0].path.stem) == ("ran\n" * times, "r.1")


def test_a_command_that_fails_or_never_ends(monkeypatch):
    monkeypatch.setattr(limits, "COMMAND_BYTES", 10**6)
    endless = f"{shlex.quote(sys.executable)} -c 'while True: print(999 * \"a\")'"
    for command, cause in (("echo no disc >&2; exit 3", "status 3: no disc"), (endless, "more than 1,000,000 bytes")):
        with pytest.raises(InputError, match=cause):
            read_audio(Utterance("u", "s", Path("r.wav"), command=command), sample_rate=8000)


def lines(*entries):
    return "".join(json.dumps(entry) + "\n" for entry in entries)


def recording(name, *sources, kind="file", **keys):
    return {"id": name, "sources": [{"type": kind, "channels": held, "source": file} for file, held in sources], **keys}


def supervision(name, of, **keys):
    return {"id": name, "recording_id": of, "start": 0.1, "duration": 0.2, "text": "No.", "speaker": "p", **keys}


def test_lhotses_channels_parts_and_cuts(load, write, tmp_path):
    array = recording("r", ("both.wav", [0, 1]), ("third.wav", [2]))
    supervisions = [supervision(str(n), "r", channel=channel) for n, channel in enumerate((1, 2, [0, 1]))]
    write("x_recordings_train.json", json.dumps([array], indent=2))
    write("x_supervisions_train.json", json.dumps(supervisions, indent=2))
    child = supervision("t", "r", speaker="q", gender="Female", custom={"age": 7})
    write(
        "x_cuts_test.jsonl.gz", gzip.compress(lines({"start": 5, "recording": array, "supervisions": [child]}).encode())
    )
    corpus = load("lhotse", root=tmp_path)
    assert places(corpus.train + corpus.test) == [
        ("0", "p", "both.wav", 0.1, 0.3, 2),
        ("1", "p", "third.wav", 0.1, 0.3, None),
        ("2", "p", "both.wav", 0.1, 0.3, None),
        ("t", "q", "both.wav", 5.1, 5.3, 1),
    ]
    assert (corpus.speakers["q"], corpus.transcripts["t"]) == (Speaker("q", "f", 7, "children"), ("no",))


def test_all_of_lhotses_faulty_lines_are_listed(load, write):
    file = ("a.wav", [0])
    write(
        "recordings.jsonl",
        lines(recording("r", file), recording("fast", file, transforms=[{}]), recording("web", file, kind="url")),
    )
    faults = {
        "has transforms": supervision("1", "fast"),
        "of type url": supervision("2", "web"),
        "x is not in recordings.jsonl": supervision("3", "x"),
        "is channel 4": supervision("4", "r", channel=4),
        "None is not text": supervision("5", "r", text=None),
        "not a time": supervision("6", "r", start=float("nan")),
        "has no 'recording_id'": {},
        "not an entry": 7,
    }
    with pytest.raises(InputError) as error:
        load("lhotse", root=write("supervisions.jsonl", lines(*faults.values())))
    for number, (cause, said) in enumerate(zip(faults, str(error.value).splitlines()[: len(faults)], strict=True), 1):
        assert f"supervisions.jsonl:{number}: " in said and cause in said


def test_lhotses_own_files_hold_what_their_kaldi_folder_does(load, test_data):
    roots = {"kaldi": test_data / "formats/kaldi-dir", "lhotse": test_data / "formats/lhotse/recordings.jsonl.gz"}
    for name, root in roots.items():
        with pytest.raises(InputError, match="run_commands"):
            load(name, root=root)
    kaldi, lhotse = (load(name, "run_commands=true", root=root) for name, root in roots.items())
    assert (len(kaldi.transcripts), sum(map(len, kaldi.transcripts.values()))) == (38, 790)
    assert (kaldi.transcripts, kaldi.speakers) == (lhotse.transcripts, lhotse.speakers)
    assert places(kaldi.train + kaldi.test) == places(lhotse.train + lhotse.test)
    first = min(kaldi.train + kaldi.test, key=lambda u: u.id)
    assert (first.speaker, first.end_s, kaldi.speakers[first.speaker].gender) == ("lbi-1272-135031", 10.885, "m")
    assert first.command.endswith("synth  174160s  sine  300-3300")

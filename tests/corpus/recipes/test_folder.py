"""Audio beside its transcripts, and Praat's TextGrids."""

import parselmouth
import pytest
from parselmouth.praat import call

from asrnorm.corpus.recipes import folder
from asrnorm.corpus.request import Request
from asrnorm.corpus.settings import CorpusSettings
from asrnorm.corpus.text.textgrid import read_textgrid
from asrnorm.errors import InputError


def textgrid(tiers, *, short=False):
    fields = [("File type", '"ooTextFile"'), ("Object class", '"TextGrid"'), ("xmin", 0), ("xmax", 9)]
    fields += [("tiers?", "<exists>"), ("size", len(tiers))]
    for name, intervals in tiers.items():
        fields += [
            ("class", '"IntervalTier"'),
            ("name", f'"{name}"'),
            ("xmin", 0),
            ("xmax", 9),
            ("size", len(intervals)),
        ]
        for start, end, text in intervals:
            fields += [("xmin", start), ("xmax", end), ("text", f'"{text}"')]
    return "".join(f"{value}\n" if short else f"{key} = {value}\n" for key, value in fields)


@pytest.fixture
def read(write, tmp_path):
    def read(files):
        for name, text in files.items():
            write(f"corpus/{name}", text)
            write(f"corpus/{name.rpartition('.')[0]}.wav", "")
        source = folder.read(Request(CorpusSettings(root=tmp_path / "corpus"), tmp_path))
        rows = [(part, u) for part, utterances in source.parts.items() for u in utterances]
        return source, [(part, u.speaker, u.start_s, u.end_s, source.transcripts[u.id]) for part, u in rows]

    return read


@pytest.mark.parametrize("form", ["text", "short text", "binary"])
def test_what_praat_saves(tmp_path, form):
    grid, path = parselmouth.TextGrid(0, 3, ["Zoë", "bell"], ["bell"]), tmp_path / "a.TextGrid"
    for time_s in (0.00005, 1.25):
        call(grid, "Insert boundary", 1, time_s)
    call(grid, "Set interval text", 1, 2, text := 'She said "ʃ = 1" !\nitem [2]: 3')
    call(grid, "Insert point", 2, 2.0, "ding")
    call(grid, f"Save as {form} file", str(path))
    if form == "binary":
        with pytest.raises(InputError, match="is binary"):
            read_textgrid(path)
    else:
        [tier] = read_textgrid(path)
        assert (tier.name, [(i.start_s, i.end_s, i.text) for i in tier.intervals]) == ("Zoë", [(0.00005, 1.25, text)])


def test_a_folder_is_a_speaker(read, write):
    write("corpus/README.txt", "About")
    write("corpus/ann/spare.flac", "")
    source, rows = read({"ann/1.lab": "one\ntwo\n", "bob/1.TXT": "1 2 three", "bob/2.lab": "0 10 sil\n10 90 four -3.5"})
    assert [(row[1], row[4]) for row in rows] == [("ann", "one two"), ("bob", "1 2 three"), ("bob", "four")]
    assert list(source.transcripts) == ["ann-1", "bob-1", "bob-2"]
    assert source.notes == ("Left out, as audio or transcript is missing: 1 file (ann/spare.flac).",)


def test_splits_and_sessions_are_not_speakers(read):
    source, rows = read({f"{place}/1.lab": "no" for place in ("train/ann/day1", "train/ann/day2", "test/bob/day1")})
    assert "the speaker of ann/day1 is ann" in source.notes[0]
    assert [row[:2] for row in rows] == [("test", "bob"), ("train", "ann"), ("train", "ann")]


def test_without_folders_each_recording_is_a_speaker(read):
    source, rows = read({"a.lab": "no", "b.TextGrid": textgrid({"transcript": [(1, 2, "no")]})})
    assert [row[1] for row in rows] == ["a", "b"] and "speaker of its own" in source.notes[0]


def test_tiers_are_speakers_and_intervals_utterances(read):
    talk = {"Ann": [(0, 1, ""), (1, 2, "so then")], "Bob - utterance": [(1, 3, "no")], "Bob - words": [(1, 3, "no")]}
    aligned = {"words": [(0, 1, "sil"), (1, 2, "go"), (2, 3, "on")], "phones": [(1, 2, "g")]}
    source, rows = read({"talk.TextGrid": textgrid(talk), "cy/a.TextGrid": textgrid(aligned, short=True)})
    assert [row[1:] for row in rows] == [("Ann", 1, 2, "so then"), ("Bob", 1, 3, "no"), ("cy", 0, None, "go on")]
    assert source.notes == (
        "The names of these tiers are taken for speakers: Ann, Bob.",
        "These tiers are not used: Bob - words, phones.",
    )


@pytest.mark.parametrize(("own", "other"), [("word", "vowel"), ("sentence", "Laute")])
def test_a_tier_of_sounds_is_no_speaker(read, own, other):
    _, rows = read({"ann/a.TextGrid": textgrid({own: [(0, 3, "had")], other: [(1, 2, "ae")]})})
    assert [(row[1], row[4]) for row in rows] == [("ann", "had")]


@pytest.mark.parametrize("times", ["0.52\t1.20", "0 46797", "1200000 5000000"])
def test_a_single_labels_times_are_no_words(read, times):
    assert read({"ann/a.lab": f"{times} go on"})[1][0][4] == "go on"


def test_each_damaged_textgrid_is_named_with_its_line(read):
    good = textgrid({"a": [(0, 1, "no"), (1, 2, "no")]}, short=True)
    files = {"a.TextGrid": good[:-5], "b.TextGrid": good.replace("9\n2\n", "9\n1\n"), "c.TextGrid": good[:-2]}
    source, _ = read(files)
    causes = ("a.TextGrid:16: the file ends", "b.TextGrid:15: expected the end", "c.TextGrid:17: expected a text")
    assert all(cause in fault for cause, fault in zip(causes, source.faults, strict=True)), source.faults

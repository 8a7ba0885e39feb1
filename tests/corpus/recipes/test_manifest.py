import csv
import json
import unicodedata

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from asrnorm.corpus import limits
from asrnorm.corpus.data import Speaker, Utterance
from asrnorm.corpus.recipes.manifest import read_manifest
from asrnorm.corpus.text.tokenizer import Tokenizer
from asrnorm.errors import InputError

CLEAN = """\
id,audio,text,speaker,split,gender,age,start,end,channel
a,wav/a.wav,NA,007,train,m,34,0.5,1.25,2
b,wav/b.wav,null café,José,test,f,7.5,,,
"""


def content(source):
    places = {part: [vars(u) | {"origin": ""} for u in listed] for part, listed in source.parts.items()}
    return source.speakers, places, list(map(Tokenizer().words, source.transcripts.values())), source.notes


def test_every_column(write, tmp_path):
    path = write("list.csv", CLEAN)
    source = read_manifest(path)
    assert source.parts == {
        "train": (Utterance("a", "007", tmp_path / "wav/a.wav", 0.5, 1.25, 2, f"{path}:2"),),
        "test": (Utterance("b", "José", tmp_path / "wav/b.wav", origin=f"{path}:3"),),
    }
    assert source.speakers == {
        "007": Speaker("007", "m", 34, "men"),
        "José": Speaker("José", "f", 7.5, "children"),
    }
    assert source.transcripts == {"a": "NA", "b": "null café"}
    assert source.notes == ()


SAVED = {
    "semicolons": "sep=;\n" + CLEAN.replace(",", ";").replace(".5", ",5").replace(".25", ",25"),
    "tabs in UTF-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "title and empty rows": "My recordings,,\n\n" + CLEAN.replace("\n", "\n,,,\n\n"),
    "case": CLEAN.replace("audio,text", "Audio,TEXT").replace("train,m", "Training,Male"),
    "stray spaces": CLEAN.replace("null café", '"Null, café!"').replace(",", " , "),
    "backslashes": CLEAN.replace("/", "\\"),
    "decomposed accents": unicodedata.normalize("NFD", CLEAN),
    "short and long rows": CLEAN.replace(",,,", "").replace(",2\n", ",2.0,,\n"),
}


@pytest.mark.parametrize("saved", SAVED.values(), ids=SAVED)
def test_files_as_people_save_them(write, saved):
    assert content(read_manifest(write("saved.csv", saved))) == content(read_manifest(write("list.csv", CLEAN)))


def test_audio_is_found_under_either_form_of_an_accent(write):
    audio = write("e\u0301.wav", b"")
    [utterance] = read_manifest(write("list.csv", "audio,text\né.wav,yes")).parts["all"]
    assert utterance.path.samefile(audio)


def test_missing_ids_and_speakers_are_made_up_and_noted(write):
    source = read_manifest(write("list.csv", "audio,text,start,spaker\nx/a.wav,1,,p\nx/a.wav,2,1.5\ny/a.wav,3"))
    assert list(source.transcripts) == list(source.speakers) == ["x-a", "x-a-1.500", "y-a"]
    assert "not used: spaker" in source.notes[0]
    assert "speaker of its own" in source.notes[1]


def test_a_speakers_traits_may_stand_in_one_row(write):
    source = read_manifest(write("list.csv", "audio,text,speaker,gender,age\na,1,p,f,\nb,2,p,,30\nc,3,q,x,NA"))
    assert source.speakers == {"p": Speaker("p", "f", 30, "women"), "q": Speaker("q")}
    assert source.notes == ("These genders are selected by neither m nor f: x.",)


def test_all_faulty_rows_are_listed(load, write):
    faults = {
        "c,c.wav,yes,p,tset": "the split is 'tset'",
        "d,d.wav,yes,,train": "the row has no speaker",
        "e,e.wav,yes,p,train,m,six": "the age is 'six'",
        "f,f.wav,yes,p,train,m,6,2,1": "the end, 1 s, is not after",
        "g,g.wav,yes,p,train,m,6,1,2,0": "the channel is '0'",
        "h,h.wav,yes, no,p,train,m,6,1,2,1": "the row has 1 cell more",
        "i,i.wav,yes,007,train,f": "the gender of speaker 007 is f here and m above",
    }
    with pytest.raises(InputError) as error:
        load("manifest", root=write("list.csv", CLEAN + "\n".join(faults)))
    for line, cause in enumerate(faults.values(), 4):
        assert f"list.csv:{line}: {cause}" in str(error.value)


def test_of_many_faulty_rows_the_first_are_listed_and_all_counted(load, write):
    with pytest.raises(InputError) as error:
        load("manifest", root=write("list.csv", CLEAN + "c,c.wav,yes,p,tset\n" * 25))
    *shown, last = str(error.value).splitlines()
    assert (len(shown), last) == (20, "`asrnorm check` lists all 25.")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("noise,text\na.wav,yes", "no header names the columns audio and text: it begins with 'noise,text'"),
        ('audio,text\na.wav,"yes\nb.wav,no\nc.wav,no"', "list.csv:2: a quotation mark .* up to line 4"),
        ('{"audio": "a.wav", "text": "no"}\n{"audio": ', "list.csv:2: this is not an entry in JSON"),
        ('{"audio": "a.wav", "said": "no"}', "list.csv:1: the entries need audio and text, and have audio, said"),
        (b"PK\3\4 and no more", "a damaged workbook"),
        ("audio,text\n", "no rows"),
        ("audio,text,Text\na.wav,yes,no", "names text more than once"),
        ('audio,text\na.wav,"two\nlines"\nb.wav,"yes\nc.wav,no', "list.csv:4: .*quotation mark"),
    ],
)
def test_refusals(write, text, message):
    with pytest.raises(InputError, match=message):
        read_manifest(write("list.csv", text))


def test_a_comma_among_decimal_points_is_not_guessed(write):
    [fault] = read_manifest(write("list.csv", "audio;text;end\na;no;0.5\nb;no;1,200")).faults
    assert "list.csv:3: 1,200 may have a thousands separator" in fault
    assert read_manifest(write("list.csv", "audio;text;end\na;no;0,5\nb;no;1,200")).parts["all"][1].end_s == 1.2


@given(st.lists(st.text('ab" ,', min_size=1, max_size=6).filter(lambda t: "a" in t), min_size=1, max_size=5))
def test_no_quotation_mark_loses_a_row_between_tabs(tmp_path_factory, texts):
    path = tmp_path_factory.getbasetemp() / "quotes.tsv"
    path.write_text("audio\ttext\tspeaker\n" + "".join(f"{n}.wav\t{text}\tp{n}\n" for n, text in enumerate(texts)))
    source = read_manifest(path)
    assert list(source.speakers) == [f"p{n}" for n in range(len(texts))]
    assert [text.replace('"', "").strip() for text in source.transcripts.values()] == [
        text.replace('"', "").strip() for text in texts
    ]


def test_cells_that_a_spreadsheet_quoted_between_tabs(write):
    source = read_manifest(write("list.tsv", 'audio\ttext\na.wav\t"""No,"" she\nsaid"\nb.wav\t"yes"\n'))
    assert list(source.transcripts.values()) == ['"No," she\nsaid', "yes"]


def test_the_columns_other_names(write):
    header = "Utt ID,wav_filename,Sentence,client_id,Set,Sex,Age (years),Start time,stop,channel"
    source = read_manifest(write("other.csv", header + CLEAN[CLEAN.index("\n") :]))
    assert content(source)[:3] == content(read_manifest(write("list.csv", CLEAN)))[:3]
    assert "wav_filename is audio, sentence is text, client_id is speaker" in source.notes[0]


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("StartTime,EndTime", "1.5,62"),
        ("start_ms,end_ms", "1500,62000"),
        ("onset,offset", "1.5,62"),
        ("start,end", "00:00:01.500,1:02"),
    ],
)
def test_a_segments_times(write, header, times):
    [utterance] = read_manifest(write("list.csv", f"audio,text,{header}\na.wav,no,{times}")).parts["all"]
    assert (utterance.start_s, utterance.end_s) == (1.5, 62)


def test_json_has_whole_numbers_and_no_control_characters(write):
    entry = {"audio": "a.wav", "text": "no", "speaker": 12.0, "duration": 1}
    source = read_manifest(write("a.jsonl", "\n".join(map(json.dumps, (entry, entry | {"offset": 1})))))
    assert [(u.speaker, u.start_s, u.end_s) for u in source.parts["all"]] == [("12", 0, 1), ("12", 1, 2)]
    with pytest.raises(InputError, match=r"a\.jsonl:1: a value holds the control character 0x1b"):
        read_manifest(write("a.jsonl", json.dumps(entry | {"text": "\x1b[32mno"})))


def test_our_own_name_goes_first_and_a_namesake_is_not_taken(write):
    source = read_manifest(write("list.csv", "path,audio,text,set,stop,age_months\nx,a.wav,no,B,voiced,90"))
    assert source.parts["all"][0].path.name == "a.wav"
    assert source.speakers["a"].age == 7.5
    assert "not used: path, set, stop" in source.notes[1]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_and_json_hold_what_the_csv_does(write, tmp_path, monkeypatch):
    def typed(cell):
        return float(cell) if cell[:1].isdigit() and cell != "007" else cell or None

    header, *rows = ([typed(cell) for cell in row] for row in csv.reader(CLEAN.splitlines()))
    entries = [dict(zip(header, row, strict=True)) for row in rows]
    book = workbook(tmp_path / "list.xlsx", notes=[["Read me"]], recordings=[["My recordings"], [], header, *rows])
    lines, array = (
        write("list.jsonl", "\n".join(map(json.dumps, entries))),
        write("a.json", json.dumps(entries, indent=1)),
    )
    for path in (book, lines, array):
        assert content(read_manifest(path)) == content(read_manifest(write("list.csv", CLEAN)))
    with pytest.raises(InputError, match="the sheets one, two all have such a table"):
        read_manifest(workbook(tmp_path / "two.xlsx", one=[header, rows[0]], two=[header, rows[1]]))
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more than 1,000 bytes"):
        read_manifest(book)


def test_nemos_duration_ends_a_segment_only_after_an_offset(write, tmp_path):
    write("train_manifest.json", json.dumps({"audio_filepath": "a.wav", "duration": 1.2, "text": "no"}))
    write("test_manifest.json", json.dumps({"audio_filepath": "b.wav", "offset": 2, "duration": 0.5, "text": "no"}))
    parts = read_manifest(tmp_path).parts
    assert {part: (u.path.name, u.start_s, u.end_s) for part, (u,) in parts.items()} == {
        "train": ("a.wav", 0, None),
        "test": ("b.wav", 2, 2.5),
    }


@pytest.mark.parametrize(
    "files",
    [
        {"metadata.csv": "file_name,transcription\ndata/train/1.wav,yes\ndata/test/1.wav,no"},
        {
            "data/train/metadata.csv": "file_name,transcription\n1.wav,yes",
            "data/test/metadata.jsonl": '{"file_name": "1.wav", "transcription": "no"}',
        },
    ],
)
def test_an_audio_folders_splits_are_its_folders(write, tmp_path, files):
    for name, text in files.items():
        write(name, text)
    source = read_manifest(tmp_path)
    assert {part: (u.path, source.transcripts[u.id]) for part, (u,) in source.parts.items()} == {
        "train": (tmp_path / "data/train/1.wav", "yes"),
        "test": (tmp_path / "data/test/1.wav", "no"),
    }

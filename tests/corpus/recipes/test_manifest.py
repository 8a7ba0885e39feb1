import unicodedata

import pytest

from asrnorm.corpus.data import Speaker, Utterance
from asrnorm.corpus.recipes.manifest import read_manifest
from asrnorm.errors import InputError

CLEAN = """\
id,audio,text,speaker,split,gender,age,start,end,channel
a,wav/a.wav,NA,007,train,m,34,0.5,1.25,2
b,wav/b.wav,null café,José,test,f,7.5,,,
"""


def content(source):
    places = {part: [vars(u) | {"origin": ""} for u in listed] for part, listed in source.parts.items()}
    return source.speakers, places, source.transcripts, source.notes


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
    assert source.transcripts == {"a": ("na",), "b": ("null", "café")}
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
        ("file,text\na.wav,yes", "no header names the columns audio and text: it begins with 'file,text'"),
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

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from asrnorm.corpus.text.ages import age_from
from asrnorm.errors import InputError


@pytest.mark.parametrize(
    ("text", "years", "adult"),
    [
        ("7,5", 7.5, False),
        ("4;06.", 4.5, False),
        ("4;02.15", 4.21, False),
        ("33;", 33, True),
        ("30 months", 2.5, False),
        ("17 yrs, 3 mo", 17.25, False),
        ("Fourties", 45, True),
        ("20-29", 25, True),
        ("6 to 7", 7, False),
        ("teens", 16, None),
        ("15–24", 20, None),
        ("65+", None, True),
        ("<18", None, False),
        ("N/A", None, None),
    ],
)
def test_ages(text, years, adult):
    assert age_from(text)[:2] == (years, adult)


@pytest.mark.parametrize("text", ["121", "2016", "-3", "7;13", "29-20", "10-Dec", "1e9", "2016-05-01"])
def test_what_is_no_age_is_refused(text):
    with pytest.raises(InputError, match=f"the age is '{text}'"):
        age_from(text)


@given(st.text("0123456789;.,-+<> yms", max_size=9))
def test_any_text_is_a_possible_age_or_our_error(text):
    try:
        assert 0 <= (age_from(text).years or 0) <= 120
    except InputError as error:
        assert "the age is" in str(error)


def test_every_layout_reads_ages_alike(load, write, tmp_path):
    def ages(first):
        values = {"p": first, "q": "thirties"}
        for file in ("wav.scp", "text"):
            write(f"kaldi/{file}", "p a\nq b")
        write("kaldi/spk2age", "".join(f"{name} {age}\n" for name, age in values.items()))
        write(
            "manifest/metadata.csv", "audio,text,age\n" + "".join(f"{name},a,{age}\n" for name, age in values.items())
        )
        write("lhotse/recordings.jsonl", '{"id": "r", "sources": [{"type": "file", "channels": [0], "source": "a"}]}')
        common = {"recording_id": "r", "start": 0, "duration": 1, "text": "a"}
        lines = (json.dumps(common | {"id": name, "custom": {"speaker_age": age}}) for name, age in values.items())
        write("lhotse/supervisions.jsonl", "\n".join(lines))
        return ("kaldi", "manifest", "lhotse")

    for layout in ages("7;06"):
        corpus = load(layout, "test.group=children", root=tmp_path / layout)
        assert [(s.age, s.group) for s in corpus.speakers.values()] == [(7.5, "children"), (35, "adults")]
        assert any("bands are taken at their middle" in note for note in corpus.notes)
    for layout in ages(400):
        with pytest.raises(InputError, match=r":\d: the age is '400', and nobody is older than 120"):
            load(layout, root=tmp_path / layout)

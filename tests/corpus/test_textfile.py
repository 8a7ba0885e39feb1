import gzip

import pytest

from asrnorm.corpus import textfile
from asrnorm.corpus.textfile import read_lines
from asrnorm.errors import InputError

LINES = ["one", "", "café"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(write, encoding, end):
    assert read_lines(write("a", end.join(LINES).encode(encoding))) == LINES
    assert read_lines(write("b", gzip.compress((end.join(LINES) + end).encode(encoding)))) == LINES


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("\n".join(LINES).encode("cp1252"), "a:3: byte 0xe9 .*code page"),
        (b"one\ntw\x00o and more", "a:2: control character"),
        (gzip.compress(b"one\ntwo")[:-6], "gzip file is damaged"),
        (b"PK\x03\x04", "workbook"),
    ],
    ids=["code page", "binary", "cut gzip", "workbook"],
)
def test_refusals(write, content, message):
    with pytest.raises(InputError, match=message):
        read_lines(write("a", content))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match="absent: cannot be read"):
        read_lines(tmp_path / "absent")


def test_the_size_limit_applies_after_unpacking(write, monkeypatch):
    monkeypatch.setattr(textfile, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="more than 1,000 bytes"):
        read_lines(write("a", gzip.compress(b"a" * 1001)))

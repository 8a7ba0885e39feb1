import gzip

import pytest

from asrnorm.corpus import limits
from asrnorm.corpus.text.textfile import read_lines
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
        ("one\n\nniño".encode("cp1252"), "a:3: byte 0xf1 .*cp1252 reads 'niño', cp1250 reads 'nińo'.*corpus.encoding"),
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
    monkeypatch.setattr(limits, "TEXT_BYTES", 1000)
    with pytest.raises(InputError, match="limit of 1,000 bytes"):
        read_lines(write("a", gzip.compress(b"a" * 1001)))


@pytest.mark.parametrize(
    ("content", "line"),
    [(b"one\n" + b"a" * 1_000_001, 2), (b"\n" * 10_000_001, r"\d+"), (b"one\n" + b"a" * 9_000_000, 2)],
    ids=["a long line", "many lines", "an endless line"],
)
def test_the_limits_on_lines(write, content, line):
    with pytest.raises(InputError, match=f"a:{line}: .*limit"):
        read_lines(write("a", gzip.compress(content, 1)))


@pytest.mark.parametrize("text", ["café", "José Müller", "it’s “so” – well…"])
def test_what_the_windows_code_pages_agree_on_is_read(write, text):
    assert read_lines(write("a", text.encode("cp1252"))) == [text]


@pytest.mark.parametrize(
    ("text", "page"),
    [
        ("très", "cp1252"),
        ("čas", "cp1250"),
        ("да нет", "cp1251"),
        ("ναι", "cp1253"),
        ("café", "mac_roman"),
        ("niño", "mac_roman"),
        ("café", "cp850"),
        ("schön", "cp850"),
        ("はい", "cp932"),
    ],
)
def test_any_other_code_page_has_to_be_named(write, text, page):
    path = write("a", text.encode(page))
    with pytest.raises(InputError, match=r"corpus\.encoding"):
        read_lines(path)
    assert read_lines(path, encoding=page) == read_lines(write("b", text), encoding=page) == [text]


def test_damaged_utf8_is_not_taken_for_a_code_page(write):
    with pytest.raises(InputError, match="a:2: byte 0xe9"):
        read_lines(write("a", "café\n".encode() + b"caf\xe9"))

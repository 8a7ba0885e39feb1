import bz2
import gzip
import lzma
import math
from contextlib import suppress

import ncompress
import pytest
from hypothesis import given
from hypothesis import strategies as st

from asrnorm.corpus.text import packed
from asrnorm.corpus.text.unigrams import read_unigrams
from asrnorm.errors import InputError
from asrnorm.hmm.language.arpa import read_arpa

MODEL = b"""\\data\\
ngram 1=4
ngram 2=2

\\1-grams:
-99 <s> -0.5
-0.6 </s>
-0.3 YES -0.2
-0.7 no

\\2-grams:
-0.1 <s> YES
-0.4 YES no

\\end\\
"""
# ncompress reports a leak at exit if pytest still holds its function.
PACKERS = [bytes, gzip.compress, bz2.compress, lzma.compress, lambda plain: ncompress.compress(plain)]


def read(folder, content):
    (folder / "model.txt").write_bytes(content)
    return read_arpa(folder / "model.txt")


def log10p(ngram, text):
    return ngram.compile(ngram.words).sentence_logp(text.split()) / math.log(10)


@pytest.mark.parametrize("pack", PACKERS)
def test_packing_is_known_by_content(tmp_path, pack):
    ngram = read(tmp_path, pack(MODEL))
    assert ngram.words == ("yes", "no")
    assert read_unigrams(tmp_path / "model.txt") == ["<s>", "</s>", "YES", "no"]
    assert log10p(ngram, "yes no") == pytest.approx(-0.1 - 0.4 - 0.6)
    assert log10p(ngram, "no yes") == pytest.approx(-0.5 - 0.7 - 0.3 - 0.2 - 0.6)


@pytest.mark.parametrize(
    "content",
    [
        b"\xef\xbb\xbf" + MODEL.replace(b"\n", b"\r\n"),
        b"By Andr\xe9. It starts at \\data\\\nngram 1=nr\n\\1-grams:\n" + MODEL,
        MODEL.replace(b"YES no", b"YES no -0.9"),
        MODEL.replace(b"-99", b"-inf").replace(b"1=4", b" 1 = 4"),
    ],
)
def test_harmless_variants_give_the_same_model(tmp_path, content):
    assert log10p(read(tmp_path, content), "yes no") == pytest.approx(-1.1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"1=4", b"1=5", "line 11: the 1-grams end after 4, but the header counts 5"),
        (b"2=2", b"2=1", "line 13: there are more 2-grams"),
        (b"ngram 1=4\n", b"", "line 2: the count of 1-grams"),
        (b"1=4", b"1=four", "line 2: expected `ngram 1=COUNT`"),
        (b"1=4", b"1=9000000", "line 2: .*more than 2,000,000 words"),
        (b"2=2", b"2=2" + b"".join(b"\nngram %d=0" % n for n in range(3, 22)), "line 22: the model has 21-grams"),
        (b"\\data\\", b"mmap lm ", "KenLM's binary format"),
        (b"ngram 2=2", b"", r"line 11: expected \\end"),
        (b"\\end\\", b"", "line 13: the file is cut off"),
        (b"-0.7", b"-0,7", "line 9: the log probability `-0,7` is not a number"),
        (b"-0.7", b"nan", "line 9: the log probability `nan` is not a number"),
        (b"-0.2", b"inf", "line 8: the back-off weight `inf` is not a number"),
        (b"-0.7", b"0.7", "line 9: .* is positive"),
        (b"YES no", b"YES", "line 13: expected a log probability, 2 word"),
        (b"YES no", b"YES maybe", "line 13: the word `maybe` has no 1-gram"),
        (b"YES no", b"<s> YES", "line 13: this 2-gram is already on line 12"),
        (b"-0.7 no", b"-0.7 YES", "line 9: this 1-gram is already on line 8"),
        (b"-0.7 no", b"-0.7 n\xe9", "line 9: .* is not UTF-8"),
        (b"-0.7 no", b"-0.7 " + b"n" * 200_000, "line 9: the line is longer"),
        (b"</s>", b"stop", "</s> has no 1-gram"),
        (b"\\data\\", b"data", "not an ARPA language model"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damage_is_refused_with_its_line(tmp_path, old, new, message):
    with pytest.raises(InputError, match=rf"model\.txt.*{message}"):
        read(tmp_path, MODEL.replace(old, new))


@pytest.mark.parametrize("pack", PACKERS)
def test_a_file_that_is_cut_off_is_refused(tmp_path, pack):
    with pytest.raises(InputError, match="cut off"):
        read(tmp_path, pack(MODEL)[:-6].removesuffix(b"\\"))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.lm: cannot be read"):
        read_arpa(tmp_path / "absent.lm")


@given(st.sampled_from(PACKERS), st.integers(0, len(MODEL)), st.integers(0, 9), st.binary(max_size=9))
def test_any_damage_gives_a_model_or_our_error(tmp_path_factory, pack, start, length, patch):
    content = bytearray(pack(MODEL))
    content[start : start + length] = patch
    with suppress(InputError):
        assert math.isfinite(log10p(read(tmp_path_factory.getbasetemp(), content), ""))


PIECES = st.sampled_from(
    [*MODEL.splitlines(keepends=True), *MODEL.split(), b" ", b"\n", b"nan", b"-inf", b"\xff", b"=0"]
)


@given(st.binary() | st.lists(PIECES, max_size=30).map(b"".join), st.integers(0, len(MODEL)), st.sampled_from(PACKERS))
def test_any_bytes_after_any_good_beginning_give_a_model_or_our_error(tmp_path_factory, content, good, pack):
    try:
        assert math.isfinite(log10p(read(tmp_path_factory.getbasetemp(), pack(MODEL[:good] + content)), ""))
    except InputError as error:
        assert "model.txt" in str(error)


@pytest.mark.parametrize("pack", PACKERS)
def test_the_unpacked_size_is_limited(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(packed, "MAX_BYTES", 100_000)
    assert read(tmp_path, pack(MODEL.ljust(100_000, b"\n"))).words
    for size in (100_001, 500_000):
        with pytest.raises(InputError, match="more than 100,000 bytes of text"):
            read(tmp_path, pack(MODEL.ljust(size, b"\n")))


@pytest.mark.parametrize(("name", "b_after_a"), [("input.arpa", -1.45678), ("missing_backoffs.arpa", -3.3 - 3.456783)])
def test_files_that_kenlm_refuses_for_unlisted_bigrams_are_read(test_data, name, b_after_a):
    ngram = read_arpa(test_data / "formats/arpa" / name)
    assert log10p(ngram, "a b") == pytest.approx(-1.30490 - 0.34958 - 0.23940)
    assert log10p(ngram, "b a b") == pytest.approx(-2.5 - 3.456783 - 5.234679 + b_after_a - 0.23940)


def test_another_tools_file_without_a_sentence_mark_is_refused(test_data):
    with pytest.raises(InputError, match="<s> has no 1-gram"):
        read_arpa(test_data / "formats/arpa/missing_bos.arpa")


def test_empty_sections_of_higher_orders(tmp_path):
    content = MODEL.replace(b"2=2", b"2=2\nngram 3=0\nngram 4=0").replace(b"\\end", b"\\3-grams:\n\\4-grams:\n\\end")
    assert log10p(read(tmp_path, content), "yes no") == pytest.approx(-1.1)

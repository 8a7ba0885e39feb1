import pytest
from hypothesis import given
from hypothesis import strategies as st

from asrnorm.corpus.phoneset import phone_doubts
from asrnorm.corpus.text.lexicon import read_lexicon, read_lexicon_file
from asrnorm.errors import InputError
from tests.corpus.recipes.test_manifest import workbook

WORDS = {"cat": "k æ t", "a": "ə", "it's": "ɪ t s", "sea": "s iː"}
LEXICON = {word: (tuple(phones.split()),) for word, phones in WORDS.items()}
FORMS = {
    "Kaldi's lexiconp": "{word} 1.0 {phones}",
    "whole probabilities": "{word} 1 {phones}",
    "counts": "{word} 37 {phones}",
    "Kaldi's silprob": "{word} 1 0.21 1.3 1 {phones}",
    "Kaldi's disambiguation": "{word} {phones} #1",
    "Kaldi's align_lexicon": "{word} {word} {phones}",
    "MFA": "{word}\t1\t0\t0.0\t1e-2\t{phones}",
    "HTK": '"{word}"    [{word}]  0.8  {phones} sp',
    "HTK with tabs": "{word}\t[{word}]\t{phones} sil",
    "a remark": "{word}\t{phones}\tsaid by Ann, 3 times",
    "a word class": "{word}\tNOUN\t{phones}",
    "a frequency": "{word}\t{phones}\t120",
    "quoted": '"{word}","{phones}"',
    "commas": "{word}, {phones},",
    "decimal commas": "{word};0,5;{phones}",
    "row numbers": "4|{word}|{phones}",
    "a cell for each phone": "{word},{cells},,",
    "slashes and syllables": "{word}\t/ˈ {phones} ./",
    "a header": "Our words\n\nNote;IPA;Word\n|new one;{phones};{word}",
    "a header over cells": "word,phone 1,phone 2,phone 3\n|{word},{cells}",
    "whole numbers for pauses": "{word} 1 0 2 3 {phones}",
    "HTK with several words": "{word} [{word} TOO] {phones}",
    "a remark after a space": "{word} {phones} checked",
    "a count after a space": "{word} {phones} 120",
    "a remark after the cells": "{word},{cells},checked",
    "a class of two words": "{word}\tproper noun\t{phones}",
    "an arrow": "{word} -> {phones}",
    "a colon": "{word}: {phones}",
    "curly quotes": "“{word}”\t“{phones}”",
    "quotes between spaces": '"{word}" "{phones}"',
    "a header with the alphabet": "Word\tPronunciation (IPA)\n|{word}\t{phones}",
    "TIMIT's comments": "; file of words\n; made today\n|{word}  /{phones}/",
    "a title": "Pronouncing dictionary of ours\n|{word} {phones}",
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_nothing_but_phones_becomes_a_phone(write, form):
    head, line = form.split("\n|") if "\n|" in form else ("", form)
    lines = (line.format(word=word, phones=said, cells=said.replace(" ", ",")) for word, said in WORDS.items())
    found = read_lexicon_file(write("lexicon", "\n".join((head, *lines))))
    assert (found.lexicon, found.probabilities, list(phone_doubts(found.lexicon))) == (LEXICON, {}, [])


def test_a_workbook_and_a_column_that_is_not_used(tmp_path):
    rows = [["Word", "Checked", "Pronunciation"], *([word, True, said] for word, said in WORDS.items())]
    found = read_lexicon_file(workbook(tmp_path / "words.xlsx", words=rows))
    assert (found.lexicon, found.notes) == (LEXICON, ("These columns of words.xlsx are not used: checked.",))


def test_cmu_style(write):
    text = ";;; comment\n\nA  AH0\nA(2)\tEY1\na(3) AH1\n# comment\nWHO’D HH UW1 D # comment\n<unk> SPN\n"
    text += '#HASH-MARK  HH AE1 SH\n;SEMI-COLON  S EH1\n"QUOTE  K W\n,COMMA  K AA1\n'
    assert {word: list(map(" ".join, spoken)) for word, spoken in read_lexicon(write("lexicon", text)).items()} == {
        **{"a": ["AH", "EY"], "who'd": ["HH UW D"], "<unk>": ["SPN"]},
        **{"#hash-mark": ["HH AE SH"], ";semi-colon": ["S EH"], '"quote': ["K W"], ",comma": ["K AA"]},
    }


def test_htks_escapes_and_silences(write):
    text = "\\'EM ax m sp\n\\'EM ax m sil\ncaf\\303\\251 k ae f sp\nSENT-END [] sil\n!SIL sil\nhm spn\n"
    found = read_lexicon_file(write("lexicon", text))
    assert (found.lexicon["'em"], found.lexicon["café"]) == ((("ax", "m"),), (("k", "ae", "f"),))
    assert found.noises == {"sent-end", "!sil"}


def test_probabilities_sum_to_one_for_each_word(write):
    text = "the\t1.0\tDH AH0\nthe\t0.5\tDH AH1\nthe\t0.5\tDH IY0\nof\tAH1 V\nof\t0.25\tAH0\nto 0.3 T UW1\nto 0.3 T AH0"
    assert read_lexicon_file(write("lexicon", text)).probabilities == {"the": (0.75, 0.25), "of": (0.8, 0.2)}


def test_digits_that_are_phones_or_tones_stay(write):
    lexicon = read_lexicon(write("lexicon", "妈 m a1\n马 m a3\n猫 m ao1\n"))
    assert lexicon == {"妈": (("m", "a1"),), "马": (("m", "a3"),), "猫": (("m", "ao1"),)}
    lexicon = read_lexicon(write("lexicon", "œuf 9 f\ny 1 l\nmy m 1\n1 9~\n"))
    assert lexicon == {"œuf": (("9", "f"),), "y": (("1", "l"),), "my": (("m", "1"),), "1": (("9~",),)}


PHONES = st.lists(st.sampled_from(["a", "tS", "@", "r\\", "i:", "{", "ŋ"]), min_size=2, max_size=4).map(tuple)


@given(
    st.dictionaries(st.text("xyzé", min_size=1, max_size=4), PHONES, min_size=1, max_size=5),
    st.sampled_from([" ", "\t", ",", ";"]),
    st.lists(st.sampled_from(["1", "0.5", "1e-3"]), max_size=4),
)
def test_any_lexicon_is_read_back(tmp_path_factory, entries, delimiter, numbers):
    path = tmp_path_factory.getbasetemp() / "lexicon"
    path.write_text("\n".join(delimiter.join((w, *numbers, " ".join(said))) for w, said in entries.items()), "utf-8")
    assert read_lexicon(path) == {word: (phones,) for word, phones in entries.items()}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("two", "has no phones"),
        ("two 0.5", "has no phones"),
        ("two -0.7 T UW1", "is no probability"),
        ("two NaN T UW1", "'NaN' among the phones"),
        ("\t0.5\tT UW1", "has no word"),
        ("two T UW1 0.5", "'0.5' among the phones"),
        ("two T UW1, T AH0", "'UW1,' among the phones"),
        ("two T UW1 (rare)", "is not a phone"),
        ("two\tT UW1\tW AH1 N", "stands in a column beside the phones"),
        ("two T UW7", "UW7 is not an ARPAbet vowel"),
        ("new york\tN UW1 Y AO1 R K", "is not one word"),
    ],
)
def test_damage_is_refused_with_its_line(write, line, cause):
    with pytest.raises(InputError, match=f"lexicon:3: .*{cause}"):
        read_lexicon(write("lexicon", f"one W AH1 N\nzero Z IH1 R OW0\n{line}\n"))


def test_a_faulty_probability_is_no_phone(write):
    with pytest.raises(InputError, match="lexicon:2: 'high' stands where other rows have a probability"):
        read_lexicon(write("lexicon", "one,１．０,W AH N\ntwo,high,T UW\n"))


def test_an_empty_lexicon_is_refused(write):
    with pytest.raises(InputError, match="no pronunciations"):
        read_lexicon(write("lexicon", ";;; nothing\n"))


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("cat kæt\ndog dɒɡ\nsun sʌn\nsea siː\nsky skaɪ", "5 words of 5 have one phone each"),
        ("cat k æ t\ndog d ɒ ɡ checked", "checked (in dog)"),
        ("cat k æ t 120\ndog d ɒ ɡ 75\nat æ t\nact æ k t", "120 (in cat), 75 (in dog)"),
    ],
)
def test_a_suspect_phone_set(write, text, doubt):
    [found] = phone_doubts(read_lexicon(write("lexicon", text)))
    assert doubt in found


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("' '", "holds no pronunciations"),
        ("0.5 a b\n0.5 c d", ":1: each line begins with a number"),
        ("a b\nto t u / t ə", ":2: '/' among the phones"),
        ('a,b c\nto,"t\nu d"', ":3: 'd\"' among the phones"),
    ],
)
def test_what_would_become_a_phone_is_refused(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read_lexicon(write("lexicon", text))


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("to t u | t ə\nof ə v", ":1: | is taken to part syllables"),
        ("to t u\nto. t ə", ":2: 'to.' and 'to' are two words"),
        ("had H AE D\nhid h ih d\nadd ae d", "AE (in had), D (in had), H (in had)"),
    ],
)
def test_what_may_be_a_slip_is_named(write, text, doubt):
    found = read_lexicon_file(write("lexicon", text))
    assert doubt in " ".join((*found.notes, *phone_doubts(found.lexicon)))

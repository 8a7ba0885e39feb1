import pytest

from asrnorm.corpus.text.lexicon import read_lexicon
from asrnorm.errors import InputError


def test_cmu_style(write):
    text = ";;; comment\n\nA  AH0\nA(2)\tEY1\na(3) AH1\n# comment\nWHO’D HH UW1 D # comment\n<unk> SPN\n"
    assert read_lexicon(write("lexicon", text)) == {
        "a": (("AH",), ("EY",)),
        "who'd": (("HH", "UW", "D"),),
        "<unk>": (("SPN",),),
    }


def test_tones_are_not_taken_for_stress(write):
    lexicon = read_lexicon(write("lexicon", "妈 m a1\n马 m a3\n猫 m ao1\n"))
    assert lexicon == {"妈": (("m", "a1"),), "马": (("m", "a3"),), "猫": (("m", "ao1"),)}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("two", "has no phones"),
        ("two 0.5 T UW1", "is a number"),
        ("two T UW7", "UW7 is not an ARPAbet vowel"),
        ("new york\tN UW1 Y AO1 R K", "is not one word"),
    ],
)
def test_damage_is_refused_with_its_line(write, line, cause):
    with pytest.raises(InputError, match=f"lexicon:3: .*{cause}"):
        read_lexicon(write("lexicon", f"one W AH1 N\nzero Z IH1 R OW0\n{line}\n"))


def test_an_empty_lexicon_is_refused(write):
    with pytest.raises(InputError, match="no pronunciations"):
        read_lexicon(write("lexicon", ";;; nothing\n"))

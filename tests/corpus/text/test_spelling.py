import pytest
from hypothesis import given
from hypothesis import strategies as st

from asrnorm.corpus.text.spelling import normalize_word, spell, words_of


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('"Well," she said -- who’d go?!', "well she said who'd go"),
        ("A well-known 'quote' - one,two…three", "a well-known quote one two three"),
        ("CAFE\u0301\u00a0¿Qué?", "café qué"),
        ("<s> YES </s>", "yes"),
        ("[NOISE] so<unk>.", "[noise] so <unk>"),
        ("at 3.5 or 7:30.", "at 3.5 or 7:30"),
        ("नमस्ते।", "नमस्ते"),
        (" ... ", ""),
    ],
)
def test_words_of(text, words):
    assert words_of(text) == tuple(words.split())


@given(st.text())
def test_transcripts_and_lexicons_agree_on_spelling(text):
    assert all(normalize_word(word) == word and spell(word) for word in words_of(text))


def test_spelling_leaves_out_what_is_not_said():
    assert spell("o'clé-r") == ("o", "c", "l", "é", "r")

"""The one spelling of a word that transcripts, lexicons and language models share."""

import re
import unicodedata

from asrnorm.corpus.data import Pronunciation, Words

# What word processors put for an apostrophe or a hyphen, and characters that cannot be seen.
_PLAIN = str.maketrans("\u2018\u2019\u02bc\u2010\u2011", "'''--", "\u00ad\u200b\u200e\u200f\u2060\ufeff")
_TAG = re.compile(r"(<[^<>\s]+>|\[[^\[\]\s]+\])")
# A typed dash, or any sign but a joiner and the point or colon inside a number.
_SIGN = re.compile(r"--+|(?!(?<=\d)[.:]\d)[^\w\s'-]")
_SENTENCE_MARKS = ("<s>", "</s>")
_NUMBER = re.compile(r"\+?([0-9]{1,9}([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]{1,2})?")
_JOINERS = "'-_"


def normalize_word(word: str) -> str:
    """Lower case, composed accents (NFC), and plain apostrophes and hyphens."""
    return unicodedata.normalize("NFC", word.translate(_PLAIN).lower())


def words_of(text: str) -> Words:
    """The words of a transcript, without punctuation. Tags such as `[noise]` and `<unk>` stay whole."""
    words: list[str] = []
    for piece in _TAG.split(normalize_word(text)):
        if not is_tag(piece):
            words += (word.strip(_JOINERS) for word in _without_punctuation(piece).split())
        elif piece not in _SENTENCE_MARKS:
            words.append(piece)
    return tuple(word for word in words if word)


def is_tag(word: str) -> bool:
    """Whether a word marks an event, and so has no spelling to go by."""
    return _TAG.fullmatch(word) is not None


def spell(word: str) -> Pronunciation:
    """A word's letters as its phones."""
    return tuple(letter for letter in word if letter not in _JOINERS) or tuple(word)


def number_from(text: str) -> float | None:
    """A number that is not negative, with a decimal point or comma. None for any other text."""
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def _without_punctuation(text: str) -> str:
    return _SIGN.sub(lambda sign: " " if unicodedata.category(sign[0][0])[0] == "P" else sign[0], text)

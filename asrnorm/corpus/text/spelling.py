"""What a single token is: its letter case, its kind and its letters."""

import re
import string
import unicodedata
from typing import Literal

from asrnorm.corpus.data import Pronunciation

Case = Literal["lower", "keep", "turkish"]

JOINERS = "'-_"
SENTENCE_MARKS = ("<s>", "</s>")
# The scripts that put no space between words: Han, kana, Thai, Lao, Burmese and Khmer.
UNSPACED = (
    "\u3005-\u3007\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U000323af"
    "\u3041-\u30fa\u30fc-\u30ff\uff66-\uff9f\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff"
)
EVENTS = (
    r"(?:nois|paus|silenc|applaus|inaudibl|unintelligibl)e|music|laughter|unclear|crosstalk|static"
    r"|(?:laugh|cough|sigh|breath|sniff|yawn)(?:s|ing)?|(?:sneez|giggl|chuckl|mumbl)(?:es?|ing)"
)
# As Kaldi, the LDC, Sphinx and transcribers write them.
TAG = re.compile(
    rf"(<<[^<>\s]+>>|<[^<>\s]+>|\[[^\[\]\s]+\]|【[^【】\s]+】|\{{[^{{}}\s]+\}}|\+\+[^+\s]+\+\+|^\+[a-z]+\+$"
    rf"|\((?:[a-z]+_)?(?:{EVENTS})(?:_[a-z]+)?\)|\*(?:{EVENTS})\*|^!sil$)",
    re.IGNORECASE,
)

# What word processors put for an apostrophe or a hyphen, and characters that cannot be seen.
_PLAIN = str.maketrans("\u2018\u2019\u02bc\u2010\u2011", "'''--", "\u00ad\u200b\u200e\u200f\u2060\ufeff")
# East Asian keyboards type Latin letters and digits at full width.
_WIDE = {ord(letter) + 0xFEE0: letter for letter in string.ascii_letters + string.digits}
_WIDE_POINT = re.compile(r"(?<=\d)．(?=\d)")
_CAPITAL_I = {"lower": str.maketrans("İ", "i"), "turkish": str.maketrans("İI", "iı")}
_FRAGMENT = re.compile(r"[^-].*(?<![-\d])-|-(?![-\d]).*[^-]")
_NUMBER = re.compile(r"\+?([0-9]{1,9}([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]{1,2})?")


def plain(text: str) -> str:
    """With plain apostrophes and hyphens, and nothing invisible."""
    return text.translate(_PLAIN)


def narrow(text: str) -> str:
    """With Latin letters and numbers at their usual width."""
    return text if text.isascii() else _WIDE_POINT.sub(".", text.translate(_WIDE))


def normalize_word(word: str, case: Case = "lower") -> str:
    """In that case, with composed accents (NFC) and plain apostrophes and hyphens. A tag is always in lower case."""
    if case == "lower" and word.isascii():
        return word.lower()
    word = unicodedata.normalize("NFC", narrow(plain(word)))
    if is_tag(word):
        return word.lower()
    return word if case == "keep" else unicodedata.normalize("NFC", word.translate(_CAPITAL_I[case]).lower())


def is_tag(word: str) -> bool:
    """Whether a word marks an event, and so has no spelling to go by."""
    return TAG.fullmatch(word) is not None


def is_fragment(word: str) -> bool:
    """Whether it is a word that was broken off, as `th-` and `-ink` are."""
    return _FRAGMENT.fullmatch(word) is not None and any(map(str.isalpha, word))


def is_punctuation(character: str) -> bool:
    return unicodedata.category(character)[0] == "P"


def spell(word: str) -> Pronunciation:
    """A word's letters as its phones."""
    return tuple(letter for letter in word if not is_punctuation(letter)) or tuple(word)


def number_from(text: str) -> float | None:
    """A number that is not negative, with a decimal point or comma. None for any other text."""
    text = narrow(text)
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None

"""Pronunciation files in CMU's style: a word, then its phones."""

import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from asrnorm.corpus.data import Lexicon, Pronunciation
from asrnorm.corpus.text import normalize_word
from asrnorm.corpus.textfile import read_lines
from asrnorm.errors import InputError

_COMMENT = re.compile(r"^\s*(;;|#).*|\s#(\s.*)?$")
_VARIANT = re.compile(r"(?<=.)\(\d+\)$")
_PROBABILITY = re.compile(r"\d*[.,]\d+")
_STRESSED_VOWEL = re.compile(r"(A[AEHOWXY]|AXR|E[HRY]|I[HXY]|O[WY]|U[HWX])[012]", re.IGNORECASE)


def read_lexicon(path: Path) -> Lexicon:
    """Each word's distinct pronunciations, in the file's order.

    Digits are dropped only if all of them mark stress on ARPAbet vowels: elsewhere they may be tones.
    """
    entries = list(_entries(path))
    if not entries:
        raise InputError(f"{path}: holds no pronunciations. Each line needs a word and then its phones.")
    numbered = {phone for _, phones in entries for phone in phones if phone[-1].isdigit()}
    is_stress = all(_STRESSED_VOWEL.fullmatch(phone) for phone in numbered)
    unstressed = {phone: phone[:-1] for phone in numbered if is_stress}

    lexicon: dict[str, tuple[Pronunciation, ...]] = {}
    for word, phones in entries:
        pronunciation = tuple(map(unstressed.get, phones, phones))
        if pronunciation not in (known := lexicon.get(word, ())):
            lexicon[word] = (*known, pronunciation)
    return lexicon


def _entries(path: Path) -> Iterator[tuple[str, list[str]]]:
    for number, line in enumerate(read_lines(path), 1):
        fields = unicodedata.normalize("NFC", _COMMENT.sub("", line)).split()
        if not fields:
            continue
        word, *phones = fields
        if not phones:
            raise InputError(
                f"{path}:{number}: {word!r} has no phones. Put them after the word, with spaces between."
            )
        if _PROBABILITY.fullmatch(phones[0]):
            raise InputError(
                f"{path}:{number}: {phones[0]} after {word!r} is a number, not a phone. "
                "Give the lexicon without probabilities."
            )
        yield normalize_word(_VARIANT.sub("", word)), phones

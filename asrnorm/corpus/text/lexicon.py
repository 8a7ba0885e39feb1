"""Pronunciation files in CMU's style: a word, then its phones."""

import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from asrnorm.corpus.data import Lexicon, Pronunciation
from asrnorm.corpus.text.spelling import normalize_word
from asrnorm.corpus.text.textfile import read_lines
from asrnorm.errors import InputError

_COMMENT = re.compile(r"^\s*(;;|#).*|\s#(\s.*)?$")
_VARIANT = re.compile(r"(?<=.)\(\d+\)$")
_PROBABILITY = re.compile(r"\d*[.,]\d+")
_STRESSED_VOWEL = re.compile(r"(A[AEHOWXY]|AXR|E[HRY]|I[HXY]|O[WY]|U[HWX])[012]", re.IGNORECASE)


class _Entry(NamedTuple):
    line: int
    word: str
    phones: list[str]


def read_lexicon(path: Path, *, encoding: str | None = None) -> Lexicon:
    """Each word's distinct pronunciations, in the file's order, without CMUdict's stress digits."""
    entries, faults = [], []
    for number, line in enumerate(read_lines(path, encoding=encoding), 1):
        if text := unicodedata.normalize("NFC", _COMMENT.sub("", line)).strip():
            try:
                entries.append(_entry(number, text))
            except InputError as error:
                faults.append(f"{path}:{number}: {error}")
    if faults:
        raise InputError("\n".join(faults))
    if not entries:
        raise InputError(f"{path}: holds no pronunciations. Each line needs a word and then its phones.")
    unstressed = _unstressed(entries, path)
    lexicon: dict[str, tuple[Pronunciation, ...]] = {}
    for _, word, phones in entries:
        pronunciation = tuple(map(unstressed.get, phones, phones))
        if pronunciation not in (known := lexicon.get(word, ())):
            lexicon[word] = (*known, pronunciation)
    return lexicon


def _entry(line: int, text: str) -> _Entry:
    word, *phones = text.split()
    if not phones:
        raise InputError(f"{word!r} has no phones. Put them after it, with spaces between.")
    if "\t" in text and len(head := text.partition("\t")[0].split()) > 1:
        raise InputError(f"{' '.join(head)!r} is not one word. Give each word a line.")
    if _PROBABILITY.fullmatch(phones[0]):
        raise InputError(
            f"{phones[0]} after {word!r} is a number, not a phone. Give the lexicon without probabilities."
        )
    return _Entry(line, normalize_word(_VARIANT.sub("", word)), phones)


def _unstressed(entries: list[_Entry], path: Path) -> dict[str, str]:
    """Each stressed vowel's plain form. In phone sets unlike CMUdict's, digits may be tones, and stay."""
    numbered = {phone for entry in entries for phone in entry.phones if phone[-1].isdigit()}
    stressed = set(filter(_STRESSED_VOWEL.fullmatch, numbered))
    if len(stressed) <= len(numbered) / 2:
        return {}
    if strays := numbered - stressed:
        line, phone = next((e.line, phone) for e in entries for phone in e.phones if phone in strays)
        raise InputError(
            f"{path}:{line}: {phone} is not an ARPAbet vowel with stress 0, 1 or 2, as the lexicon's other "
            "numbered phones are. Correct it."
        )
    return {phone: phone[:-1] for phone in stressed}

"""Pronunciation files as Kaldi, the Montreal Forced Aligner, HTK, CMUdict and spreadsheets write them."""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from asrnorm.corpus.data import Lexicon, Probabilities, Pronunciation
from asrnorm.corpus.text.lexicon_rows import NUMBER, OUTPUT_SYMBOL, WORDLIKE, LexiconRow, read_lexicon_rows
from asrnorm.corpus.text.spelling import Case, is_tag, normalize_word
from asrnorm.errors import InputError

_VARIANT = re.compile(r"(?<=.)\(\d+\)$")
_ESCAPE = re.compile(rb"\\([0-3][0-7]{2})|^\\(.)|\\(['\"])")  # HTK's
_ENCLOSED = re.compile(r"/(.+)/|\[(.+)\]|\"(.+)\"")
_BOUNDARIES = frozenset((".", "-", "|", "ˈ", "ˌ", "‿", "·"))  # of syllables, and stress marks that stand alone
_NO_PHONE = re.compile(r".*[,;].*|.*[^_]\"|\(.*|\[.+|/.*|.*\d[.]\d+|#[A-Z/0]+[!?]?")
_NOT_NUMBERS = frozenset(("NaN", "inf", "Inf", "-inf", "-Inf", "n/a", "N/A"))  # in a probability's place
_STRESSED_VOWEL = re.compile(r"(A[AEHOWXY]|AXR|E[HRY]|I[HXY]|O[WY]|U[HWX])[012]", re.IGNORECASE)
_PAUSES = ("sp", "sil")
_NOISE_PHONE = re.compile(r"sil|sp|spn|nsn|lau|noi|\+\w+\+", re.IGNORECASE)
_NOISE_WORDS = ("sil", "silence", "sp", "spn", "nsn", "noise", "unk", "xxx", "yyy")
_LEAST_PROBABILITY = 1e-5  # so that a listed pronunciation stays possible
_FEW_POINTS = 2  # a lexicon that writes abbreviations with their points has more


@dataclass(frozen=True)
class LexiconFile:
    lexicon: Lexicon
    probabilities: Probabilities = field(default_factory=dict)
    noises: frozenset[str] = frozenset()  # entries for silence and noise, which are no words
    merged: tuple[tuple[str, ...], ...] = ()  # spellings that sound different, and are one word in this case
    notes: tuple[str, ...] = ()


class _Entry(NamedTuple):
    line: int
    spelling: str
    phones: Pronunciation
    weight: float | None
    silent: bool  # HTK's empty output symbol


def read_lexicon(path: Path, *, encoding: str | None = None) -> Lexicon:
    return read_lexicon_file(path, encoding=encoding).lexicon


def read_lexicon_file(path: Path, *, encoding: str | None = None, case: Case = "lower") -> LexiconFile:
    """Each word's distinct pronunciations, in the file's order, without CMUdict's stress digits."""
    notes: list[str] = []
    rows = read_lexicon_rows(path, encoding=encoding, notes=notes)
    if barred := next((row for row in rows if "|" in row.rest[1:-1]), None):
        notes.append(f"{path}:{barred.line}: | is taken to part syllables. Another pronunciation needs its own line.")
    entries = _entries(rows, path)
    entries = _without_stress(_without_pauses(_without_title(entries, path, notes)), path)
    by_word: dict[str, list[_Entry]] = {}
    for entry in entries:
        by_word.setdefault(normalize_word(entry.spelling, case), []).append(entry)
    pointed = [word for word in by_word if word.endswith(".")]
    if len(pointed) <= _FEW_POINTS and (twin := next((word for word in pointed if word[:-1] in by_word), None)):
        notes.append(f"{path}:{by_word[twin][0].line}: {twin!r} and {twin[:-1]!r} are two words. Is the point a slip?")
    return LexiconFile(
        lexicon={word: tuple(dict.fromkeys(entry.phones for entry in own)) for word, own in by_word.items()},
        probabilities={word: found for word, own in by_word.items() if len(own) > 1 and (found := _shares(own))},
        noises=frozenset(word for word, own in by_word.items() if _is_noise(word, own)),
        merged=tuple(
            filter(None, (_unlike(own) for word, own in by_word.items() if len(own) > 1 and not is_tag(word)))
        ),
        notes=tuple(notes),
    )


def _entries(rows: list[LexiconRow], path: Path) -> list[_Entry]:
    if len(rows) > 1 and all(row.rest[:1] == [row.word] and row.rest[1:] for row in rows):
        rows = [row._replace(rest=row.rest[1:]) for row in rows]  # Kaldi's align_lexicon.txt has each word twice
    # In X-SAMPA, digits are phones. Such a digit also stands after other phones, as no probability does.
    inner = set().union(*(row.rest[_leading_numbers(row.rest) :] for row in rows))
    digits = {token for token in inner if token.isdecimal()} if inner else None
    all_weighted = bool(inner) and len(rows) > 1 and all(_leading_numbers(row.rest) for row in rows)
    entries, faults = [], []
    for row in rows:
        try:
            entries.append(_entry(row, digits=digits, weighted=all_weighted))
        except InputError as error:
            faults.append(f"{path}:{row.line}: {error}")
    if faults:
        raise InputError("\n".join(faults))
    if not entries:
        raise InputError(f"{path}: holds no pronunciations. Each line needs a word and then its phones.")
    return entries


def _leading_numbers(tokens: list[str]) -> int:
    count = 0
    while count < len(tokens) and NUMBER.fullmatch(tokens[count]):
        count += 1
    return count


def _entry(row: LexiconRow, *, digits: set[str] | None, weighted: bool) -> _Entry:
    """Of several numbers the first is the pronunciation's probability, and the others concern pauses.

    `digits` are the numbers that are known to be phones; None if all phones are numbers.
    """
    if not row.columns and row.rest and row.rest[0][0].isalpha():
        return _Entry(row.line, _spelling(row.word), _phones(row.word, row.rest), None, False)
    columns, rest = list(row.columns), list(row.rest)
    if len(rest) > 1 and OUTPUT_SYMBOL.fullmatch(rest[0]):
        columns.append(rest.pop(0))
    count = int(weighted and not columns)
    while count < len(rest) and NUMBER.fullmatch(token := rest[count]):
        if token.isdecimal() and not _is_whole_number(token, digits, among_numbers=0 < count < len(rest) - 1):
            break
        count += 1
    numbers = [token for token in (*columns, *rest[:count]) if NUMBER.fullmatch(token)]
    weight = float(numbers[0].replace(",", ".")) if numbers else None
    if weight is not None and not 0 <= weight < math.inf:
        raise InputError(f"{numbers[0]} after {row.word!r} is no probability. Give one from 0 to 1, not its logarithm.")
    return _Entry(row.line, _spelling(row.word), _phones(row.word, rest[count:]), weight, "[]" in columns)


def _is_whole_number(token: str, digits: set[str] | None, *, among_numbers: bool) -> bool:
    if digits is None or token in digits:
        return False
    return token in ("0", "1") or (not digits and (among_numbers or len(token) > 1))


def _spelling(word: str) -> str:
    if len(word) > 2 and word[0] == word[-1] == '"':
        word = word[1:-1]
    if "\\" in word:
        unescaped = _ESCAPE.sub(lambda m: bytes([int(m[1], 8)]) if m[1] else m[2] or m[3], word.encode())
        try:
            word = unescaped.decode()
        except UnicodeDecodeError:
            word = unescaped.decode("latin-1")
    return _VARIANT.sub("", word)


def _phones(word: str, tokens: list[str]) -> Pronunciation:
    if (joined := "".join(tokens)).isascii() and joined.isalnum() and _NOT_NUMBERS.isdisjoint(tokens):
        return tuple(tokens)
    if enclosed := _ENCLOSED.fullmatch(" ".join(tokens)):
        tokens = enclosed[enclosed.lastindex or 0].split()
    phones = tuple(token for token in tokens if token not in _BOUNDARIES) or tuple(tokens)
    if not phones:
        raise InputError(f"{word!r} has no phones. Put them after it, with spaces between.")
    if phones != (word,) and (stray := next(filter(_is_no_phone, phones), None)):
        raise InputError(
            f"{stray!r} among the phones of {word!r} is not a phone. Put spaces between phones, a probability before "
            "them, a remark after #, and another pronunciation on a line of its own."
        )
    return phones


def _is_no_phone(token: str) -> bool:
    return token in _NOT_NUMBERS or _NO_PHONE.fullmatch(token) is not None


def _phones_of(entries: list[_Entry]) -> set[str]:
    return set().union(*(entry.phones for entry in entries))


def _without_title(entries: list[_Entry], path: Path, notes: list[str]) -> list[_Entry]:
    """A first line of words, in a file whose phones are short, is no entry."""
    others = _phones_of(entries[1:])
    first = entries[0]
    if others and any(map(WORDLIKE.search, set(first.phones) - others)) and not any(map(WORDLIKE.search, others)):
        title = " ".join((first.spelling, *first.phones))
        is_entry = first.weight is not None or any(entry.spelling == first.spelling for entry in entries[1:])
        if not (is_entry or is_tag(first.spelling)):
            notes.append(f"{path}:{first.line}: {title[:60]!r} is taken for a title, since these are no phones.")
            return entries[1:]
    return entries


def _without_pauses(entries: list[_Entry]) -> list[_Entry]:
    """HTK ends every word with a short pause or silence. Here a pause may follow any word."""

    def has_pause(entry: _Entry) -> bool:
        return len(entry.phones) > 1 and entry.phones[-1].lower() in _PAUSES

    if sum(map(has_pause, entries)) < len(entries) / 3:
        return entries
    return [entry._replace(phones=entry.phones[:-1]) if has_pause(entry) else entry for entry in entries]


def _without_stress(entries: list[_Entry], path: Path) -> list[_Entry]:
    """In phone sets unlike CMUdict's, digits may be tones, and stay."""
    numbered = {phone for phone in _phones_of(entries) if phone[-1].isdigit()}
    stressed = set(filter(_STRESSED_VOWEL.fullmatch, numbered))
    if len(stressed) <= len(numbered) / 2:
        return entries
    if strays := numbered - stressed:
        line, phone = next((e.line, phone) for e in entries for phone in e.phones if phone in strays)
        raise InputError(
            f"{path}:{line}: {phone} is not an ARPAbet vowel with stress 0, 1 or 2, as the lexicon's other "
            "numbered phones are. Correct it."
        )
    bare = {phone: phone[:-1] for phone in stressed}
    return [
        _Entry(line, word, tuple(map(bare.get, phones, phones)), weight, silent)
        for line, word, phones, weight, silent in entries
    ]


def _shares(entries: list[_Entry]) -> tuple[float, ...]:
    """Of the distinct pronunciations, summing to one. Empty if they are equally likely."""
    if all(entry.weight is None for entry in entries):
        return ()
    weights = [1.0 if entry.weight is None else entry.weight for entry in entries]
    greatest, sums = max(weights) or 1, dict.fromkeys((entry.phones for entry in entries), 0.0)
    for entry, weight in zip(entries, weights, strict=True):
        sums[entry.phones] += max(weight / greatest, _LEAST_PROBABILITY)
    total = sum(sums.values())
    return tuple(each / total for each in sums.values()) if len(set(sums.values())) > 1 else ()


def _is_noise(word: str, entries: list[_Entry]) -> bool:
    if entries[0].silent:
        return True
    no_word = word.lower() in _NOISE_WORDS or not word.replace("'", "").isalnum()
    return no_word and all(_NOISE_PHONE.fullmatch(phone) for entry in entries for phone in entry.phones)


def _unlike(entries: list[_Entry]) -> tuple[str, ...]:
    """The spellings, if they do not all have the same pronunciations."""
    sounds: dict[str, set[Pronunciation]] = {}
    for entry in entries:
        sounds.setdefault(normalize_word(entry.spelling, "keep"), set()).add(entry.phones)
    return tuple(sounds) if len(set(map(frozenset, sounds.values()))) > 1 else ()

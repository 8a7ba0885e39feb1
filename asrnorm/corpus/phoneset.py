"""A lexicon's phones, and the signs that some of them are none."""

import re
from collections import Counter
from collections.abc import Iterator

from asrnorm.corpus.data import Lexicon
from asrnorm.corpus.text.spelling import is_tag
from asrnorm.wording import counted, listed

_MOST_PHONES = 400  # with tones or positions in the word, a language has a few hundred
_LONG = re.compile(r"[A-Za-z]{5}|[^\W\d_]{7}")
_ARPABET = re.compile(r"A[AEHOWY]|[CDSTZH]H|E[HRY]|I[HY]|JH|NG|O[WY]|U[HW]|[BDFGKLMNPRSTVWYZ]")
_FEW_WORDS = 5


def phone_counts(lexicon: Lexicon) -> Counter[str]:
    """How many words have each phone."""
    return Counter(phone for spoken in lexicon.values() for phone in set().union(*spoken))


def phone_doubts(lexicon: Lexicon) -> Iterator[str]:
    words = {word: spoken for word, spoken in lexicon.items() if not is_tag(word)}
    counts = phone_counts(words)
    whole = [word for word, spoken in words.items() if len(word) > 2 and all(len(each) == 1 for each in spoken)]
    if len(words) >= _FEW_WORDS and len(whole) > len(words) / 2:
        yield (
            f"The phone set is suspect: {counted(len(whole), 'word')} of {len(words):,} have one phone each, such as "
            f"{whole[0]}, which is {words[whole[0]][0][0]}. Put spaces between the phones."
        )
    elif len(counts) > _MOST_PHONES:
        rare = (phone for phone, _ in reversed(counts.most_common()))
        yield f"The phone set is suspect: it has {len(counts):,} phones, such as {listed(rare)}. Check the columns."
    elif strays := _strays(counts, len(words)) or _in_another_case(words):
        places = (
            f"{phone} (in {next(w for w in words if any(phone in each for each in words[w]))})" for phone in strays
        )
        yield f"The phone set is suspect, since these do not look like its other phones: {listed(places)}. Check them."


def _in_another_case(words: Lexicon) -> list[str]:
    """The phones of the few rows that are in capitals where all others are in small letters, or the reverse."""
    rows = [phones for spoken in words.values() for phones in spoken if len(phones) > 1]
    upper, lower = ([phones for phones in rows if has_case("".join(phones))] for has_case in (str.isupper, str.islower))
    few, most = sorted((upper, lower), key=len)
    if len(few) + len(most) < len(rows):
        return []
    usual = set().union(*most)
    return sorted(phone for phone in set().union(*few) if phone.swapcase() in usual - {phone})


def _strays(counts: Counter[str], words: int) -> list[str]:
    """Numbers and words among short symbols, and rare slips among ARPAbet's."""
    strays = []
    for is_odd in (_LONG.search, lambda phone: len(phone) > 1 and phone.isdecimal()):
        odd = [phone for phone in counts if is_odd(phone)]
        strays += odd if sum(map(counts.__getitem__, odd)) < counts.total() / 2 else []
    for case in (str, str.swapcase):
        usual = {phone for phone in counts if _ARPABET.fullmatch(case(phone))}
        others = [phone for phone in counts if phone not in usual and phone.upper() not in ("SIL", "SP", "SPN", "NSN")]
        if len(usual) > 30 and sum(map(counts.__getitem__, others)) < words / 100:
            strays += others
    return list(dict.fromkeys(strays))

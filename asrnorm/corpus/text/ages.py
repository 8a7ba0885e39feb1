"""Ages as people write them: years, months, CHAT's `7;02.15`, and bands."""

import re
from typing import NamedTuple

from asrnorm.corpus import limits
from asrnorm.corpus.text.spelling import number_from
from asrnorm.errors import InputError

ADULT_AGE = 18
UNKNOWN = ("", "-", "?", "na", "n/a", "#n/a", "nan", "none", "null", "unknown")


class Age(NamedTuple):
    years: float | None = None  # of a band, its middle; None if the band is open
    adult: bool | None = None  # None if the band holds both children and adults
    band: bool = False


# Common Voice writes "fourties".
_DECADES = {"fourties": 40} | {
    name: 10 * tens
    for tens, name in enumerate(
        ("twenties", "thirties", "forties", "fifties", "sixties", "seventies", "eighties", "nineties"), 2
    )
}
_CLASSES = {
    **dict.fromkeys(("teens", "teen", "teenager", "adolescent"), Age(16, None, True)),
    **dict.fromkeys(("child", "children", "kid", "toddler", "infant"), Age(None, False, True)),
    **dict.fromkeys(("adult", "young adult", "middle aged", "senior", "elderly"), Age(None, True, True)),
}
_N = r"(\d{1,4}(?:[.,]\d{1,9})?)"
_YEARS, _MONTHS = r"(?:y|yo|yrs?|years?(?: old)?)\.?", r"(?:m|mos?|mths?|months?(?: old)?)\.?"
_CHAT = re.compile(r"(\d{1,3});(?:(\d{1,2})(?:\.(\d{1,2})?)?)?")
_WITH_UNITS = re.compile(rf"(?:{_N} ?{_YEARS})?,? ?(?:{_N} ?{_MONTHS})?")
_RANGE = re.compile(rf"(\d{{1,3}}) ?(?:[-–_]|to|\.\.) ?(\d{{1,3}})(?: ?{_YEARS})?")
_DECADE = re.compile(r"([2-9]0)'?s")
_OVER = re.compile(r"(\d{1,3}) ?\+|(?:>=?|≥|over|above) ?(\d{1,3})")
_UNDER = re.compile(r"(?:<|under|below) ?(\d{1,3})")


def age_from(text: str) -> Age:
    """Refuses what is no age, or an impossible one, with a message that has no place yet."""
    if (age := _parsed(" ".join(text.lower().split()))) is None:
        raise InputError(f"the age is {text[:40]!r}. Write years (7.5), years and months (7;06) or a band (20-29).")
    if age.years is not None and age.years > limits.AGE_YEARS:
        raise InputError(
            f"the age is {text!r}, and nobody is older than {limits.AGE_YEARS}. Give years, or say the unit for "
            "every speaker, as in `86 months`."
        )
    return age


def exact_age(years: float | None) -> Age:
    return Age() if years is None else Age(years, years >= ADULT_AGE)


def _parsed(text: str) -> Age | None:
    if text in UNKNOWN:
        return Age()
    if (years := number_from(text)) is not None:
        return exact_age(years)
    if match := _CHAT.fullmatch(text):
        whole, months, days = (int(part or 0) for part in match.groups())
        return exact_age(round(whole + months / 12 + days / 365.25, 2)) if months < 12 and days <= 31 else None
    if (match := _WITH_UNITS.fullmatch(text)) and any(match.groups()):
        years, in_months = (number_from(part or "0") or 0.0 for part in match.groups())
        return exact_age(round(years + in_months / 12, 2))
    return _band(text)


def _band(text: str) -> Age | None:
    if decade := _DECADES.get(text) or ((match := _DECADE.fullmatch(text)) and int(match[1])):
        return Age(decade + 5, True, True)
    if match := _RANGE.fullmatch(text):
        low, high = map(int, match.groups())
        adult = True if low >= ADULT_AGE else False if high < ADULT_AGE else None
        return Age((low + high + 1) / 2, adult, True) if low <= high else None
    if match := _OVER.fullmatch(text):
        return Age(None, int(match[1] or match[2]) >= ADULT_AGE or None, True)
    if match := _UNDER.fullmatch(text):
        return Age(None, False if int(match[1]) <= ADULT_AGE else None, True)
    return _CLASSES.get(re.sub("[-_]", " ", text))

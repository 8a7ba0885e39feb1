"""The digit strings of speechocean762, as a task of their own."""

from dataclasses import replace

from asrnorm.corpus.data import Language
from asrnorm.corpus.recipes.speechocean import DIGITS, digit_strings, read_halves
from asrnorm.corpus.request import Request
from asrnorm.corpus.source import Source


def read(request: Request) -> Source:
    """Training takes any utterance, since adults read hardly any digit strings."""
    source = read_halves(request)
    strings = frozenset(utterance.id for utterance in digit_strings(source))
    return replace(
        source,
        language=Language("loop", words=tuple(sorted(DIGITS))),
        eligible={"dev": strings, "test": strings},
        folds=tuple(frozenset(u.speaker for u in half) for half in source.parts.values()),
    )

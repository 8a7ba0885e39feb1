"""The words of an ARPA file, without its n-grams."""

import codecs
from contextlib import closing
from itertools import dropwhile, islice, takewhile
from pathlib import Path

from asrnorm.corpus import limits
from asrnorm.corpus.text.packed import unpacked_lines


def read_unigrams(path: Path) -> list[str]:
    """As the file spells them. Faulty lines are left to the reader of the whole model."""
    with closing(unpacked_lines(path)) as raw:
        lines = dropwhile(lambda line: line.removeprefix(codecs.BOM_UTF8) != b"\\data\\", map(bytes.strip, raw))
        lines = dropwhile(lambda line: line != b"\\1-grams:", lines)
        section = takewhile(lambda line: not line.startswith(b"\\"), filter(None, islice(lines, 1, None)))
        entries = map(bytes.split, islice(section, limits.MODEL_WORDS))
        return [fields[1].decode(errors="replace") for fields in entries if len(fields) > 1]

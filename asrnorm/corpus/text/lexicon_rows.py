"""A lexicon's lines or cells, sorted into the word, what stands before the phones, and the phones."""

import re
import unicodedata
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from asrnorm.corpus.text.delimited import Record, split_cells
from asrnorm.corpus.text.spelling import narrow
from asrnorm.corpus.text.spreadsheet import MAX_TITLE_LINES, column_name
from asrnorm.corpus.text.textfile import read_lines
from asrnorm.corpus.text.workbook import is_workbook, read_sheets
from asrnorm.errors import InputError
from asrnorm.wording import listed

NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?")
_DECIMAL = re.compile(r"[01][.,][0-9]+")
OUTPUT_SYMBOL = re.compile(r"\[\S*\]")  # HTK's
WORDLIKE = re.compile(r"[^\W\d_]{4}")  # longer than the phones of most sets
_OUTPUT_WORDS = re.compile(r"^(\S+\s+)(\[[^\[\]]* [^\[\]]*\])(?=\s+\S)")
_QUOTES = ("''", "“”", "„“", "‘’", "«»")
_ARROWS = ("=", ":", "->", "=>", "→")

_COMMENT = re.compile(r"^\s*(?:;;|;\s+[a-z]{3}|//|#(?![A-Za-z]+(?:-[A-Za-z]+)+(?:\(\d\))?\s)).*|\s#.*|\s(?://|;;+)\s.*")
_FIRST_DELIMITER = re.compile(r'\s*(?:"[^"]*"|[^\s,;|]+) *([,;|])')
_HEADINGS = {
    "word": re.compile(r"(?:head)?words?|orthography|spelling|graphemes?|token|entry|lemma"),
    "phones": re.compile(
        r"(?:(?:phones?|phonemes?|pron|pronunciations?|transcription|phonetic|phonemic|ipa|arpabet|x?_?sampa)_?){1,3}"
        r"(?:sequence|\d*)"
    ),
    "probability": re.compile(r"(?:pron(?:unciation)?_)?prob(?:ability)?|weight"),
}


class LexiconRow(NamedTuple):
    line: int
    word: str
    columns: list[str]  # numbers and output symbols in cells of their own
    rest: list[str]  # the phones, perhaps after further numbers


def read_lexicon_rows(path: Path, *, encoding: str | None, notes: list[str]) -> list[LexiconRow]:
    """What is passed over is named in `notes`."""
    if is_workbook(path):
        records = next(iter(read_sheets(path).values()), [])
        records = [(number, cells) for number, cells in records if not cells[0].startswith(("# ", ";;"))]
    else:
        records = _text_records(path, encoding)
    records = [(number, [unicodedata.normalize("NFC", narrow(cell)) for cell in cells]) for number, cells in records]
    records = _without_row_numbers(_without_quotes(_below_header(records, path, notes)))
    records = [(number, _filled(cells, path, number)) for number, cells in records if any(cells)]
    rows = _without_arrows(_rows(records, path, notes))
    if rows and all(_DECIMAL.fullmatch(row.word) for row in rows):
        raise InputError(f"{path}:{rows[0].line}: each line begins with a number. Put the word first, and then that.")
    return _without_last_column(rows, path, notes)


def _text_records(path: Path, encoding: str | None) -> list[Record]:
    lines = [
        (_COMMENT.sub("", line) if "#" in line or ";" in line or "//" in line else line).strip(" ")
        for line in read_lines(path, encoding=encoding)
    ]
    lines = [_OUTPUT_WORDS.sub(_output_as_one, line) if "[" in line else line for line in lines]
    found = Counter(match and match[1] for match in map(_FIRST_DELIMITER.match, filter(str.strip, lines)))
    headed = (sign for line in lines[:MAX_TITLE_LINES] for sign in ",;|" if _is_header(split_cells(line, sign)))
    delimiter = next(headed, None) or max(found, key=found.__getitem__, default=None) or "\t"
    records = ((number, split_cells(line, delimiter)) for number, line in enumerate(lines, 1))
    return [(number, cells) for number, cells in records if cells and not cells[0].startswith(("# ", ";;", "sep="))]


def _output_as_one(line: re.Match[str]) -> str:
    """HTK's output symbol may be several words, unlike phones in brackets that a further cell follows."""
    return line[0] if "\t" in line.string[line.end() :] else line[1] + line[2].replace(" ", "_")


def _without_quotes(records: list[Record]) -> list[Record]:
    """Marks that enclose every cell, other than CSV's."""
    for pair in _QUOTES:
        if all(cell[0] + cell[-1] == pair and len(cell) > 2 for _, cells in records for cell in cells if cell):
            return [(number, [cell[1:-1].strip() for cell in cells]) for number, cells in records]
    return records


def _without_arrows(rows: list[LexiconRow]) -> list[LexiconRow]:
    """A sign that parts every word from its phones."""
    if len(rows) > 1 and all(row.rest[1:] and row.rest[0] in _ARROWS for row in rows):
        return [row._replace(rest=row.rest[1:]) for row in rows]
    if len(rows) > 1 and all(len(row.word) > 1 and row.word.endswith(":") for row in rows):
        return [row._replace(word=row.word[:-1]) for row in rows]
    return rows


def _below_header(records: list[Record], path: Path, notes: list[str]) -> list[Record]:
    """If a header names the columns: the word, the probability and the phones, in that order."""
    for index, (_, header) in enumerate(records[:MAX_TITLE_LINES]):
        if _is_header(header):
            return _named_columns(records[index + 1 :], list(map(column_name, header)), path, notes)
        if _is_header(header[0].split()):
            return records[index + 1 :]
    return records


def _is_header(cells: list[str]) -> bool:
    return {"word", "phones"} <= {_role(column_name(cell)) for cell in cells}


def _role(name: str) -> str:
    return next((role for role, known in _HEADINGS.items() if known.fullmatch(name)), name)


def _named_columns(records: list[Record], names: list[str], path: Path, notes: list[str]) -> list[Record]:
    roles = list(map(_role, names))
    first = roles.index("phones")
    # With a phone in each cell, the further ones have no heading, or a numbered one.
    same = ("", names[first].rstrip("_0123456789"))
    stop = next((at for at in range(first + 1, len(names)) if names[at].rstrip("_0123456789") not in same), None)
    before = [roles.index(role) for role in ("word", "probability") if role in roles]
    if unused := [
        name for at, name in enumerate(names) if name and at not in (*before, *range(len(names))[first:stop])
    ]:
        notes.append(f"These columns of {path.name} are not used: {listed(unused)}.")
    for number, cells in records:
        if not "".join(cells[before[0] : before[0] + 1]):
            raise InputError(f"{path}:{number}: the row has no word. Fill it in, or remove the row.")
    return [
        (number, [*("".join(cells[at : at + 1]) for at in before), *cells[first:stop]]) for number, cells in records
    ]


def _without_row_numbers(records: list[Record]) -> list[Record]:
    numbered = all(len(cells) > 2 and cells[0].isdecimal() and " " not in cells[1] for _, cells in records)
    if numbered and any(" " in cell for _, cells in records for cell in cells[2:]):
        return records if any(NUMBER.fullmatch(c[1]) for _, c in records) else [(n, c[1:]) for n, c in records]
    return records


def _filled(cells: list[str], path: Path, line: int) -> list[str]:
    filled = [cell for cell in cells if cell]
    if not cells[0] and _DECIMAL.fullmatch(filled[0]):
        raise InputError(f"{path}:{line}: the row has no word. Fill it in, or remove the row.")
    return filled


def _rows(records: list[Record], path: Path, notes: list[str]) -> list[LexiconRow]:
    if all(len(cells) == 1 for _, cells in records):
        return [LexiconRow(number, word, [], rest) for number, cells in records for word, *rest in (cells[0].split(),)]
    split = [_split(cells) for _, cells in records]
    at = _phone_column([texts for _, _, texts in split])
    shapes = Counter((len(columns), len(texts)) for _, columns, texts in split)
    usual_columns, usual_texts = max(sorted(shapes, reverse=True), key=shapes.__getitem__, default=(0, 0))
    rows, others = [], []
    for (number, _), (head, columns, texts) in zip(records, split, strict=True):
        word, *more = head.split()
        if texts and not all(map(_is_column, more)):
            raise InputError(f"{path}:{number}: {' '.join(head.split())!r} is not one word. Give each word a line.")
        if at is not None and len(columns) < usual_columns and len(texts) > usual_texts:
            raise InputError(f"{path}:{number}: {texts[0]!r} stands where other rows have a probability. Correct it.")
        if at is None or not texts:
            # Numbers between cells that are single phones may be phones too.
            rows.append(LexiconRow(number, word, [], " ".join([*more, *columns, *texts]).split()))
        else:
            own = min(at, len(texts) - 1)
            rows.append(LexiconRow(number, word, [*more, *columns], texts[own].split()))
            others += [(number, cell) for cell in (*texts[:own], *texts[own + 1 :])]
    if others:
        number, cell = others[0]
        phones = {phone for row in rows for phone in row.rest}
        if all(phones.issuperset(cell.split()) for _, cell in others):
            raise InputError(
                f"{path}:{number}: {cell!r} stands in a column beside the phones, and may be phones too. "
                "Give each pronunciation one cell and one line, or name the columns in a header."
            )
        notes.append(_unused_column(path, number, cell))
    return rows


def _without_last_column(rows: list[LexiconRow], path: Path, notes: list[str]) -> list[LexiconRow]:
    """A remark or a count that ends every row, and that only a space parts from phones of another shape."""
    if len(rows) < 2 or not all(row.rest[1:] for row in rows):
        return rows
    lasts = {row.rest[-1] for row in rows}
    are_words, are_counts = all(map(WORDLIKE.search, lasts)), all(map(str.isdecimal, lasts))
    # Single digits that differ are tones.
    if not (are_words or (are_counts and (lasts == {"1"} or max(map(len, lasts)) > 2))):
        return rows
    if any(map(WORDLIKE.search if are_words else str.isdecimal, set().union(*(row.rest[:-1] for row in rows)))):
        return rows
    notes.append(_unused_column(path, rows[0].line, rows[0].rest[-1]))
    return [row._replace(rest=row.rest[:-1]) for row in rows]


def _unused_column(path: Path, line: int, cell: str) -> str:
    return f"A column of {path.name} beside the phones is not used, such as {cell!r} on line {line}."


def _split(cells: list[str]) -> tuple[str, list[str], list[str]]:
    """The word's cell, the numbers and output symbols that follow it, and the other cells."""
    stop = 1
    while stop < len(cells) - 1 and all(map(_is_column, cells[stop].split())):
        stop += 1
    return cells[0], " ".join(cells[1:stop]).split(), cells[stop:]


def _is_column(token: str) -> bool:
    return bool(NUMBER.fullmatch(token) or OUTPUT_SYMBOL.fullmatch(token))


def _phone_column(rows: list[list[str]]) -> int | None:
    """The first in which cells hold several phones, rather than words. None if each phone has a cell."""

    def likeliest(cells: list[str]) -> int | None:
        several = [at for at, cell in enumerate(cells) if " " in cell]
        return min(several, key=lambda at: len(several) > 1 and bool(WORDLIKE.search(cells[at])), default=None)

    spaced = Counter(map(likeliest, rows))
    spaced.pop(None, None)
    return max(sorted(spaced, key=lambda at: at or 0), key=spaced.__getitem__, default=None)

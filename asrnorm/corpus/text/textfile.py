"""Text files as people save them."""

import codecs
import gzip
import re
import zlib
from collections.abc import Iterator
from pathlib import Path

from asrnorm.corpus import limits
from asrnorm.corpus.text.codepage import evident_page, readings
from asrnorm.errors import InputError

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_BULLET = re.compile(r"\x15(\d+_\d+)\x15")


def read_lines(path: Path, *, encoding: str | None = None) -> list[str]:
    """A file's lines without their ends, empty ones included, so that line n is at index n - 1.

    The file may be gzipped. `encoding` is the code page to assume if it is not UTF-8, UTF-16 or UTF-32.
    """
    text = _with_plain_ends(_decode(_read_bytes(path), path, encoding)).replace("\ufeff", "").rstrip("\x1a")
    if control := CONTROL.search(text := with_bullets(text)):
        raise InputError(
            f"{path}:{_last_line(text[: control.start()])}: control character {ord(control[0]):#04x}. "
            "The file is damaged or is not plain text: save it as UTF-8 text."
        )
    lines = text.split("\n")
    if len(longest := max(lines, key=len)) > limits.LINE_CHARACTERS:
        raise InputError(
            f"{path}:{lines.index(longest) + 1}: the line is longer than the limit of "
            f"{limits.LINE_CHARACTERS:,} characters. Give each entry a line of its own."
        )
    return lines if lines[-1] else lines[:-1]


def with_bullets(text: str) -> str:
    """CHAT puts its links to the audio between control characters, which its editor shows as bullets."""
    return _BULLET.sub(r"•\1•", text)


def _read_bytes(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: cannot be read (it is not a plain file). Check the path.")
        _check_size(path)
        data = b"".join(_blocks(path))
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{path}: the gzip file is damaged ({error}). Copy or pack it again.") from error
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from error
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: this is a workbook or an archive. Save it as CSV or plain text, in UTF-8.")
    return data


def _blocks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        stream = gzip.GzipFile(fileobj=file) if file.peek(2).startswith(b"\x1f\x8b") else file
        while block := stream.read(2**20):
            yield block


def _check_size(path: Path) -> None:
    """A pass that keeps nothing, since a packed file's size shows only in unpacking it."""
    size = lines = unbroken = 0
    for block in _blocks(path):
        ends = max(block.count(b"\n"), block.count(b"\r"))
        size, lines, unbroken = size + len(block), lines + ends, 0 if ends else unbroken + len(block)
        if size > limits.TEXT_BYTES or lines > limits.LINES or unbroken > 4 * limits.LINE_CHARACTERS:
            raise InputError(
                f"{path}:{lines + 1}: the text passes the limit of {limits.TEXT_BYTES:,} bytes, {limits.LINES:,} "
                f"lines or {limits.LINE_CHARACTERS:,} characters a line. Use a smaller file."
            )


def _decode(data: bytes, path: Path, page: str | None) -> str:
    marked = _marked_encoding(data)
    try:
        return data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked or not (page := page or evident_page(data)):
            raise _undecodable(data, error, path, marked) from error
    try:
        return data.decode(page)
    except UnicodeDecodeError as error:
        raise _undecodable(data, error, path, page) from error


def _undecodable(data: bytes, error: UnicodeDecodeError, path: Path, encoding: str | None) -> InputError:
    line = _last_line(_with_plain_ends(data[: error.start].decode(encoding or "utf-8", errors="replace")))
    fault = f"{path}:{line}: byte {data[error.start]:#04x} is not {(encoding or 'utf-8').upper()}."
    if encoding:
        return InputError(f"{fault} The file is damaged or in another encoding. Save it as UTF-8.")
    return InputError(
        f"{fault} The file is damaged, or its encoding is a code page that cannot be told: "
        f"{readings(data, error.start)}. Name it, as in corpus.encoding=cp1252, or save the file as UTF-8 "
        "(in Excel, as 'CSV UTF-8')."
    )


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of its ASCII characters.
    even, odd = data[0:1024:2], data[1:1024:2]
    if abs(even.count(0) - odd.count(0)) > len(even) / 4:
        return "utf-16-be" if even.count(0) > odd.count(0) else "utf-16-le"
    return None


def _with_plain_ends(text: str) -> str:
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _last_line(text: str) -> int:
    return text.count("\n") + 1

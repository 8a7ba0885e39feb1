"""Text files as people save them."""

import codecs
import gzip
import re
import zlib
from pathlib import Path

from asrnorm.errors import InputError

MAX_BYTES = 2**30
# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LINE_END = re.compile(r"\r*\n|\r")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")


def read_lines(path: Path) -> list[str]:
    """A file's lines without their ends, empty ones included, so that line n is at index n - 1.

    The file is UTF-8, UTF-16 or UTF-32, plain or gzipped. A code page is refused: nothing says which it is.
    """
    text = _decode(_read_bytes(path), path).replace("\ufeff", "").rstrip("\x1a")
    if control := _CONTROL.search(text):
        raise InputError(
            f"{path}:{_last_line(text[: control.start()])}: control character {ord(control[0]):#04x}. "
            "The file is damaged or is not plain text: save it as UTF-8 text."
        )
    lines = _LINE_END.split(text)
    return lines if lines[-1] else lines[:-1]


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            stream = gzip.GzipFile(fileobj=file) if file.peek(2).startswith(b"\x1f\x8b") else file
            data = bytearray()
            while len(data) <= MAX_BYTES and (block := stream.read(2**20)):
                data += block
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{path}: the gzip file is damaged ({error}). Copy or pack it again.") from error
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from error
    if len(data) > MAX_BYTES:
        raise InputError(f"{path}: holds more than {MAX_BYTES:,} bytes of text. Use a smaller file.")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: this is a workbook or an archive. Save it as CSV or plain text, in UTF-8.")
    return bytes(data)


def _decode(data: bytes, path: Path) -> str:
    encoding = _encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = _last_line(data[: error.start].decode(encoding, errors="replace"))
        raise InputError(
            f"{path}:{line}: byte {data[error.start]:#04x} is not {encoding.upper()}. The file is damaged, "
            "or in a code page such as Windows-1252. Save it as UTF-8 (in Excel, as 'CSV UTF-8')."
        ) from error


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of its ASCII characters.
    even, odd = data[0:1024:2], data[1:1024:2]
    if abs(even.count(0) - odd.count(0)) > len(even) / 4:
        return "utf-16-be" if even.count(0) > odd.count(0) else "utf-16-le"
    return "utf-8"


def _last_line(text: str) -> int:
    return len(_LINE_END.findall(text)) + 1

"""The lines of a file that may be packed. The packing is known by the first bytes, not by the name."""

import bz2
import gzip
import io
import lzma
import zlib
from collections.abc import Generator
from contextlib import suppress
from pathlib import Path

import ncompress  # type: ignore[import-untyped]

from asrnorm.errors import InputError

MAX_LINE_BYTES = 100_000
MAX_BYTES = 2**30  # some 30 million n-grams
_BLOCK_BYTES = 2**20
_DAMAGE = (OSError, EOFError, ValueError, lzma.LZMAError, zlib.error)


class _TooLarge(Exception):
    pass


class _Gauge:
    """Both ends of a run of ncompress that only measures. An exception in `write` would abort the process."""

    def __init__(self, file: io.BufferedReader) -> None:
        self._file, self.size = file, 0

    def read(self, count: int) -> bytes:
        return self._file.read(count if self.size <= MAX_BYTES else 0)

    def write(self, data: bytes) -> int:
        self.size += len(data)
        return len(data)


def unpacked_lines(path: Path) -> Generator[bytes, None, None]:
    """The lines of a plain file, or of one packed with gzip, bzip2, xz or Unix compress."""
    try:
        file = path.open("rb")
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    number = 1
    try:
        with file, _unpacked(file) as stream:
            _check_size(stream)
            while line := stream.readline(MAX_LINE_BYTES + 1):
                if len(line) > MAX_LINE_BYTES:
                    raise InputError(
                        f"{path}, line {number}: the line is longer than {MAX_LINE_BYTES:,} bytes. "
                        "Check that this is a text file."
                    )
                yield line
                number += 1
    except _TooLarge:
        raise InputError(f"{path}: holds more than {MAX_BYTES:,} bytes of text. Prune the model.") from None
    except _DAMAGE as error:
        raise InputError(
            f"{path}, line {number}: the file is damaged or cut off ({error}). Copy or download it again."
        ) from None


def _unpacked(file: io.BufferedReader) -> io.BufferedIOBase:
    head = file.peek(6)
    if head.startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=file)
    if head.startswith(b"BZh"):
        return bz2.BZ2File(file)
    if head.startswith(b"\xfd7zXZ\x00"):
        return lzma.LZMAFile(file)
    if head.startswith(b"\x1f\x9d"):
        gauge = _Gauge(file)
        ncompress.decompress(gauge, gauge)
        if gauge.size > MAX_BYTES:
            raise _TooLarge
        file.seek(0)
        return io.BytesIO(ncompress.decompress(file.read()))
    return file


def _check_size(stream: io.BufferedIOBase) -> None:
    """Unpacking takes a small part of the time of parsing, and no memory, so it is worth doing twice."""
    with suppress(*_DAMAGE):  # that is met again, at its line
        while stream.read(_BLOCK_BYTES):
            if stream.tell() > MAX_BYTES:
                raise _TooLarge
    stream.seek(0)

"""The lines of a file that may be packed. The packing is known by the first bytes, not by the name."""

import bz2
import gzip
import io
import lzma
import zlib
from collections.abc import Generator
from pathlib import Path

import ncompress  # type: ignore[import-untyped]

from asrnorm.errors import InputError

MAX_LINE_BYTES = 100_000


def unpacked_lines(path: Path) -> Generator[bytes, None, None]:
    """The lines of a plain file, or of one packed with gzip, bzip2, xz or Unix compress."""
    try:
        file = path.open("rb")
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    number = 1
    try:
        with file, _unpacked(file) as stream:
            while line := stream.readline(MAX_LINE_BYTES + 1):
                if len(line) > MAX_LINE_BYTES:
                    raise InputError(
                        f"{path}, line {number}: the line is longer than {MAX_LINE_BYTES:,} bytes. "
                        "Check that this is a text file."
                    )
                yield line
                number += 1
    except (OSError, EOFError, ValueError, lzma.LZMAError, zlib.error) as error:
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
        return io.BytesIO(ncompress.decompress(file.read()))
    return file

"""The true length of a WAV, AIFF or FLAC file whose header states another.

A program that writes to a pipe cannot go back to fill in the length, and a recorder that is switched off does not.
"""

import io
import re
from typing import Any, Literal, NamedTuple

from asrnorm.corpus.audio.stream import Raw, bytes_at, size_of

_CHUNK_NAME = re.compile(rb"[\w ]{4}")
_TRAILER = re.compile(rb"\0?(?:ID3|TAG|APETAGEX|LIST|id3 |RIFF)")
_MOST_CHUNKS = 100
_STRAY_BYTES = 256  # after the samples, as some programs leave
_FLAC_TAIL_BYTES = 2**17  # more than a frame of the usual block sizes
_MOST_CANDIDATES = 4
_FLAC_TOTAL = slice(21, 26)  # the low 36 bits


class Correction(NamedTuple):
    at: int
    content: bytes
    cut_off: bool = False


class Corrected(io.RawIOBase):
    """A file with a few of its header's bytes replaced."""

    def __init__(self, raw: Raw, correction: Correction) -> None:
        self._raw, self._correction = raw, correction

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        try:
            return self._raw.seek(offset, whence)
        except (OSError, ValueError):  # libsndfile's callback cannot pass it on
            return self._raw.tell()

    def readinto(self, buffer: Any, /) -> int:
        start, (at, content, _) = self._raw.tell(), self._correction
        count = self._raw.readinto(buffer) or 0
        low, high = max(start, at), min(start + count, at + len(content))
        if low < high:
            buffer[low - start : high - start] = content[low - at : high - at]
        return count


def length_correction(head: bytes, raw: Raw) -> Correction | None:
    """None if the header is right, or promises more than there is, which libsndfile notices."""
    match head[:4], head[8:12]:
        case (b"RIFF" | b"RF64") as kind, b"WAVE":
            return _of_chunks(raw, b"data", "little", size_at=28 if kind == b"RF64" else None)
        case b"FORM", b"AIFF" | b"AIFC":
            return _of_chunks(raw, b"SSND", "big")
        case b"fLaC", _:
            return _of_flac(head, raw)
    return None


def _of_chunks(raw: Raw, name: bytes, order: Literal["little", "big"], size_at: int | None = None) -> Correction | None:
    at, size = 12, size_of(raw)
    for _ in range(_MOST_CHUNKS):
        chunk = bytes_at(raw, at, 8)
        if len(chunk) < 8:
            return None
        if chunk[:4] == name:
            break
        at += 8 + (stated := int.from_bytes(chunk[4:], order)) + stated % 2
    else:
        return None
    field, width = (size_at, 8) if size_at else (at + 4, 4)
    stated = int.from_bytes(bytes_at(raw, field, width), order)
    left = size - (at + 8 + stated)
    if left <= (_STRAY_BYTES if stated else 0):
        return None
    tail = bytes_at(raw, size - left, 2**16)
    follows = (_CHUNK_NAME.match(tail, pad) and int.from_bytes(tail[pad + 4 : pad + 8], order) < left for pad in (0, 1))
    if any(follows) or _TRAILER.match(tail) or (stated and not any(tail)):
        return None
    return Correction(field, min(stated + left, 256**width - 2).to_bytes(width, order))


def _of_flac(head: bytes, raw: Raw) -> Correction | None:
    """The last frame's header says which samples it holds."""
    field = int.from_bytes(head[_FLAC_TOTAL])
    stated, block = field % 2**36, int.from_bytes(head[10:12])
    tail = bytes_at(raw, max(0, size_of(raw) - _FLAC_TAIL_BYTES), _FLAC_TAIL_BYTES)
    tail = tail[:-128] if tail[-128:].startswith(b"TAG") else tail
    at, tried = len(tail), 0
    while tried < _MOST_CANDIDATES and (at := max(tail.rfind(sync, 0, at) for sync in (b"\xff\xf8", b"\xff\xf9"))) >= 0:
        if (end := _flac_frame_end(tail[at : at + 16], block)) == stated:
            return None
        if end is not None and end < 2**36:
            tried += 1
            if not _crc(tail[at:], 0x8005, 16):
                return Correction(_FLAC_TOTAL.start, (field - stated + end).to_bytes(5), cut_off=end < stated)
    return None


def _flac_frame_end(head: bytes, block: int) -> int | None:
    """The number of the sample after the frame's last. None if these bytes are no frame's header."""
    if len(head) < 8 or not head[2] >> 4:
        return None
    # The frame's or its first sample's number is coded as UTF-8 codes a character.
    ones = 8 - (head[4] ^ 255).bit_length()
    number, at = head[4] & 127 >> ones, 4 + max(ones, 1)
    for byte in head[5:at]:
        number = number << 6 | byte & 63
    code = head[2] >> 4
    if code in (6, 7):
        samples, at = int.from_bytes(head[at : at + code - 5]) + 1, at + code - 5
    else:
        samples = 192 if code == 1 else 144 << code if code < 6 else 1 << code
    at += {12: 1, 13: 2, 14: 2}.get(head[2] & 15, 0)
    return None if _crc(head[: at + 1], 0x07, 8) else number * (1 if head[1] & 1 else block) + samples


def _crc(data: bytes, polynomial: int, bits: int) -> int:
    """0 for data that ends in its own checksum."""
    rest = 0
    for byte in data:
        rest ^= byte << bits - 8
        for _ in range(8):
            rest = rest << 1 ^ (polynomial | 1 << bits if rest >> bits - 1 else 0)
    return rest

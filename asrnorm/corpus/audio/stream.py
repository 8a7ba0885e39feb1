"""What the reader of any audio format offers."""

import io
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.int16] | NDArray[np.float32]  # shape (frames, channels); integers are quicker to read
Raw = io.FileIO | io.BytesIO


@dataclass(frozen=True)
class Header:
    rate: int
    frames: int
    channels: int


class Recording(Protocol):
    header: Header
    raw: Raw

    def read(self, first: int, count: int) -> Samples:
        """Fewer frames where the file ends early."""

    def is_cut_off(self) -> bool:
        """Whether the file was meant to hold more than `header` says."""


class Unreadable(Exception):
    """The message follows the file's name, and says what to do."""


def bytes_at(raw: Raw, start: int, count: int) -> bytes:
    raw.seek(start)
    return raw.read(count)


def size_of(raw: Raw) -> int:
    return raw.seek(0, io.SEEK_END)


def id3_size(head: bytes) -> int:
    """Of the ID3v2 tag that these ten bytes open; 0 if they open none."""
    if len(head) < 10 or head[:3] != b"ID3" or max(head[6:10]) > 127:
        return 0
    return 10 + sum(byte << 7 * place for place, byte in enumerate(head[9:5:-1])) + (10 if head[5] & 16 else 0)

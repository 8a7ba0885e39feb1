"""NIST's SPHERE files: the header, and samples that are coded with shorten, which libsndfile cannot read."""

import re
from collections.abc import Hashable

import numpy as np
from numpy.typing import NDArray

from asrnorm.corpus import limits
from asrnorm.corpus.audio.memo import RECORDINGS_KEPT, Memo
from asrnorm.corpus.audio.stream import Header, Raw, Samples

_SPHERE_NUMBER = re.compile(rb"^(\w+) -[ir] (\d{1,18})", re.MULTILINE)
_SPHERE_HEADER = re.compile(rb"NIST_1A\s+(\d{1,7})\s")
_decoded: Memo[NDArray[np.int16]] = Memo(RECORDINGS_KEPT)


def sphere_numbers(head: bytes) -> dict[str, int]:
    """The numeric fields of a SPHERE header, and its size. Empty for another format."""
    if not (size := _SPHERE_HEADER.match(head)):
        return {}
    fields = _SPHERE_NUMBER.findall(head.partition(b"end_head")[0])
    return {name.decode(): int(value) for name, value in fields} | {"header_bytes": int(size[1])}


class Shorten:
    def __init__(self, raw: Raw, sphere: dict[str, int], version: Hashable | None) -> None:
        if not sphere.get("sample_rate") or not 0 < sphere.get("channel_count", 1) <= 64:
            raise ValueError("the SPHERE header has no usable sample_rate or channel_count")
        self.raw, self._start, self._version = raw, sphere["header_bytes"], version
        self.header = Header(sphere["sample_rate"], sphere.get("sample_count", 0), sphere.get("channel_count", 1))
        if self.header.frames * self.header.channels > limits.SAMPLES_AT_ONCE:
            raise ValueError(f"it is shorten-coded and past the limit of {limits.SAMPLES_AT_ONCE:,} samples")
        self._samples: NDArray[np.int16] | None = None

    def read(self, first: int, count: int) -> Samples:
        if self._samples is None:
            self._samples = _decoded.get(self._version, self._decode)
        return self._samples[first : first + count]

    def is_cut_off(self) -> bool:
        return False  # such a stream is refused

    def _decode(self) -> NDArray[np.int16]:
        from asrnorm.corpus.audio.shorten import decode_shorten

        self.raw.seek(self._start)
        return decode_shorten(self.raw.read(), frames=self.header.frames, channels=self.header.channels)

"""MP3, whose length is that of its frames. libsndfile decodes them.

On its own, libsndfile believes the file's first frame or guesses from the bit rate, and stops there. Its decoder also
complains aloud after a jump. So it is given the frames of each stretch as a stream of their own.
"""

import io
import mmap
from array import array
from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import soundfile

from asrnorm.corpus import limits
from asrnorm.corpus.audio.memo import RECORDINGS_KEPT, Memo
from asrnorm.corpus.audio.stream import Header, Raw, Samples, Unreadable, bytes_at, id3_size

_KBITS = {  # by whether the version is MPEG-1
    True: (0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 0),
    False: (0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 0),
}
_RATES_HZ = {3: (44100, 48000, 32000, 0), 2: (22050, 24000, 16000, 0), 0: (11025, 12000, 8000, 0), 1: (0, 0, 0, 0)}
_DECODER_DELAY = 529  # samples, which the encoder's tag does not count
_RESERVOIR_BYTES = 511  # a frame's bits may begin so far back in earlier frames
_OVERLAP_FRAMES = 3  # that the filter banks remember
_CHAIN = 3  # frames in a row that show a header to be no accident

Data = bytes | mmap.mmap


class _Frame(NamedTuple):
    size: int
    side_start: int  # of the side information, within the frame
    side_stop: int
    rate: int
    channels: int
    samples: int


@dataclass(frozen=True, eq=False)
class _Index:
    header: Header
    starts: "array[int]"  # of the frames that hold audio, in bytes
    frame_samples: int
    skipped: int  # samples before the first that was encoded
    cut_off: bool


class _Onward(soundfile.SoundFile):  # type: ignore[misc]
    def seekable(self) -> bool:
        return False  # or else soundfile seeks after each read


_indices: Memo[_Index] = Memo(RECORDINGS_KEPT)


def is_mp3(head: bytes) -> bool:
    """`head` is what follows any ID3 tag. Other layers and free bit rates are left to libsndfile."""
    head = head.lstrip(b"\0")
    frame = _frame(head[:4])
    return frame is not None and _next_chain(head, 0) < len(head)


class Mp3:
    def __init__(self, raw: Raw, version: Hashable | None) -> None:
        self.raw = raw
        self._index = _indices.get(version, self._scan)
        self.header = self._index.header

    def read(self, first: int, count: int) -> Samples:
        index, count = self._index, min(count, self.header.frames - first)
        if count <= 0:
            return np.zeros((0, self.header.channels), np.float32)
        start = first + index.skipped
        low, high = max(0, start // index.frame_samples - _OVERLAP_FRAMES), -(-(start + count) // index.frame_samples)
        frames, reservoir = self._frames(low, high), 0
        while low and reservoir < _RESERVOIR_BYTES:
            low -= 1
            frames.insert(0, self._frames(low, low + 1)[0])
            reservoir += len(frames[0]) - _known(frames[0]).side_stop
        lead = start - (low - 1) * index.frame_samples
        with _Onward(io.BytesIO(_as_stream(frames))) as file:
            samples: Samples = file.read(lead + count, dtype="float32", always_2d=True)[lead:]
        return samples

    def is_cut_off(self) -> bool:
        return self._index.cut_off

    def _frames(self, low: int, high: int) -> list[bytes]:
        starts = self._index.starts[low:high]
        data = bytes_at(self.raw, starts[0], starts[-1] - starts[0] + 2048)
        offsets = (start - starts[0] for start in starts)
        return [data[at : at + _known(data[at : at + 4]).size] for at in offsets]

    def _scan(self) -> _Index:
        if isinstance(self.raw, io.BytesIO):
            return _indexed(self.raw.getvalue())
        with mmap.mmap(self.raw.fileno(), 0, access=mmap.ACCESS_READ) as data:
            return _indexed(data)


@lru_cache(maxsize=4096)
def _frame(head: bytes) -> _Frame | None:
    """From the four bytes of a Layer III header."""
    if len(head) < 4 or head[0] != 255 or head[1] & 0xE6 != 0xE2:
        return None
    version, channels = head[1] >> 3 & 3, 1 if head[3] >> 6 == 3 else 2
    mpeg1 = version == 3
    kbits, rate = _KBITS[mpeg1][head[2] >> 4], _RATES_HZ[version][head[2] >> 2 & 3]
    if not (kbits and rate):
        return None
    samples, side_start = 1152 if mpeg1 else 576, 4 if head[1] & 1 else 6
    side_bytes = ((9, 17), (17, 32))[mpeg1][channels - 1]
    size = samples * 125 * kbits // rate + (head[2] >> 1 & 1)
    return _Frame(size, side_start, side_start + side_bytes, rate, channels, samples)


def _known(frame: bytes) -> _Frame:
    if not (found := _frame(frame[:4])):
        raise ValueError("the file changed while it was read")
    return found


def _next_chain(data: Data, at: int) -> int:
    """Where frames go on, after tags or damage. The end if they do not."""
    while at < len(data):
        if tag := id3_size(data[at : at + 10]):
            at += tag
            continue
        after, rates = at, list[int]()
        while len(rates) < _CHAIN and (frame := _frame(data[after : after + 4])):
            after += frame.size
            rates.append(frame.rate)
        if len(set(rates)) == 1 and (len(rates) == _CHAIN or after == len(data)):
            return at
        at = data.find(b"\xff", at + 1) % (len(data) + 1)
    return len(data)


def _indexed(data: Data) -> _Index:
    at, starts = _next_chain(data, 0), array("q")
    first = _known(data[at : at + 4])
    stated, delay, padding = _tag(data[at : at + first.size], first) or (0, 0, 0)
    torn = False
    while at < len(data):
        frame = _frame(data[at : at + 4])
        if frame is None or frame[3:] != first[3:]:
            if (after := _next_chain(data, at)) == at:
                raise Unreadable("is an MP3 file whose rate or channels change. Convert its parts to WAV.")
            at = after
            continue
        torn = at + frame.size > len(data)
        if not torn and _tag(data[at : at + frame.size], frame) is None:
            starts.append(at)
            if len(starts) * first.samples > 2 * limits.RECORDING_S * first.rate:
                break  # it is refused for its length
        at += frame.size
    skipped = delay + _DECODER_DELAY if stated else 0
    # The padding is the stated end's, which is not the end of a file that was cut off or joined to another.
    unused = max(padding - _DECODER_DELAY, 0) if stated == len(starts) else 0
    frames = max(0, len(starts) * first.samples - skipped - unused)
    # Some encoders count the tag's own frame.
    cut_off = len(starts) < stated - 1 or (torn and len(starts) < stated)
    return _Index(Header(first.rate, frames, first.channels), starts, first.samples, skipped, cut_off)


def _tag(content: bytes, frame: _Frame) -> tuple[int, int, int] | None:
    """Of a frame that describes the stream: the stated frames, and the encoder's delay and padding in samples."""
    at = 4 + frame.side_stop - frame.side_start
    if content[at : at + 4] not in (b"Xing", b"Info"):
        return (0, 0, 0) if content[36:40] == b"VBRI" else None
    flags = int.from_bytes(content[at + 4 : at + 8])
    stated = int.from_bytes(content[at + 8 : at + 12]) if flags & 1 else 0
    at += 8 + sum(size for bit, size in enumerate((4, 4, 100, 4)) if flags >> bit & 1)
    gaps = int.from_bytes(content[at + 21 : at + 24]) if any(content[at : at + 1]) else 0
    return stated, gaps >> 12, gaps & 0xFFF


def _as_stream(frames: list[bytes]) -> bytes:
    """Between silent frames of the lowest bit rate, from which libsndfile guesses a length that is ample."""
    head = bytes([255, frames[0][1] | 1, 0x10 | frames[0][2] & 0x0C, frames[0][3]])
    silence = head.ljust(_known(head).size, b"\0")
    stream, held = [silence], 0
    for content in frames:
        if held < _RESERVOIR_BYTES:
            frame = _known(content)
            shift = 8 * (frame.side_stop - frame.side_start) - (9 if frame.samples == 1152 else 8)
            if int.from_bytes(content[frame.side_start : frame.side_stop]) >> shift > held:
                # Its bits begin before this stream does. It is silenced, and passes on what later frames need.
                side = (held << shift).to_bytes(frame.side_stop - frame.side_start)
                content = content[: frame.side_start] + side + content[frame.side_stop :]
            held += frame.size - frame.side_stop
        stream.append(content)
    return b"".join((*stream, silence, silence))

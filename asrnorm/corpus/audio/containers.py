"""The formats of phones and browsers, which FFmpeg's libraries decode through the extra `av`."""

import re
from collections.abc import Hashable
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from asrnorm.corpus import limits
from asrnorm.corpus.audio.memo import RECORDINGS_KEPT, Memo
from asrnorm.corpus.audio.stream import Header, Raw, Samples, Unreadable, bytes_at, size_of

_SHORTFALL_S = 0.5  # from the stated length, beyond what codecs pad
_OGG_PAGE_BYTES = 2**16


class Container(NamedTuple):
    name: str
    demuxer: str  # named to FFmpeg, so that no file passes for a playlist, which opens other files and addresses


_SIGNATURES = {
    re.compile(signature, re.DOTALL): container
    for signature, container in {
        rb"....(?:ftyp|moov|mdat|wide)": Container("an M4A or MP4 file", "mov"),
        rb"\x1aE\xdf\xa3": Container("a WebM or Matroska file", "matroska"),
        rb"\xff[\xf0\xf1\xf8\xf9]": Container("an AAC file", "aac"),
        rb"#!AMR": Container("an AMR file", "amr"),
        rb"0&\xb2u\x8ef\xcf\x11": Container("a WMA file", "asf"),
    }.items()
}


class _Decoded(NamedTuple):
    samples: NDArray[np.float32]
    rate: int
    cut_off: bool


_decoded: Memo[_Decoded] = Memo(RECORDINGS_KEPT)


def container_of(head: bytes, raw: Raw) -> Container | None:
    """`head` is what follows any ID3 tag."""
    if head.startswith(b"OggS") and _is_chained(head, raw):
        return Container("an Ogg file of several streams", "ogg")
    return next((container for signature, container in _SIGNATURES.items() if signature.match(head)), None)


def _is_chained(head: bytes, raw: Raw) -> bool:
    """libsndfile would stop after the first stream, whose serial number the last page then lacks."""
    tail = bytes_at(raw, max(0, size_of(raw) - _OGG_PAGE_BYTES), _OGG_PAGE_BYTES)
    last = tail[max(0, tail.rfind(b"OggS\0")) :]
    return last.startswith(b"OggS") and len(last) > 18 and last[14:18] != head[14:18]


class Contained:
    """It is decoded whole, since a browser's recording states no length and has no index."""

    def __init__(self, raw: Raw, container: Container, version: Hashable | None) -> None:
        if not find_spec("av"):
            raise Unreadable(
                f'is {container.name}, which needs the extra av: in a clone of asrnorm, run pip install ".[av]". '
                "Or convert it to FLAC."
            )
        self.raw = raw
        self._decoded = _decoded.get(version, lambda: _decode(raw, container))
        self.header = Header(self._decoded.rate, *self._decoded.samples.shape)

    def read(self, first: int, count: int) -> Samples:
        return self._decoded.samples[first : first + count]

    def is_cut_off(self) -> bool:
        return self._decoded.cut_off


def _decode(raw: Raw, container: Container) -> _Decoded:
    import av

    raw.seek(0)
    try:
        with av.open(raw, "r", format=container.demuxer, metadata_errors="replace") as file:
            if not file.streams.audio:
                raise Unreadable(f"is {container.name} that is damaged or has no sound. Copy or record it again.")
            blocks, rate, broken = _blocks(file, container)
            stream = file.streams.audio[0]
            own = stream.duration and stream.time_base and float(stream.duration * stream.time_base)
            stated_s = own or (file.duration or 0) / av.time_base * (len(file.streams) == 1)
    except (av.FFmpegError, OSError, ValueError, EOFError) as error:
        cause = getattr(error, "strerror", None) or error
        raise Unreadable(f"is {container.name} that is damaged ({cause}). Copy or record it again.") from error
    if not blocks:
        raise Unreadable(f"is {container.name} that is damaged or empty. Copy or record it again.")
    samples = np.concatenate(blocks)
    # Bare AAC states no length, so FFmpeg guesses one.
    short = container.demuxer != "aac" and len(samples) / rate < stated_s - _SHORTFALL_S
    return _Decoded(samples, rate, broken or short)


def _blocks(file: Any, container: Container) -> tuple[list[NDArray[np.float32]], int, bool]:
    """The decoded audio, its rate, and whether its last packet is torn."""
    import av

    blocks: list[NDArray[np.float32]] = []
    converter, rate, total, torn = av.AudioResampler(format="flt"), 0, 0, None
    for packet in file.demux(file.streams.audio[0]):
        if torn and packet.size:
            raise torn  # what follows would be read at the wrong times
        try:
            frames = packet.decode()
        except av.InvalidDataError as error:
            frames, torn = [], error
        for frame in (each for decoded in frames for each in converter.resample(decoded)):
            block = frame.to_ndarray().reshape(frame.samples, -1)
            if blocks and (frame.sample_rate, block.shape[1]) != (rate, blocks[0].shape[1]):
                raise ValueError("its rate or its channels change")
            rate, total = frame.sample_rate, total + block.size
            if total > limits.SAMPLES_AT_ONCE:
                raise Unreadable(
                    f"is {container.name} of more than {limits.SAMPLES_AT_ONCE:,} samples. Convert it to FLAC."
                )
            blocks.append(block.copy())
    return blocks, rate, torn is not None

"""An open audio file, whatever its format, which is known by its content."""

import io
import re
import stat
from collections.abc import Hashable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import soundfile
from numpy.typing import NDArray

from asrnorm.corpus import limits
from asrnorm.corpus.audio.memo import RECORDINGS_KEPT, Memo, version_of
from asrnorm.corpus.audio.piped import output_of, version_of_output
from asrnorm.corpus.data import Utterance
from asrnorm.errors import InputError

END_TOLERANCE_S = 0.01  # a time written with two decimals may be rounded up past the file's end
Samples = NDArray[np.int16] | NDArray[np.float32]  # shape (frames, channels); integers are quicker to read

_SHORT_SUBTYPES = ("PCM_16", "PCM_S8", "PCM_U8", "ULAW", "ALAW")
_MP3_LEAD_S = 2  # a frame draws on the bits of earlier ones, so a jump is followed by silence
_UNKNOWN_FRAMES = 2**63 - 1
_STREAMED_BYTES = 0x7FFF0000  # programs that write to a pipe put a size of about 2 or 4 GiB in the header
_SHORT_CHUNK = re.compile(r"(?:data|SSND) : (\d+) \(should be (\d+)\)")  # in libsndfile's log
_SPHERE_NUMBER = re.compile(rb"^(\w+) -[ir] (\d{1,18})", re.MULTILINE)
_SPHERE_HEADER = re.compile(rb"NIST_1A\s+(\d{1,7})\s")
_decoded: Memo[NDArray[np.int16]] = Memo(RECORDINGS_KEPT)


@dataclass(frozen=True)
class Header:
    rate: int
    frames: int
    channels: int


class Recording(Protocol):
    header: Header
    raw: io.FileIO | io.BytesIO

    def read(self, first: int, count: int) -> Samples:
        """Fewer frames where the file ends early."""

    def is_cut_off(self) -> bool:
        """Whether the file was meant to hold more than `header` says."""


def refusal(utterance: Utterance, cause: str) -> InputError:
    return InputError(f"{audio_place(utterance)} {cause}")


def audio_place(utterance: Utterance) -> str:
    origin = f"{utterance.origin}: " if utterance.origin else ""
    return origin + (f"the output of `{utterance.command}`" if utterance.command else str(utterance.path))


def version_of_audio(utterance: Utterance) -> Hashable | None:
    """A key that no other audio has, or None if nothing may be remembered of it."""
    if utterance.command:
        return version_of_output(utterance.command)
    try:
        status = utterance.path.stat()
    except (OSError, ValueError) as error:
        raise _unopened(utterance, error) from error
    if not stat.S_ISREG(status.st_mode):
        raise refusal(utterance, "cannot be opened (it is not a plain file). Check the path.")
    version = version_of(status)
    return version and (str(utterance.path), version)


@contextmanager
def open_recording(utterance: Utterance, version: Hashable | None) -> Iterator[Recording]:
    """Reads the header only. Whatever fails while the file is open becomes an InputError."""
    try:
        with ExitStack() as stack:
            raw = io.BytesIO(output_of(utterance.command)) if utterance.command else io.FileIO(utterance.path)
            stack.callback(raw.close)
            head = raw.read(4096)
            raw.seek(0)
            sphere = _sphere_numbers(head)
            if sphere and b"embedded-shorten" in head[: sphere["header_bytes"]]:
                yield _Shorten(raw, sphere, version)
            else:
                # Given no name, libsndfile has to know the format by the content.
                file = soundfile.SoundFile(raw if utterance.command else raw.fileno(), closefd=False)
                yield _Sndfile(raw, stack.enter_context(file), sphere.get("sample_count", 0))
    except OSError as error:
        raise _unopened(utterance, error) from error
    except (soundfile.LibsndfileError, ValueError) as error:
        cause = str(getattr(error, "error_string", error)).rstrip(".")
        raise refusal(
            utterance, f"is not readable audio ({cause}). Copy it again if it is cut off, or convert it to WAV."
        ) from error


def span(utterance: Utterance, header: Header) -> tuple[int, int]:
    """The utterance's first frame, and the one after its last. Refuses one that is empty, outside or too long."""
    _check_size(utterance, header)
    if utterance.channel is not None and not 1 <= utterance.channel <= header.channels:
        raise refusal(utterance, f"has no channel {utterance.channel}. Name one from 1 to {header.channels}.")
    length_s = header.frames / header.rate
    end_s = length_s if utterance.end_s is None else utterance.end_s
    segment = f"the segment from {utterance.start_s:g} to {end_s:g} s"
    if max(utterance.start_s, end_s) > length_s + END_TOLERANCE_S:
        raise refusal(utterance, f"lasts {length_s:g} s, so {segment} is past its end. Give times in seconds.")
    first, last = round(utterance.start_s * header.rate), min(round(end_s * header.rate), header.frames)
    if not 0 <= first < last:
        raise refusal(utterance, f"has no samples in {segment}. Correct the times.")
    if last - first > limits.UTTERANCE_S * header.rate or (last - first) * header.channels > limits.SAMPLES_AT_ONCE:
        raise refusal(
            utterance,
            f"makes an utterance of {(last - first) / header.rate:,.0f} s, and the limit is {limits.UTTERANCE_S:,} s "
            f"or {limits.SAMPLES_AT_ONCE:,} samples. Divide it into segments.",
        )
    return first, last


def _check_size(utterance: Utterance, header: Header) -> None:
    low, high = limits.RATES_HZ
    if not header.frames:
        raise refusal(utterance, "holds no samples. Replace it or leave it out.")
    if header.frames == _UNKNOWN_FRAMES:
        raise refusal(utterance, "does not state its length. Copy it again if it is cut off, or convert it to WAV.")
    if not low <= header.rate <= high:
        raise refusal(utterance, f"has a rate of {header.rate:,} Hz. Resample it to between {low:,} and {high:,} Hz.")
    if header.frames > limits.RECORDING_S * header.rate or header.frames * header.channels > limits.RECORDING_SAMPLES:
        raise refusal(
            utterance,
            f"lasts {header.frames / header.rate:,.0f} s, and the limit for a file is {limits.RECORDING_S:,} s "
            f"or {limits.RECORDING_SAMPLES:,} samples. Divide it into shorter files.",
        )


def _unopened(utterance: Utterance, error: Exception) -> InputError:
    return refusal(utterance, f"cannot be opened ({getattr(error, 'strerror', error)}). Check the path.")


def _sphere_numbers(head: bytes) -> dict[str, int]:
    """The numeric fields of a SPHERE header, and its size. Empty for another format."""
    if not (size := _SPHERE_HEADER.match(head)):
        return {}
    fields = _SPHERE_NUMBER.findall(head.partition(b"end_head")[0])
    return {name.decode(): int(value) for name, value in fields} | {"header_bytes": int(size[1])}


class _Sndfile:
    def __init__(self, raw: io.FileIO | io.BytesIO, file: soundfile.SoundFile, promised_frames: int) -> None:
        self.raw, self._file, self._promised_frames = raw, file, promised_frames
        self.header = Header(file.samplerate, file.frames, file.channels)
        self._position = 0

    def read(self, first: int, count: int) -> Samples:
        lead = min(first, _MP3_LEAD_S * self.header.rate) if self._file.format == "MP3" else 0
        if first - lead != self._position:
            self._file.seek(first - lead)
        dtype = "int16" if self._file.subtype in _SHORT_SUBTYPES else "float32"
        samples: Samples = self._file.read(lead + count, dtype=dtype, always_2d=True)[lead:]
        self._position = first + len(samples)
        return samples

    def is_cut_off(self) -> bool:
        # libsndfile takes what is there, and only logs that it is less than was promised.
        log = self._file.extra_info
        if chunk := _SHORT_CHUNK.search(log):
            return int(chunk[2]) < int(chunk[1]) < _STREAMED_BYTES
        return "lacks an end-of-stream" in log or self._promised_frames > self.header.frames


class _Shorten:
    def __init__(self, raw: io.FileIO | io.BytesIO, sphere: dict[str, int], version: Hashable | None) -> None:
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

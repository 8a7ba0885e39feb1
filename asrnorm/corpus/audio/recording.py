"""An open audio file, whatever its format, which is known by its content."""

import io
import stat
from collections.abc import Hashable, Iterator
from contextlib import ExitStack, contextmanager

import soundfile

from asrnorm.corpus import limits
from asrnorm.corpus.audio.containers import Contained, container_of
from asrnorm.corpus.audio.lengths import Corrected, length_correction
from asrnorm.corpus.audio.memo import version_of
from asrnorm.corpus.audio.mp3 import Mp3, is_mp3
from asrnorm.corpus.audio.piped import output_of, version_of_output
from asrnorm.corpus.audio.sndfile import Sndfile
from asrnorm.corpus.audio.sphere import Shorten, sphere_numbers
from asrnorm.corpus.audio.stream import Header, Raw, Recording, Unreadable, bytes_at, id3_size
from asrnorm.corpus.data import Utterance
from asrnorm.errors import InputError

END_TOLERANCE_S = 0.5  # a segment that ends so far past the file is cut there, as Kaldi's extract-segments does
_HEAD_BYTES = 8192
_UNKNOWN_FRAMES = 2**63 - 1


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
    """Whatever fails while the file is open becomes an InputError."""
    try:
        with ExitStack() as stack:
            raw = io.BytesIO(output_of(utterance.command)) if utterance.command else io.FileIO(utterance.path)
            stack.callback(raw.close)
            yield _reader(raw, version, stack)
    except Unreadable as error:
        raise refusal(utterance, str(error)) from error
    except OSError as error:
        raise _unopened(utterance, error) from error
    except (soundfile.LibsndfileError, ValueError) as error:
        cause = str(getattr(error, "error_string", error)).rstrip(".")
        raise refusal(
            utterance, f"is not readable audio ({cause}). Copy it again if it is cut off, or convert it to WAV."
        ) from error


def _reader(raw: Raw, version: Hashable | None, stack: ExitStack) -> Recording:
    head = bytes_at(raw, 0, _HEAD_BYTES)
    sphere = sphere_numbers(head)
    if sphere and b"embedded-shorten" in head[: sphere["header_bytes"]]:
        return Shorten(raw, sphere, version)
    untagged = bytes_at(raw, tag, _HEAD_BYTES) if (tag := id3_size(head)) else head
    if is_mp3(untagged):
        return Mp3(raw, version)
    if container := container_of(untagged, raw):
        return Contained(raw, container, version)
    correction = length_correction(head, raw)
    raw.seek(0)
    # Given no name, libsndfile has to know the format by the content.
    source = Corrected(raw, correction) if correction else raw if isinstance(raw, io.BytesIO) else raw.fileno()
    file = stack.enter_context(soundfile.SoundFile(source, closefd=False))
    promised = sphere.get("sample_count", 0)
    return Sndfile(raw, file, cut_off=promised > file.frames or bool(correction and correction.cut_off))


def span(utterance: Utterance, header: Header) -> tuple[int, int]:
    """The utterance's first frame, and the one after its last. Refuses one that is empty, outside or too long."""
    _check_size(utterance, header)
    if utterance.channel is not None and not 1 <= utterance.channel <= header.channels:
        raise refusal(utterance, f"has no channel {utterance.channel}. Name one from 1 to {header.channels}.")
    length_s = header.frames / header.rate
    end_s = length_s if utterance.end_s is None else utterance.end_s
    segment = f"the segment from {utterance.start_s:g} to {end_s:g} s"
    if utterance.start_s > length_s or end_s > length_s + END_TOLERANCE_S:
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

"""A caller's arrays and files as utterances, so that both are read as a corpus's are."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import soundfile

from asrnorm.arrays import FloatArray
from asrnorm.corpus import limits
from asrnorm.corpus.data import Utterance
from asrnorm.corpus.recordings import find_recordings
from asrnorm.errors import InputError
from asrnorm.wording import Say

_HIGHEST_PEAK = 8  # filtering may take audio somewhat past full scale, but not to the scale of integers
_PREFIX = "asrnorm-arrays-"


@contextmanager
def as_utterances(recordings: Sequence[object], *, sample_rate: int | None, speaker: str) -> Iterator[list[Utterance]]:
    """Each has its place as its id. Arrays lie in temporary files for as long as the block lasts."""
    with TemporaryDirectory(prefix=_PREFIX) as folder:
        utterances = []
        for index, recording in enumerate(recordings):
            if isinstance(recording, str | os.PathLike):
                path = Path(recording).expanduser()
            else:
                path, rate = Path(folder, f"array-{index}.wav"), checked_rate(sample_rate)
                soundfile.write(path, checked_samples(recording, rate), rate, "FLOAT")
            utterances.append(Utterance(str(index), speaker, path))
        yield utterances


@contextmanager
def as_speakers(recordings: object, *, sample_rate: int | None, by_folder: bool, say: Say) -> Iterator[list[Utterance]]:
    """Paths as the commands take them and arrays, each a speaker named by its place. Or either, by speaker."""
    named = isinstance(recordings, Mapping)
    with ExitStack() as stack:
        utterances: list[Utterance] = []
        for speaker, own in recordings.items() if isinstance(recordings, Mapping) else [("", recordings)]:
            every = dict(enumerate(own if isinstance(own, list | tuple) else [own]))
            if not every:
                raise InputError(f"There are no recordings{f' of {speaker}' * named}. Give at least one.")
            paths = {place: Path(each) for place, each in every.items() if isinstance(each, str | os.PathLike)}
            found = find_recordings(list(paths.values()), by_folder=by_folder, say=say)
            arrays = {str(place): each for place, each in every.items() if place not in paths}
            files = stack.enter_context(as_utterances(list(arrays.values()), sample_rate=sample_rate, speaker=""))
            found += [replace(each, id=name, speaker=name) for name, each in zip(arrays, files, strict=True)]
            utterances += [replace(u, id=f"{speaker}-{u.id}", speaker=str(speaker)) if named else u for u in found]
        if not utterances:
            raise InputError("There are no recordings. Give at least one.")
        yield utterances


def is_array(utterance: Utterance) -> bool:
    return utterance.path.parent.name.startswith(_PREFIX)


def checked_rate(sample_rate: object) -> int:
    low, high = limits.RATES_HZ
    whole = isinstance(sample_rate, Integral) or (isinstance(sample_rate, float) and sample_rate.is_integer())
    if not (whole and low <= (rate := int(float(str(sample_rate)))) <= high):
        raise InputError(f"sample_rate is {sample_rate!r}. Give a whole number of Hz, from {low:,} to {high:,}.")
    return rate


def checked_samples(samples: object, sample_rate: int) -> FloatArray:
    if not isinstance(samples, np.ndarray):
        raise InputError(f"A recording is of type {type(samples).__name__}. Give a NumPy array of samples, or a path.")
    if samples.dtype.kind != "f":
        raise InputError(f"The samples are {samples.dtype}. Give floats from -1 to 1: divide int16 by 32768.")
    if samples.ndim != 1 or not len(samples):
        raise InputError(f"The samples have the shape {samples.shape}. Give one channel, with the shape (samples,).")
    if len(samples) > limits.UTTERANCE_S * sample_rate:
        raise InputError(f"The samples last longer than the limit of {limits.UTTERANCE_S:,} s. Divide them.")
    if not np.isfinite(peak := np.abs(samples).max()):
        raise InputError("Some samples are NaN or infinite. Remove or replace them.")
    if peak > _HIGHEST_PEAK:
        raise InputError(f"The samples reach {peak:g}. Give floats from -1 to 1: divide 16-bit values by 32768.")
    samples = samples.astype(np.float32)
    return samples / np.float32(peak) if peak > 1 else samples  # as a file's are

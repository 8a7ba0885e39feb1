"""The clips of a user's recordings of noise."""

import os
from collections import Counter
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from asrnorm.corpus.audio.samples import audio_info
from asrnorm.corpus.audio.survey import header_of
from asrnorm.corpus.data import Utterance
from asrnorm.corpus.paths import AUDIO_SUFFIXES, files_below
from asrnorm.errors import InputError
from asrnorm.noise.clips import MOST_CLIPS, Clip, segments_of, sound_of
from asrnorm.noise.level import BandHz
from asrnorm.runtime.digest import file_digest
from asrnorm.wording import Say, counted, first_errors, listed


def noise_files(source: Path) -> list[Path]:
    """Those below a folder, in order of name, or the one that is named."""
    if not os.path.exists(source):  # noqa: PTH110, since Path.exists raises on a name that is too long
        raise InputError(f"noise.source: there is no {source}. Give white, babble or a folder of recordings.")
    if not source.is_dir():
        return [source]
    if not (files := [path for path in files_below(source) if path.suffix.lower() in AUDIO_SUFFIXES]):
        raise InputError(f"noise.source: {source} holds no audio. Give a folder of recordings, such as WAV files.")
    return files


def recorded_clips(source: Path, *, seed: int, sample_rate: int, band_hz: BandHz, say: Say) -> tuple[Clip, ...]:
    """Those with sound, in the recordings' order. Of too many, a random choice."""
    segments, sha256 = _segments(noise_files(source)), cache(file_digest)
    clips: dict[int, Clip] = {}
    unheard = Counter(segment.path for segment in segments)  # a file is silent only if all its clips are
    for place in np.random.default_rng(seed).permutation(len(segments)).tolist():
        clip = Clip(segments[place], sha256(segments[place].path))
        if len(sound_of(clip, sample_rate, band_hz)):
            clips[place] = clip
        else:
            unheard[clip.segment.path] -= 1
        if len(clips) == MOST_CLIPS:
            break
    band = f"between {band_hz[0]:,.0f} and {band_hz[1]:,.0f} Hz"
    if not clips:
        raise InputError(f"noise.source: {source} has no sound {band}, so no level can be set. Give other recordings.")
    used = {clip.segment.path: header_of(clip.segment).rate for clip in clips.values()}
    if silent := sorted(path.name for path, left in unheard.items() if not left):
        say(f"noise.source: left out for having no sound {band}: {listed(silent, limit=3)}.")
    if narrow := sorted(path.name for path, rate in used.items() if rate < 2 * band_hz[1]):
        say(
            f"noise.source: the sample rate of {counted(len(narrow), 'recording')} is too low for the band {band}, "
            f"whose top then stays clean: {listed(narrow, limit=3)}."
        )
    return tuple(clips[place] for place in sorted(clips))


def _segments(files: list[Path]) -> list[Utterance]:
    """Refuses all files at once whose headers cannot be read."""
    segments, errors = [], []
    for path in files:
        recording = Utterance("", "", path, origin="noise.source")
        try:
            audio_info(replace(recording, end_s=0.1))  # checks the header, though the whole is no utterance's length
            header = header_of(recording)
            segments += segments_of(recording, header.frames / header.rate)
        except InputError as error:
            errors.append(str(error))
    if errors:
        raise InputError(first_errors(errors, count_after="In all there are"))
    return segments

"""The clips of the training speakers, of which babble is made."""

from collections.abc import Iterable
from operator import attrgetter

import numpy as np

from asrnorm.corpus.audio.samples import audio_info
from asrnorm.corpus.audio.survey import survey
from asrnorm.corpus.data import Utterance
from asrnorm.corpus.selection import by_speaker
from asrnorm.noise.clips import MOST_CLIPS, Clip, segments_of, sound_of
from asrnorm.noise.level import BandHz

_MOST_SPEAKERS = 64


def babble_clips(
    train: Iterable[Utterance], *, seed: int, sample_rate: int, band_hz: BandHz
) -> dict[str, tuple[Clip, ...]]:
    """By speaker, those with sound. Of a large corpus it is a random choice, on which its order has no bearing."""
    rng, speakers = np.random.default_rng(seed), by_speaker(sorted(train, key=attrgetter("id")))
    names, found = rng.permutation(sorted(speakers)).tolist()[:_MOST_SPEAKERS], {}
    for name in names:
        segments = [part for each in speakers[name] for part in segments_of(each, audio_info(each).duration_s)]
        drawn = (segments[place] for place in rng.permutation(len(segments))[: MOST_CLIPS // len(names)])
        clips = (Clip(segment, survey(segment).digest) for segment in drawn)
        if sounding := tuple(clip for clip in clips if len(sound_of(clip, sample_rate, band_hz))):
            found[name] = sounding
    return found

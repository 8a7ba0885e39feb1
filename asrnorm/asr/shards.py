"""Writing the training speakers' features into shards, by the workers that read their audio."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from math import ceil
from pathlib import Path

from asrnorm.arrays import FloatArray
from asrnorm.asr.extractor import FeatureExtractor
from asrnorm.asr.speaker import SpeakerData
from asrnorm.asr.speaker_set import SpeakerSet
from asrnorm.asr.transform import Transforms
from asrnorm.corpus.audio.samples import audio_info
from asrnorm.corpus.data import Utterance, Words
from asrnorm.errors import InputError
from asrnorm.features.frontend import FrontEnd
from asrnorm.hmm.phones import Dictionary
from asrnorm.hmm.shard import Shard
from asrnorm.hmm.training import can_align

# Every shard sends its statistics at every step, so a large corpus gets larger shards rather than ever more.
_SHARD_FRAMES = (40_000, 600_000)
_USUAL_SHARDS = 200

_Group = list[tuple[SpeakerData, Transforms]]


def write_shards(
    folder: Path,
    speakers: SpeakerSet,
    transforms: Mapping[str, Transforms],
    extractor: FeatureExtractor,
    dictionary: Dictionary,
) -> list[Shard]:
    """The speakers need their references. Those without transforms stay unwarped."""
    sizes = {name: count_frames(each.utterances, extractor.front_end) for name, each in speakers.speakers.items()}
    least, most = _SHARD_FRAMES
    wanted = min(max(least, sum(sizes.values()) // _USUAL_SHARDS), most)
    groups: list[_Group] = []
    filled = wanted
    for name, speaker in speakers.speakers.items():
        if filled >= wanted:
            groups.append([])
            filled = 0
        groups[-1].append((speaker, transforms.get(name, {})))
        filled += sizes[name]
    shards = list(speakers.workers.share(partial(_write, extractor, dictionary, folder), list(enumerate(groups))))
    if not any(shard.frames for shard in shards):
        raise InputError("No training utterance is long enough for its transcript. Check the text and the times.")
    return shards


def count_frames(utterances: Sequence[Utterance], front_end: FrontEnd) -> int:
    """From the files' headers alone."""
    lengths = (ceil(audio_info(each).duration_s * front_end.sample_rate - 1e-6) for each in utterances)
    return sum(map(front_end.framing.count, lengths))


def _write(extractor: FeatureExtractor, dictionary: Dictionary, folder: Path, item: tuple[int, _Group]) -> Shard:
    number, group = item

    def examples() -> Iterator[tuple[Words, FloatArray]]:
        for speaker, transforms in group:
            features = extractor.read(speaker.utterances).transformed(transforms)
            for index, words in enumerate(speaker.references):
                if can_align(words, len(features[index]), dictionary):
                    yield words, features[index]

    return Shard.write(folder / str(number), examples())

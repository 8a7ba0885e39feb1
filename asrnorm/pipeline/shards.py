"""Writing the training speakers' features into shards, by the workers that read their audio."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from math import ceil
from pathlib import Path

from asrnorm.arrays import FloatArray
from asrnorm.corpus.audio.samples import audio_info
from asrnorm.corpus.data import Utterance, Words
from asrnorm.errors import InputError
from asrnorm.features.frontend import FrontEnd
from asrnorm.hmm.libraries.choose import make_engine
from asrnorm.hmm.phones import Dictionary
from asrnorm.hmm.settings import ModelSettings
from asrnorm.hmm.shard import Shard
from asrnorm.hmm.training import Trainer, can_align
from asrnorm.pipeline.lab import Lab
from asrnorm.pipeline.system import Reader
from asrnorm.pipeline.tasks import Talker, Warpings

# Every shard sends its statistics at every step, so a large corpus gets larger shards rather than ever more.
_SHARD_FRAMES = (40_000, 600_000)
_USUAL_SHARDS = 200

_Group = list[tuple[Talker, Warpings]]


@contextmanager
def trainer_of(
    lab: Lab,
    reader: Reader,
    dictionary: Dictionary,
    speakers: Mapping[str, Sequence[Utterance]],
    *,
    model: ModelSettings,
    warpings: Mapping[str, Warpings],
    advance: Callable[[], None],
) -> Iterator[Trainer]:
    """A trainer of these speakers' features, as they are or warped. `advance` is called at every iteration."""
    settings, transcripts = lab.settings, lab.corpus.transcripts
    sizes = {name: sum(count_frames(each, reader.front_end) for each in own) for name, own in speakers.items()}
    least, most = _SHARD_FRAMES
    wanted = min(max(least, sum(sizes.values()) // _USUAL_SHARDS), most)
    groups: list[_Group] = []
    filled = wanted
    for name, own in speakers.items():
        if filled >= wanted:
            groups.append([])
            filled = 0
        talker = Talker(tuple(own), answers=tuple(transcripts[each.id] for each in own))
        groups[-1].append((talker, warpings.get(name, {})))
        filled += sizes[name]
    with lab.cache.scratch() as folder:
        shards = list(lab.workers.share(partial(_write, reader, dictionary, folder), list(enumerate(groups))))
        if not any(shard.frames for shard in shards):
            raise InputError("No training utterance is long enough for its transcript. Check the text and the times.")
        engine = make_engine(settings.engine)
        yield Trainer(shards, dictionary, engine, model, settings.seed, lab.workers.share, lambda _: advance())


def count_frames(utterance: Utterance, front_end: FrontEnd) -> int:
    """From the file's header alone."""
    return front_end.framing.count(ceil(audio_info(utterance).duration_s * front_end.sample_rate - 1e-6))


def _write(reader: Reader, dictionary: Dictionary, folder: Path, item: tuple[int, _Group]) -> Shard:
    number, group = item

    def examples() -> Iterator[tuple[Words, FloatArray]]:
        for talker, own in group:
            speech = reader.speech(talker.utterances)
            features = speech.features(own) if own else speech.plain
            for index, words in enumerate(talker.answers):
                if can_align(words, len(features[index]), dictionary):
                    yield words, features[index]

    return Shard.write(folder / str(number), examples())

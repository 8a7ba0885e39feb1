"""Real speech in memory, a model trained on it, and the yardstick of one fbank."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import kaldi_native_fbank as knf
import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.corpus.audio.samples import read_audio
from asrnorm.corpus.data import Corpus, Utterance, Words
from asrnorm.corpus.load import load_corpus
from asrnorm.corpus.selection import by_speaker
from asrnorm.corpus.settings import CorpusSettings, Selection
from asrnorm.features.frontend import FrontEnd
from asrnorm.features.settings import FeatureSettings
from asrnorm.hmm import recipes
from asrnorm.hmm.alignment import Aligner
from asrnorm.hmm.engine import NativeEngine
from asrnorm.hmm.phones import Dictionary, phone_set
from asrnorm.hmm.settings import ModelSettings
from asrnorm.hmm.shard import Shard
from asrnorm.hmm.training import Trainer

FBANK_NOTE = (
    "One fbank is the time that kaldi-native-fbank takes for MFCCs of the same audio, "
    "without dither and without the conversion of the samples to a list."
)
_SPEAKERS_IN_SHARD = 5


@dataclass(frozen=True)
class Voice:
    """One speaker's utterances."""

    words: Sequence[Words]
    samples: Sequence[FloatArray]

    def features(self, front_end: FrontEnd) -> list[FloatArray]:
        return front_end.plain([front_end.spectra(each) for each in self.samples])


def digits_task(root: Path) -> Corpus:
    men, children = (Selection(group=group, part=("train", "test")) for group in ("men", "children"))
    return load_corpus(CorpusSettings("speechocean-digits", root, train=men, test=children), data_dir=root, seed=0)


def read_voices(corpus: Corpus, utterances: Iterable[Utterance], rate: int) -> list[Voice]:
    return [
        Voice([corpus.transcripts[each.id] for each in own], [read_audio(each, sample_rate=rate) for each in own])
        for own in by_speaker(utterances).values()
    ]


def default_front_end(rate: int) -> FrontEnd:
    return FrontEnd(FeatureSettings(), sample_rate=rate)


def train(corpus: Corpus, voices: Sequence[Voice], front_end: FrontEnd, **settings: object) -> Aligner:
    """From the samples on, features included."""
    said = {word for voice in voices for words in voice.words for word in words}
    dictionary = Dictionary(corpus.lexicon, phone_set(corpus.lexicon, said))
    with TemporaryDirectory() as folder:
        shards = []
        for first in range(0, len(voices), _SPEAKERS_IN_SHARD):
            group = voices[first : first + _SPEAKERS_IN_SHARD]
            examples = (each for voice in group for each in zip(voice.words, voice.features(front_end), strict=True))
            shards.append(Shard.write(Path(folder, str(first)), examples))
        model = recipes.train(Trainer(shards, dictionary, NativeEngine(), ModelSettings(**settings)))
    return Aligner(model, dictionary, NativeEngine())


def fbank_seconds(voices: Iterable[Voice], rate: int) -> float:
    options, total = knf.MfccOptions(), 0.0
    options.frame_opts.samp_freq, options.frame_opts.dither = rate, 0
    for samples in (samples for voice in voices for samples in voice.samples):
        listed, started = (samples * 32768).tolist(), time.process_time()
        peer = knf.OnlineMfcc(options)
        peer.accept_waveform(rate, listed)
        peer.input_finished()
        np.array([peer.get_frame(t) for t in range(peer.num_frames_ready)])
        total += time.process_time() - started
    return total

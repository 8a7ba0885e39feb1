"""A speaker's utterances, and what is known of their words."""

from dataclasses import dataclass

from asrnorm.arrays import FloatArray
from asrnorm.corpus.data import Utterance, Words
from asrnorm.hmm.alignment import Aligner

ANY_GENDER = ""


@dataclass(frozen=True)
class WordAlignment:
    """An utterance's words, from the first pass or its reference, each with its range of frames."""

    length: int  # of the utterance, in frames
    words: Words = ()
    frames: tuple[tuple[int, int], ...] = ()

    @classmethod
    def of(cls, words: Words, features: FloatArray, aligner: Aligner) -> "WordAlignment":
        """It has no words if they do not fit the frames."""
        if not (alignment := aligner.align(aligner.graph(words), features)):
            return cls(len(features))
        return cls(len(features), words, tuple((span.start, span.stop) for span in alignment.word_frames()))


@dataclass(frozen=True)
class Segment:
    """Some frames of an utterance, and the words in them."""

    utterance: int  # its place among the speaker's
    start: int
    stop: int
    words: Words


@dataclass(frozen=True)
class SpeakerData:
    """What a worker is sent about a speaker. It reads the audio itself."""

    utterances: tuple[Utterance, ...]
    alignments: tuple[WordAlignment, ...] = ()  # one for each utterance, once there has been a first pass
    gender: str = ANY_GENDER  # of the model that suits the speaker, if there is one for each
    references: tuple[Words, ...] = ()  # for training speakers, oracles and supervised methods only

    @property
    def name(self) -> str:
        return self.utterances[0].speaker

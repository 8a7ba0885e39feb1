"""Which of a speaker's words a method may use."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from zlib import crc32

import numpy as np

from asrnorm.asr.speaker import Segment, WordAlignment
from asrnorm.corpus.data import Lexicon

_MARGIN_FRAMES = 10


@dataclass(frozen=True)
class Enrolment:
    words: int | None = None  # None: all, and not cut apart
    draw: int = 1
    seed: int = 0
    one_of: Collection[str] = frozenset()  # one word is among these, if the speaker said any

    def segments(
        self, speaker: str, alignments: Sequence[WordAlignment], indices: Sequence[int], *, whole: bool = False
    ) -> tuple[Segment, ...]:
        """Draw from some of the utterances.

        A draw is one random order of the words, so a larger enrolment holds a smaller one, and it depends on
        neither the method nor the other speakers. With all words, `whole` keeps the utterances' silent ends.
        """
        if self.words is None:
            return tuple(_utterance(i, alignments[i], whole=whole) for i in indices)
        every = [
            Segment(i, start, stop, (word,))
            for i in indices
            for word, (start, stop) in zip(alignments[i].words, alignments[i].frames, strict=True)
        ]
        rng = np.random.default_rng([self.seed, self.draw, crc32(speaker.encode()), indices[0]])
        order = [every[index] for index in rng.permutation(len(every))]
        wanted = [segment for segment in order if segment.words[0] in self.one_of][:1]
        return tuple(dict.fromkeys(wanted + order))[: self.words]


def words_with(phones: Collection[str], lexicon: Lexicon) -> frozenset[str]:
    """Those that have one of the phones, in any letter case, in some pronunciation."""
    wanted = set(map(str.casefold, phones))
    return frozenset(word for word, own in lexicon.items() if any(p.casefold() in wanted for each in own for p in each))


def _utterance(index: int, alignment: WordAlignment, *, whole: bool) -> Segment:
    """Without its silent ends: room noise does not scale with the speaker, yet it would get a vote."""
    if whole or not alignment.words:
        return Segment(index, 0, alignment.length, alignment.words)
    start, stop = alignment.frames[0][0] - _MARGIN_FRAMES, alignment.frames[-1][1] + _MARGIN_FRAMES
    return Segment(index, max(start, 0), min(stop, alignment.length), alignment.words)

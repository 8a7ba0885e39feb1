"""Which of a speaker's words an estimator may hear."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from zlib import crc32

import numpy as np

from asrnorm.corpus.data import Lexicon
from asrnorm.normalize.speech import Excerpt, Heard, Speech

_MARGIN_FRAMES = 10


@dataclass(frozen=True)
class Enrolment:
    words: int | None = None  # None: all, and not cut apart
    draw: int = 1
    seed: int = 0
    one_of: Collection[str] = frozenset()  # one word is among these, if the speaker said any

    def excerpts(
        self, speech: Speech, heard: Sequence[Heard], indices: Sequence[int], *, whole: bool = False
    ) -> tuple[Excerpt, ...]:
        """Draw from some of the utterances.

        A draw is one random order of the words, so a larger enrolment holds a smaller one, and it depends on
        neither the method nor the other speakers. With all words, `whole` keeps the utterances' silent ends.
        """
        if self.words is None and whole:
            return tuple(replace(each, words=heard[each.utterance].words) for each in speech.whole(indices))
        if self.words is None:
            return tuple(_spoken(i, heard[i], len(speech.spectra[i])) for i in indices)
        every = [
            Excerpt(i, start, stop, (word,))
            for i in indices
            for word, (start, stop) in zip(heard[i].words, heard[i].frames, strict=True)
        ]
        rng = np.random.default_rng([self.seed, self.draw, crc32(speech.speaker.encode()), indices[0]])
        order = [every[index] for index in rng.permutation(len(every))]
        wanted = [excerpt for excerpt in order if excerpt.words[0] in self.one_of][:1]
        return tuple(dict.fromkeys(wanted + order))[: self.words]


def words_with(phones: Collection[str], lexicon: Lexicon) -> frozenset[str]:
    """Those that have one of the phones, in any letter case, in some pronunciation."""
    wanted = set(map(str.casefold, phones))
    return frozenset(word for word, own in lexicon.items() if any(p.casefold() in wanted for each in own for p in each))


def _spoken(index: int, heard: Heard, frames: int) -> Excerpt:
    """An utterance without its silent ends: room noise does not scale with the speaker, yet it would get a vote."""
    if not heard.words:
        return Excerpt(index, 0, frames, ())
    start, stop = heard.frames[0][0] - _MARGIN_FRAMES, heard.frames[-1][1] + _MARGIN_FRAMES
    return Excerpt(index, max(start, 0), min(stop, frames), heard.words)

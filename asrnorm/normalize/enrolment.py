"""Which of a speaker's words an estimator may hear."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from zlib import crc32

import numpy as np

from asrnorm.normalize.speech import Excerpt, Heard, Speech


@dataclass(frozen=True)
class Enrolment:
    words: int | None = None  # None: whole utterances, all of them
    draw: int = 1
    seed: int = 0
    one_of: Collection[str] = frozenset()  # one word is among these, if the speaker said any

    def excerpts(self, speech: Speech, heard: Sequence[Heard], indices: Sequence[int]) -> tuple[Excerpt, ...]:
        """Draw from some of the utterances.

        A draw is one random order of the words, so a larger enrolment holds a smaller one, and it depends on
        neither the method nor the other speakers.
        """
        if self.words is None:
            return tuple(Excerpt(i, 0, len(speech.spectra[i]), heard[i].words) for i in indices)
        every = [
            Excerpt(i, start, stop, (word,))
            for i in indices
            for word, (start, stop) in zip(heard[i].words, heard[i].frames, strict=True)
        ]
        rng = np.random.default_rng([self.seed, self.draw, crc32(speech.speaker.encode()), indices[0]])
        order = [every[index] for index in rng.permutation(len(every))]
        wanted = [excerpt for excerpt in order if excerpt.words[0] in self.one_of][:1]
        return tuple(dict.fromkeys(wanted + order))[: self.words]

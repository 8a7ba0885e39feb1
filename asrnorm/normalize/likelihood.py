"""The likelihood of speech and its words under each of many warps (Wang 2009, Eq. 3)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.hmm.alignment import Aligner
from asrnorm.normalize.grid import Grid
from asrnorm.normalize.speech import Excerpt, Speech
from asrnorm.warps import Warp

# Warps are tried in batches of at most this many frames, all warps counted, which bounds the memory.
_SPEAKER_FRAMES = 2_000_000
_UTTERANCE_FRAMES = 100_000
# Nats a frame. Digital silence, the same under every warp but for rounding, stays well below.
_FLAT = 1e-2


@dataclass(frozen=True, eq=False)
class Profile:
    """The summed log-likelihood of some speech at each point of a grid."""

    grid: Grid
    log_likelihoods: FloatArray
    frames: int

    def __add__(self, other: "Profile") -> "Profile":
        return Profile(self.grid, self.log_likelihoods + other.log_likelihoods, self.frames + other.frames)

    def best(self) -> Warp | None:
        """None if the speech prefers no warp to another."""
        if not self.frames:
            return None
        if len(self.grid.warps) > 1 and np.ptp(self.log_likelihoods) < _FLAT * self.frames:
            return None
        return self.grid.warps[self.log_likelihoods.argmax()]


def profiles(speech: Speech, excerpts: Iterable[Excerpt], grid: Grid, aligner: Aligner) -> dict[Excerpt, Profile]:
    """Align each excerpt afresh at every point. One with no words, or too short for them, has no profile."""
    by_utterance: dict[int, list[Excerpt]] = {}
    graphs = {excerpt: aligner.graph(excerpt.words) for excerpt in dict.fromkeys(excerpts) if excerpt.words}
    for excerpt in graphs:
        by_utterance.setdefault(excerpt.utterance, []).append(excerpt)
    scores: dict[Excerpt, list[FloatArray]] = {}
    for warps in batches(speech, grid.warps) if graphs else ():
        for index, versions in speech.versions(warps, list(by_utterance)):
            for excerpt in by_utterance[index]:
                cut = versions[:, excerpt.start : excerpt.stop]
                scores.setdefault(excerpt, []).append(aligner.log_likelihoods(graphs[excerpt], cut))
    return {
        excerpt: Profile(grid, np.concatenate(parts), excerpt.stop - excerpt.start)
        for excerpt, parts in scores.items()
        if np.isfinite(parts[0][0])
    }


def batches(speech: Speech, warps: Sequence[Warp]) -> list[Sequence[Warp]]:
    lengths = [max(1, len(spectra)) for spectra in speech.spectra]
    size = max(1, min(_SPEAKER_FRAMES // sum(lengths), _UTTERANCE_FRAMES // max(lengths)))
    return [warps[first : first + size] for first in range(0, len(warps), size)]

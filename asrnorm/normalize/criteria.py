"""How well a warp serves some speech: by the likelihood of given words or of the best ones, or by word errors."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.corpus.data import Words
from asrnorm.features.matrix import cepstral_matrix
from asrnorm.hmm.decoder import Hypothesis, Weights
from asrnorm.hmm.recogniser import Recogniser
from asrnorm.normalize.method import Method
from asrnorm.normalize.profile import Profile
from asrnorm.normalize.speech import Excerpt, Speech
from asrnorm.warps import Warp

# From (versions, frames, dimension) to each version's log-likelihood and, for an oracle, its errors.
_Score = Callable[[FloatArray], tuple[FloatArray, IntArray | None]]


@dataclass(frozen=True, eq=False)
class Judge:
    """What a search may consult about one speaker."""

    recogniser: Recogniser
    weights: Weights
    lists: Callable[[Excerpt, int], Sequence[Hypothesis]] | None = None  # the first pass's so many best
    errors: Callable[[int, Words], int] | None = None  # of words heard in an utterance; given to an oracle alone


class Criterion:
    """A method's criterion for one speaker. What does not depend on the warp is prepared once."""

    def __init__(self, method: Method, speech: Speech, judge: Judge) -> None:
        self._method, self._speech, self._judge, self._aligner = method, speech, judge, judge.recogniser.aligner
        likelihood = self._fixed if method.alignment == "fixed" else self._fresh
        self._prepare = {"likelihood": likelihood, "nbest": self._nbest}.get(method.criterion, self._decoded)
        self._scores: dict[Excerpt, _Score | None] = {}

    def profiles(self, excerpts: Iterable[Excerpt], warps: Sequence[Warp]) -> dict[Excerpt, Profile]:
        """An excerpt with no words, or too short for them, has no profile."""
        by_utterance: dict[int, dict[Excerpt, _Score]] = {}
        for excerpt in excerpts:
            if excerpt not in self._scores:
                self._scores[excerpt] = self._prepare(excerpt)
            if score := self._scores[excerpt]:
                by_utterance.setdefault(excerpt.utterance, {})[excerpt] = score
        parts: dict[Excerpt, list[Profile]] = {}
        for batch in self._speech.batches(warps) if by_utterance else ():
            jacobian = self._jacobian(batch)
            for index, versions in self._speech.versions(batch, list(by_utterance), apply=self._method.apply):
                for excerpt, score in by_utterance[index].items():
                    logps, errors = score(versions[:, excerpt.start : excerpt.stop])
                    frames = excerpt.stop - excerpt.start
                    parts.setdefault(excerpt, []).append(Profile(batch, logps + frames * jacobian, frames, errors))
        return {
            excerpt: replace(Profile.in_turn(own), warps=warps)
            for excerpt, own in parts.items()
            if np.isfinite(own[0].log_likelihoods).any()
        }

    def _jacobian(self, warps: Sequence[Warp]) -> FloatArray:
        """For one frame: log |det A| of the cepstra, and again for each order of deltas (Pitz 2001)."""
        front_end, weight = self._speech.front_end, self._method.jacobian
        if not weight:
            return np.zeros(len(warps))
        matrices = np.array([cepstral_matrix(front_end, warp)[1:, 1:] for warp in warps], float)
        return np.asarray(weight * (front_end.settings.deltas + 1) * np.linalg.slogdet(matrices).logabsdet)

    def _fresh(self, excerpt: Excerpt) -> _Score | None:
        """Wang 2009, Eq. 3, aligning at every warp."""
        if not excerpt.words:
            return None
        graph = self._aligner.graph(excerpt.words)
        return lambda versions: (self._aligner.log_likelihoods(graph, versions), None)

    def _fixed(self, excerpt: Excerpt) -> _Score | None:
        """The same along the one path that suits the unwarped speech."""
        plain = self._speech.plain[excerpt.utterance][excerpt.start : excerpt.stop]
        path = self._aligner.align(self._aligner.graph(excerpt.words), plain) if excerpt.words else None
        if path is None:
            return None
        return lambda versions: (self._aligner.fixed_log_likelihoods(path, versions), None)

    def _nbest(self, excerpt: Excerpt) -> _Score | None:
        """The acoustic score of the entry with the best total (Dognin 2003, section 3)."""
        assert self._judge.lists, "only a first pass has lists, so training speakers are judged by likelihood"
        if not (excerpt.words and (entries := self._judge.lists(excerpt, self._method.nbest))):
            return None
        graphs = [self._aligner.graph(entry.words) for entry in entries]
        language = np.array([self._judge.weights.total(replace(entry, acoustic=0.0)) for entry in entries])

        def score(versions: FloatArray) -> tuple[FloatArray, None]:
            acoustic = self._aligner.log_likelihood_table(graphs, versions)
            return acoustic[np.arange(len(acoustic)), (acoustic + language).argmax(axis=1)], None

        return score

    def _decoded(self, excerpt: Excerpt) -> _Score:
        """Decode at every warp: the best words' total score and, for an oracle, their errors."""
        judge = self._judge
        errors = cache(partial(judge.errors, excerpt.utterance)) if judge.errors else None

        def score(versions: FloatArray) -> tuple[FloatArray, IntArray | None]:
            found = [judge.recogniser.decode(features, [judge.weights])[0] for features in versions]
            # A warp under which the beam lost every path is no better than the worst of the others.
            worst = min((judge.weights.total(each) for each in found if each), default=0.0)
            totals = np.array([judge.weights.total(each) if each else worst for each in found])
            return totals, np.array([errors(each.words if each else ()) for each in found]) if errors else None

        return score

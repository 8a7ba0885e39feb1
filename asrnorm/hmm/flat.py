"""Recognising a small vocabulary with any engine: the whole task as one HMM, searched without pruning."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.errors import InputError
from asrnorm.hmm.decoder import Hypothesis, Weights
from asrnorm.hmm.engine import Engine
from asrnorm.hmm.language.model import LanguageModel
from asrnorm.hmm.libraries.dense import MAX_DENSE_STATES
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.network import START, Network, build_network
from asrnorm.hmm.phones import Dictionary
from asrnorm.hmm.trellis import Hmm

_BEFORE = -1  # the source of the arcs that start a path


@dataclass(frozen=True, eq=False)
class _Task:
    """A state is a node of the network together with a state of the language model.

    Arcs are in rising order of target, self-loops aside. Several may join two states, as homophones do.
    """

    pdf: IntArray  # (states,)
    stay_logp: FloatArray  # (states,)
    end_logp: FloatArray  # (states,)
    end_language: FloatArray  # (states,)
    source: IntArray  # (arcs,)
    target: IntArray  # (arcs,)
    word: IntArray  # (arcs,): -1 where the arc names none
    logp: FloatArray  # (arcs,)
    language: FloatArray  # (arcs,)

    def arc_scores(self, weights: Weights) -> FloatArray:
        penalties: FloatArray = np.where(self.word >= 0, weights.word_penalty, 0.0)
        return self.logp + weights.lm_weight * self.language - penalties

    def hmm(self, weights: Weights) -> Hmm:
        scores, inner = self.arc_scores(weights), self.source != _BEFORE
        start_logp = np.full(len(self.pdf), -np.inf)
        np.maximum.at(start_logp, self.target[~inner], scores[~inner])
        return Hmm(
            column=self.pdf,
            start_logp=start_logp,
            stay_logp=self.stay_logp,
            end_logp=self.end_logp + weights.lm_weight * self.end_language,
            first_arc=np.searchsorted(self.target[inner], np.arange(len(self.pdf) + 1)),
            arc_from=self.source[inner],
            arc_logp=scores[inner],
        )

    def words(self, weights: Weights) -> dict[tuple[int, int], int]:
        """The word of the best arc between each two states."""
        order = np.argsort(self.arc_scores(weights)[::-1], kind="stable")
        source, target, word = (each[::-1][order].tolist() for each in (self.source, self.target, self.word))
        return dict(zip(zip(source, target, strict=True), word, strict=True))


class FlatDecoder:
    """`decode` takes the (frames, pdfs) log-likelihoods of all pdfs, and reads only the columns `pdfs`."""

    def __init__(self, model: AcousticModel, dictionary: Dictionary, lm: LanguageModel, engine: Engine) -> None:
        if len(lm.words) > MAX_DENSE_STATES:
            raise _too_large(lm)
        self._lm, self._engine = lm, engine
        self._task = _unfold(build_network(lm.words, dictionary, model), lm)
        self._weighted: dict[Weights, tuple[Hmm, dict[tuple[int, int], int]]] = {}
        self.states, self.pdfs = len(self._task.pdf), np.unique(self._task.pdf)

    def decode(self, scores: FloatArray, candidates: Sequence[Weights]) -> list[Hypothesis | None]:
        """The best words under each of the weights, by a search each; None where no path fits the frames."""
        return [self._best(scores, weights) for weights in candidates]

    def _best(self, scores: FloatArray, weights: Weights) -> Hypothesis | None:
        if weights not in self._weighted:
            self._weighted[weights] = self._task.hmm(weights), self._task.words(weights)
        hmm, word_of = self._weighted[weights]
        path = self._engine.viterbi(hmm, scores)
        if path is None:
            return None
        states = path.states[np.diff(path.states, prepend=_BEFORE) != 0].tolist()
        words = [word_of[step] for step in pairwise([_BEFORE, *states])]
        return Hypothesis.of_path(self._lm, path.logp, [word for word in words if word >= 0], weights)


def _unfold(network: Network, lm: LanguageModel) -> _Task:
    """Visit the pairs of node and history that the start leads to."""
    step = cache(lm.step)

    @cache
    def has_word_ahead(span: int, history: int) -> bool:
        ranges = network.leaf_ranges[network.first_range[span] : network.first_range[span + 1]]
        ahead = (word for low, high in ranges for word in network.leaf_word[low:high].tolist())
        return any(step(history, word)[0] > -np.inf for word in ahead)

    arc_to, arc_word, spans = network.arc_to.tolist(), network.arc_word.tolist(), network.span.tolist()
    pairs, states = [(START, lm.start)], {(START, lm.start): _BEFORE}
    arcs: list[tuple[int, int, int, float]] = []
    for node, history in pairs:  # the list grows as it is read
        for arc in range(network.first_arc[node] + 1, network.first_arc[node + 1]):
            to, word = arc_to[arc], arc_word[arc]
            language, after = step(history, word) if word >= 0 else (0.0, history)
            if language == -np.inf or (spans[to] >= 0 and not has_word_ahead(spans[to], after)):
                continue
            if (to, after) not in states:
                states[to, after] = len(pairs) - 1
                pairs.append((to, after))
            arcs.append((states[node, history], states[to, after], arc, language))
        if len(pairs) - 1 > MAX_DENSE_STATES:
            raise _too_large(lm)

    nodes, histories = np.array(pairs[1:]).T
    sources, targets, origins, languages = map(np.array, zip(*sorted(arcs, key=lambda a: a[1]), strict=True))
    return _Task(
        pdf=network.pdf[nodes].astype(int),
        stay_logp=network.arc_logp[network.first_arc[nodes]],
        end_logp=network.end_logp[nodes],
        end_language=lm.end_logp[histories],
        source=sources,
        target=targets,
        word=network.arc_word[origins],
        logp=network.arc_logp[origins],
        language=languages,
    )


def _too_large(lm: LanguageModel) -> InputError:
    return InputError(
        f"A language model of {len(lm.words):,} words and {len(lm.end_logp):,} histories is too large "
        f"to decode as one dense HMM, which may have {MAX_DENSE_STATES:,} words and as many states. "
        "Use engine=native, or a smaller vocabulary or n-gram order."
    )

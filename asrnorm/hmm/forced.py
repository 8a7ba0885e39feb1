"""Searching the graphs of transcripts: with any engine's three computations, or with the native kernels."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm import kernels
from asrnorm.hmm.engine import Engine, NativeEngine
from asrnorm.hmm.graph import PackedGraphs, StateGraph
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.scoring import MatrixScorer
from asrnorm.hmm.statistics import Assignment
from asrnorm.jit import kernel

# A trellis of more frames × states than this, which is about 90 s of speech, is searched in a band.
EXACT_CELLS = 1 << 25
# The band reaches at least so many states, or some fifteen words, to either side of the best one.
LEAST_WIDTH = 256
# A sum over all paths takes 8 bytes a cell. A larger trellis is cut into pieces.
SUMMED_CELLS = 1 << 22
PIECE_FRAMES = 1000
# Nats behind an earlier alignment. A beam below the best state instead loses the right path in noisy pauses.
BEAM = 100.0
# So many frames, all versions counted, are scored at once.
_BLOCK_FRAMES = 2000


class ForcedSearch:
    """By an engine's Viterbi and forward-backward, which prune nothing."""

    def __init__(self, model: AcousticModel, engine: Engine) -> None:
        self.score = engine.scorer(model.mixtures)
        self._stay, self._engine = model.stay, engine

    def best_paths(
        self, graphs: PackedGraphs, features: FloatArray, bounds: IntArray, earlier: IntArray | None = None
    ) -> tuple[FloatArray, IntArray]:
        """Graph i on the frames `bounds[i]:bounds[i + 1]`: each score, -inf if none fits, and each frame's state.

        The states of an `earlier` alignment let a search leave out the paths that fall far behind it.
        """
        logps, paths = np.full(len(bounds) - 1, -np.inf), np.zeros(len(features), np.int32)
        for index, (start, stop) in enumerate(pairwise(bounds)):
            graph = graphs.graph(index)
            if path := self._engine.viterbi(graph.hmm(self._stay), self.score(features[start:stop], graph.pdfs)):
                logps[index], paths[start:stop] = path.logp, path.states
        return logps, paths

    def best_scores(self, graphs: Sequence[StateGraph], versions: FloatArray) -> FloatArray:
        """(versions, frames, dimension) to (versions, graphs)."""
        table = np.empty((len(versions), len(graphs)))
        pdfs = np.unique(np.concatenate([graph.pdfs for graph in graphs]))
        scores = self.score(versions.reshape(-1, versions.shape[2]), pdfs).reshape(*versions.shape[:2], len(pdfs))
        for index, graph in enumerate(graphs):
            hmm = graph.hmm(self._stay)._replace(column=np.searchsorted(pdfs, graph.state_pdfs))
            paths = (self._engine.viterbi(hmm, version) for version in scores)
            table[:, index] = [-np.inf if path is None else path.logp for path in paths]
        return table

    def along(self, pdfs: IntArray, versions: FloatArray) -> FloatArray:
        """The summed score of each version's frames, each under its own pdf."""
        totals = np.zeros(len(versions))
        for pdf in np.unique(pdfs):
            frames = versions[:, pdfs == pdf]
            scores = self.score(frames.reshape(-1, versions.shape[2]), np.array([pdf]))
            totals += scores.reshape(frames.shape[:2]).sum(axis=1, dtype=float)
        return totals

    def all_paths(self, graph: StateGraph, features: FloatArray) -> Iterator[tuple[int, float, Assignment]]:
        """For each piece of an utterance that fits its graph: the first frame, the score and the frames' shares.

        An ordinary utterance is one piece. In a long one, all paths are held to the best path at the cuts.
        """
        hmm, frames = graph.hmm(self._stay), len(features)
        if frames * len(hmm.column) <= SUMMED_CELLS:
            pieces = iter([(0, frames, hmm)])
        else:
            _, path = self.best_paths(PackedGraphs.of([graph]), features, np.array([0, frames]))
            cuts = pairwise([*range(0, frames, PIECE_FRAMES), frames])
            pieces = ((start, stop, hmm.piece(path, start, stop)) for start, stop in cuts)
        for start, stop, piece in pieces:
            used, column = np.unique(piece.column, return_inverse=True)
            scores = self.score(features[start:stop], graph.pdfs[used])
            posteriors = self._engine.forward_backward(piece._replace(column=column), scores)
            assert posteriors is not None, "the frames fit the graph"
            if stop < frames and path[stop] == path[stop - 1]:
                posteriors.stays[piece.end_logp.argmax()] += 1
            yield start, posteriors.logp, Assignment.of_posteriors(posteriors, graph.pdfs[piece.column])


class _NativeSearch(ForcedSearch):
    score: MatrixScorer

    def best_paths(
        self, graphs: PackedGraphs, features: FloatArray, bounds: IntArray, earlier: IntArray | None = None
    ) -> tuple[FloatArray, IntArray]:
        frames, states = np.diff(bounds), np.diff(graphs.first_state)
        widths = np.where(frames * states <= EXACT_CELLS, states, EXACT_CELLS // np.maximum(2 * frames, 1))
        paths, beam = (
            (np.zeros(len(features), np.int32), np.inf) if earlier is None else (earlier.astype(np.int32), BEAM)
        )
        logps = np.empty(len(frames))
        task = self.score.gaussians, graphs.weighted(self._stay), kernels.as_frames(features), np.arange(len(features))
        kernels.best_paths(*task, bounds, np.maximum(widths, LEAST_WIDTH), beam, logps, paths)
        return logps, paths

    def best_scores(self, graphs: Sequence[StateGraph], versions: FloatArray) -> FloatArray:
        count, frames, _ = versions.shape
        if not frames or frames * max(len(graph.choices.column) for graph in graphs) > EXACT_CELLS:
            packs, bounds = [PackedGraphs.of([graph]) for graph in graphs], np.array([0, frames])
            return np.array([[self.best_paths(pack, each, bounds)[0][0] for pack in packs] for each in versions])
        packed, features = PackedGraphs.of(graphs).weighted(self._stay), kernels.as_frames(versions)
        pdfs, column = np.unique(packed.pdf, return_inverse=True)
        if count == 1:
            last = _last_scores(packed, column.astype(np.uint32), self.score(features, pdfs))
            return np.maximum.reduceat(last + packed.end_logp, packed.first_state[:-1])[None]
        best, step = np.empty((2, len(column), count)), max(1, _BLOCK_FRAMES // count)
        for start in range(0, frames, step):
            rows = np.arange(start, min(start + step, frames))[:, None] + frames * np.arange(count)
            scores = self.score.of_rows(features, rows.ravel(), pdfs).T.copy().reshape(len(pdfs), len(rows), count)
            _advance(packed, column, scores, start, best)
        return np.maximum.reduceat(best[(frames - 1) & 1] + packed.end_logp[:, None], packed.first_state[:-1]).T

    def along(self, pdfs: IntArray, versions: FloatArray) -> FloatArray:
        count, frames, _ = versions.shape
        rows = np.argsort(pdfs, kind="stable")[:, None] + frames * np.arange(count)
        bounds, scores = count * np.append(0, np.bincount(pdfs).cumsum()), np.empty(rows.shape, np.float32)
        kernels.score_own(self.score.gaussians, kernels.as_frames(versions), rows.ravel(), bounds, scores.ravel())
        return np.asarray(scores.sum(axis=0, dtype=float))


def forced_search(model: AcousticModel, engine: Engine) -> ForcedSearch:
    return (_NativeSearch if isinstance(engine, NativeEngine) else ForcedSearch)(model, engine)


@kernel
def _advance(graphs: PackedGraphs, column: IntArray, scores: FloatArray, start: int, best: FloatArray) -> None:
    """Viterbi with no way back, through (columns, frames, versions) scores that begin at frame `start`.

    `best[t & 1]` is each state's score in each version at frame t. The loops along the versions vectorise.
    """
    first_state, _, start_logp, stay_logp, _, first_arc, arc_from, arc_logp = graphs
    versions = scores.shape[2]
    for t in range(scores.shape[1]):
        before, now = best[(start + t - 1) & 1], best[(start + t) & 1]
        for graph in range(len(first_state) - 1):
            base = first_state[graph]
            for s in range(np.uint64(base), np.uint64(first_state[graph + 1])):
                own, stay, arcs = np.uint64(column[s]), stay_logp[s], range(first_arc[s], first_arc[s + np.uint64(1)])
                if start + t == 0:
                    for v in range(versions):
                        now[s, v] = start_logp[s] + scores[own, t, v]
                else:
                    for v in range(versions):
                        now[s, v] = before[s, v] + stay + scores[own, t, v]
                    for arc in arcs:
                        source, logp = np.uint64(base + arc_from[arc]), arc_logp[arc]
                        for v in range(versions):
                            now[s, v] = max(now[s, v], before[source, v] + logp + scores[own, t, v])


@kernel
def _last_scores(graphs: PackedGraphs, column: IntArray, scores: FloatArray) -> FloatArray:
    """Each state's best score after all (frames, columns) scores of one version.

    Most arcs come from the state just before. Taken apart from the others, they vectorise along the states.
    """
    first_state, _, start_logp, stay_logp, _, first_arc, arc_from, arc_logp = graphs
    states, others = len(column), 0
    step_logp, ends, logps = np.full(states, -np.inf), np.empty((len(arc_from), 2), np.uint32), arc_logp.copy()
    for graph in range(len(first_state) - 1):
        for s in range(first_state[graph], first_state[graph + 1]):
            for arc in range(first_arc[s], first_arc[s + 1]):
                source = first_state[graph] + arc_from[arc]
                if source == s - 1:
                    step_logp[s] = max(step_logp[s], arc_logp[arc])
                else:
                    ends[others, 0], ends[others, 1], logps[others] = source, s, arc_logp[arc]
                    others += 1
    now, padded = start_logp.copy(), np.full(states + 1, -np.inf)
    before = padded[1:]
    for t in range(len(scores)):
        if t:
            for s in range(states):
                now[s] = max(before[s] + stay_logp[s], padded[s] + step_logp[s])
            for arc in range(others):
                now[ends[arc, 1]] = max(now[ends[arc, 1]], before[ends[arc, 0]] + logps[arc])
        row = scores[t]
        for s in range(states):
            before[s] = now[s] + row[column[s]]
    return before

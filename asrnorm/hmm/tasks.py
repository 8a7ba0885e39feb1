"""What a worker does to one shard in training.

A task reads and writes the shard's files by the names that it is given, and returns sums alone.
"""

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.corpus.data import Words
from asrnorm.features.activity import speech_frames
from asrnorm.hmm.alignment import Aligner
from asrnorm.hmm.engine import Engine
from asrnorm.hmm.forced import forced_search
from asrnorm.hmm.graph import PackedGraphs
from asrnorm.hmm.mixtures import Mixtures
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.phones import SILENCE, STATES_PER_PHONE, Dictionary
from asrnorm.hmm.shard import Shard
from asrnorm.hmm.statistics import Assignment, Statistics, accumulate
from asrnorm.hmm.transcript import transcript_graph
from asrnorm.hmm.trees import ContextSums
from asrnorm.hmm.tying import Tying


def moments(shard: Shard) -> FloatArray:
    """The sums of x and of x²."""
    features = shard.features()
    return np.array([features.sum(axis=0, dtype=float), np.einsum("td,td->d", features, features, dtype=float)])


def subset(step: int, name: str, shard: Shard) -> Shard:
    """One utterance in `step`, drawn at random, since a corpus may list its words in turn."""
    examples = list(zip(shard.transcripts(), shard.utterances(), strict=True))
    chosen = np.sort(np.random.default_rng(shard.frames).permutation(len(examples))[::step])
    return Shard.write(shard.folder / name, [examples[index] for index in chosen])


def build_graphs(dictionary: Dictionary, tying: Tying, graphs: str, shard: Shard) -> None:
    own = [transcript_graph(words, dictionary, tying).states for words in shard.transcripts()]
    shard.save(graphs, PackedGraphs.of(own)._asdict())


def assign_evenly(dictionary: Dictionary, tying: Tying, assignment: str, shard: Shard) -> None:
    examples = zip(shard.transcripts(), shard.utterances(), strict=True)
    parts = [_evenly(words, features, dictionary, tying) for words, features in examples]
    shard.save(assignment, Assignment.by_pdf(parts, shard.bounds()[:-1].tolist())._asdict())


def assign(
    model: AcousticModel,
    engine: Engine,
    all_paths: bool,
    graphs: str,
    earlier: str | None,
    assignment: str,
    shard: Shard,
) -> tuple[float, FloatArray]:
    """Give the frames to pdfs. Returns their log-likelihood, and how many each pdf got.

    An `earlier` assignment for the same graphs guides the search for the best path.
    """
    packed, search, bounds = PackedGraphs(**shard.load(graphs)), forced_search(model, engine), shard.bounds()
    if all_paths:
        pieces = [
            (bounds[index] + start, logp, part)
            for index, features in enumerate(shard.utterances())
            for start, logp, part in search.all_paths(packed.graph(index), features)
        ]
        offsets, scores, parts = zip(*pieces, strict=True)
        total, whole = float(sum(scores)), Assignment.by_pdf(parts, offsets)
        paths: IntArray = np.zeros(0, np.int32)
    else:
        guide = shard.load(earlier, ["paths"])["paths"] if earlier else None
        logps, paths = search.best_paths(packed, shard.features(), bounds, guide)
        assert np.isfinite(logps).all(), "shards hold only what can be aligned"
        states = paths + np.repeat(packed.first_state[:-1], np.diff(bounds))
        total, whole = float(logps.sum()), Assignment.by_pdf([Assignment.of_path(states, packed.pdf[states])], [0])
    shard.save(assignment, {"paths": paths, **whole._asdict()})
    return total, np.bincount(whole.pdfs, whole.shares, minlength=len(model.stay)).astype(float)


def statistics(mixtures: Mixtures, assignment: str, shard: Shard) -> Statistics:
    return accumulate(mixtures, shard.features(), stored_assignment(shard, assignment))


def statistics_of_other(mixtures: Mixtures, assignment: str, shards: tuple[Shard, Shard]) -> Statistics:
    """The sums of the second shard's frames, shared out as those of the first are."""
    own, other = shards
    return accumulate(mixtures, own.features(), stored_assignment(own, assignment), targets=other.features())


def find_contexts(aligner: Aligner, contexts: str, shard: Shard) -> ContextSums:
    utterances = zip(shard.transcripts(), shard.utterances(), strict=True)
    alignments = [each for words, features in utterances if (each := aligner.align(aligner.graph(words), features))]
    seen, index = ContextSums.distinct(np.concatenate([each.contexts() for each in alignments]))
    shard.save(contexts, {"seen": seen, "index": index, "states": np.concatenate([each.states for each in alignments])})
    features = shard.features().astype(float)
    return ContextSums.merged(seen[index], np.column_stack([np.ones(len(features)), features, features**2]))


def assign_contexts(tying: Tying, contexts: str, assignment: str, shard: Shard) -> None:
    stored = shard.load(contexts)
    pdfs = np.array([tying.pdfs(*context)[position] for *context, position in stored["seen"].tolist()])
    shard.save(
        assignment, Assignment.by_pdf([Assignment.of_path(stored["states"], pdfs[stored["index"]])], [0])._asdict()
    )


def stored_assignment(shard: Shard, name: str) -> Assignment:
    return Assignment(**shard.load(name, Assignment._fields))


def _evenly(words: Words, features: FloatArray, dictionary: Dictionary, tying: Tying) -> Assignment:
    """The quiet ends go to silence, and the words' states share the frames between."""
    phones = [SILENCE, *(phone for word in words for phone in dictionary[word][0]), SILENCE]
    pdfs = np.array([tying.pdfs(SILENCE, phone, SILENCE) for phone in phones]).ravel()
    speech, frames, edge = np.flatnonzero(speech_frames(features[:, 0])), len(features), STATES_PER_PHONE
    first, last = max(speech[0], edge), min(speech[-1] + 1, frames - edge)
    if first < last:
        places = np.interp(np.arange(frames), [0, first, last, frames], [0, edge, len(pdfs) - edge, len(pdfs)])
    else:
        places = np.arange(frames) * len(pdfs) / frames
    states = places.astype(int)
    return Assignment.of_path(states, pdfs[states])

"""What a worker does to one shard in training.

A task reads and writes the shard's files by the names that it is given, and returns sums alone.
"""

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.corpus.data import Words
from asrnorm.features.activity import loud_frames
from asrnorm.hmm.alignment import Aligner
from asrnorm.hmm.engine import Engine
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


def build_graphs(dictionary: Dictionary, tying: Tying, graphs: str, shard: Shard) -> None:
    transcripts = shard.transcripts()
    distinct = {words: transcript_graph(words, dictionary, tying).states for words in set(transcripts)}
    shard.save(graphs, PackedGraphs.of([distinct[words] for words in transcripts])._asdict())


def assign_evenly(dictionary: Dictionary, tying: Tying, assignment: str, shard: Shard) -> None:
    examples = zip(shard.transcripts(), shard.utterances(), strict=True)
    parts = [_evenly(words, features, dictionary, tying) for words, features in examples]
    shard.save(assignment, Assignment.by_pdf(parts, shard.bounds()[:-1].tolist())._asdict())


def assign(
    model: AcousticModel, engine: Engine, all_paths: bool, graphs: str, assignment: str, shard: Shard
) -> tuple[float, FloatArray]:
    """Give the frames to pdfs. Returns their log-likelihood, and how many each pdf got."""
    packed, score = PackedGraphs(**shard.load(graphs)), engine.scorer(model.mixtures)
    total, parts = 0.0, []
    for index, features in enumerate(shard.utterances()):
        states = packed.graph(index)
        hmm, scores = states.hmm(model.stay), score(features, states.pdfs)
        if all_paths:
            posteriors = engine.forward_backward(hmm, scores)
            assert posteriors is not None, "shards hold only what can be aligned"
            total += posteriors.logp
            parts.append(Assignment.of_posteriors(posteriors, states.state_pdfs))
        else:
            path = engine.viterbi(hmm, scores)
            assert path is not None, "shards hold only what can be aligned"
            total += path.logp
            parts.append(Assignment.of_path(path.states, states.state_pdfs[path.states]))
    whole = Assignment.by_pdf(parts, shard.bounds()[:-1].tolist())
    shard.save(assignment, whole._asdict())
    return total, np.bincount(whole.pdfs, whole.shares, minlength=len(model.stay)).astype(float)


def statistics(mixtures: Mixtures, assignment: str, shard: Shard) -> Statistics:
    return accumulate(mixtures, shard.features(), Assignment(**shard.load(assignment)))


def statistics_of_other(mixtures: Mixtures, assignment: str, shards: tuple[Shard, Shard]) -> Statistics:
    """The sums of the second shard's frames, shared out as those of the first are."""
    own, other = shards
    return accumulate(mixtures, own.features(), Assignment(**own.load(assignment)), targets=other.features())


def find_contexts(aligner: Aligner, contexts: str, shard: Shard) -> ContextSums:
    examples = zip(shard.transcripts(), shard.utterances(), strict=True)
    alignments = [each for words, features in examples if (each := aligner.align(aligner.graph(words), features))]
    found = np.concatenate([each.contexts() for each in alignments])
    shard.save(contexts, {"contexts": found, "states": np.concatenate([each.states for each in alignments])})
    features = shard.features().astype(float)
    return ContextSums.merged(found, np.column_stack([np.ones(len(features)), features, features**2]))


def assign_contexts(tying: Tying, contexts: str, assignment: str, shard: Shard) -> None:
    stored = shard.load(contexts)
    found: IntArray = stored["contexts"]
    pdfs = [tying.pdfs(left, phone, right)[position] for left, phone, right, position in found.tolist()]
    shard.save(assignment, Assignment.by_pdf([Assignment.of_path(stored["states"], np.array(pdfs))], [0])._asdict())


def _evenly(words: Words, features: FloatArray, dictionary: Dictionary, tying: Tying) -> Assignment:
    """The quiet ends go to silence, and the words' states share the frames between."""
    phones = [SILENCE, *(phone for word in words for phone in dictionary[word][0]), SILENCE]
    pdfs = np.array([tying.pdfs(SILENCE, phone, SILENCE) for phone in phones]).ravel()
    speech, frames, edge = np.flatnonzero(loud_frames(features[:, 0])), len(features), STATES_PER_PHONE
    first, last = max(speech[0], edge), min(speech[-1] + 1, frames - edge)
    if first < last:
        places = np.interp(np.arange(frames), [0, first, last, frames], [0, edge, len(pdfs) - edge, len(pdfs)])
    else:
        places = np.arange(frames) * len(pdfs) / frames
    states = places.astype(int)
    return Assignment.of_path(states, pdfs[states])

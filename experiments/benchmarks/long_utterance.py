"""The peak memory of each search on ten minutes of speech, joined from speechocean's men."""

import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from material import default_front_end, digits_task, read_voices, train
from recording import hardware, keep, read_options, seconds
from threadpoolctl import threadpool_limits

from asrnorm.arrays import FloatArray
from asrnorm.corpus.data import Words
from asrnorm.hmm import forced
from asrnorm.hmm.alignment import Aligner
from asrnorm.hmm.decoder import Weights
from asrnorm.hmm.decoding import Decoder
from asrnorm.hmm.language.estimate import estimate_ngram
from asrnorm.hmm.settings import DecodeSettings
from asrnorm.report.cells import Table, cells

COMMAND = "python experiments/benchmarks/long_utterance.py --speechocean DIR"
RATE, FRAMES = 8000, 60_000
WEIGHTS = [Weights(16.0, 0.0), Weights(13.0, 10.0)]


class Speech(NamedTuple):
    words: Words
    features: FloatArray


def align(recogniser: Decoder, speech: Speech) -> None:
    assert recogniser.aligner.align(recogniser.aligner.graph(speech.words), speech.features)


def sum_paths(recogniser: Decoder, speech: Speech) -> None:
    aligner = recogniser.aligner
    list(
        forced.forced_search(aligner.model, aligner.engine).all_paths(
            aligner.graph(speech.words).states, speech.features
        )
    )


def score_versions(recogniser: Decoder, speech: Speech) -> None:
    recogniser.aligner.log_likelihoods(recogniser.aligner.graph(speech.words), np.stack([speech.features] * 2))


def decode(recogniser: Decoder, speech: Speech) -> None:
    assert all(recogniser.decode(speech.features, WEIGHTS))


SEARCHES = {
    "Best path": align,
    "All paths": sum_paths,
    "Two warps of a search": score_versions,
    "Decoding for two weights": decode,
}


def loss_to_band(aligner: Aligner, speech: Speech) -> float:
    """In nats, against a search of every state, which needs little memory as long as it keeps no path."""
    graph = aligner.graph(speech.words)
    with patch.object(forced, "EXACT_CELLS", np.inf):
        (exact,) = aligner.log_likelihoods(graph, speech.features[None])
    return exact - aligner.align(graph, speech.features).logp


def peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def measure(search: Callable, recogniser: Decoder, short: Speech, long: Speech) -> tuple[float, float, float]:
    with threadpool_limits(1):
        search(recogniser, short)
        before, time_s = peak_mb(), seconds(partial(search, recogniser, long), tries=1)
    return before, peak_mb(), time_s


def main() -> None:
    options = read_options(__doc__, "speechocean")
    # A worker inherits the peak of the process that it is forked from, so that one is started while all is small.
    context = get_context("forkserver")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool, threadpool_limits(1):
        pool.submit(peak_mb).result()
        corpus, front_end = digits_task(options.speechocean), default_front_end(RATE)
        voices = read_voices(corpus, corpus.train, RATE)
        aligner, sentences = train(corpus, voices[:20], front_end), [words for voice in voices for words in voice.words]
        ngram = estimate_ngram(sentences, order=2)
        lm = ngram.compile([word for word in ngram.words if word in corpus.lexicon])
        parts = [each for voice in voices[-12:] for each in map(Speech, voice.words, voice.features(front_end))]
        parts = parts[: np.searchsorted(np.cumsum([len(each.features) for each in parts]), FRAMES) + 1]
        long = Speech(sum((each.words for each in parts), ()), np.concatenate([each.features for each in parts]))
        task = Decoder.build(aligner, lm, DecodeSettings()), parts[0], long
        rows = [pool.submit(measure, search, *task).result() for search in SEARCHES.values()]
    before, after, times = zip(*rows, strict=True)
    columns = {
        "Peak MB, one sentence": cells(before),
        "Peak MB, ten minutes": cells(after),
        "Seconds": cells(times, ".1f"),
    }
    notes = (
        f"{len(long.features):,} frames, {len(long.words):,} words, {len(aligner.graph(long.words).phone):,} states.",
        f"The best path in the band scores {loss_to_band(aligner, long):.2f} nats below that of a full search.",
        f"The monophones have not heard these speakers. Decoding uses a closed bigram of {len(lm.words):,} words.",
        f"Resident memory of a new process for each row, and its processor time ({hardware()}).",
        f"Command: {COMMAND}",
    )
    keep(
        Table("A ten-minute utterance", {"Search": list(SEARCHES), **columns}, notes), options.out / "long_utterance.md"
    )


if __name__ == "__main__":
    main()

"""Features, scoring, alignment, training and warp searches against their peers, on one core."""

from collections.abc import Iterator, Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from material import FBANK_NOTE, Voice, default_front_end, digits_task, fbank_seconds, read_voices, train
from recording import Figure, figure_table, hardware, in_turns, keep, read_options, seconds, timed
from threadpoolctl import threadpool_limits

from asrnorm.arrays import FloatArray
from asrnorm.corpus.data import Corpus
from asrnorm.corpus.load import load_corpus
from asrnorm.corpus.settings import CorpusSettings, Selection
from asrnorm.features.frontend import FrontEnd
from asrnorm.features.settings import FeatureSettings
from asrnorm.hmm import to_hmmlearn, to_pomegranate
from asrnorm.hmm.alignment import Aligner
from asrnorm.hmm.libraries.choose import make_engine
from asrnorm.hmm.transcript import TranscriptGraph
from asrnorm.normalize.grid import Grid
from asrnorm.warps import BandPass, Linear, Warp

COMMAND = "python experiments/benchmarks/kernel_speed.py --speechocean DIR --hillenbrand DIR"
RATE = 8000
SOME_SPEAKERS, ALIGNED_UTTERANCES = 4, 8
WARPS_AT_ONCE = 1000


def mfcc(corpus: Corpus, rate: int) -> Figure:
    voices = read_voices(corpus, corpus.train[:100], rate)
    front_end = FrontEnd(FeatureSettings(filters=23, deltas=0, cmn="off", energy="log"), sample_rate=rate)
    ours, peer = in_turns(
        timed(lambda: [voice.features(front_end) for voice in voices]), partial(fbank_seconds, voices, rate)
    )
    return Figure(f"MFCC at {rate // 1000} kHz", peer / ours, "times kaldi-native-fbank's speed", (ours, peer))


def scoring(aligner: Aligner, voice: Voice) -> Figure:
    features, mixtures = np.concatenate(voice.features(default_front_end(RATE))), aligner.model.mixtures
    coefficients = mixtures.gaussians.terms  # of the shape that a product with [x, x², 1] needs
    rows = np.column_stack([features, features**2, np.ones(len(features), np.float32)])
    products = np.empty((len(rows), len(coefficients)), np.float32)
    product = partial(np.matmul, rows, coefficients.T, out=products)
    ours, bare = in_turns(timed(partial(aligner.score, features)), timed(product), tries=9)
    work = f"Scoring {len(mixtures.sizes)} states of {len(coefficients):,} Gaussians"
    return Figure(work, ours / bare, "times the bare product", (ours, bare))


def alignment(aligner: Aligner, voice: Voice) -> Iterator[Figure]:
    transcripts, features = (
        voice.words[:ALIGNED_UTTERANCES],
        voice.features(default_front_end(RATE))[:ALIGNED_UTTERANCES],
    )
    model, lexicon = aligner.model, aligner.dictionary.lexicon

    def align_with(own: Aligner, tries: int) -> float:
        graphs = [own.graph(words) for words in transcripts]
        return seconds(lambda: list(map(own.align, graphs, features)), tries=tries)

    ours = align_with(aligner, 9)
    peers = {
        "hmmlearn": (to_hmmlearn, lambda hmm, frames: hmm.decode(np.vstack([frames, hmm.means_[-1, 0]]))),
        "pomegranate": (to_pomegranate, lambda hmm, frames: hmm.viterbi(frames[None].astype(float))),
    }
    for name, (export, viterbi) in peers.items():
        if not find_spec(name):
            print(f"{name} is not installed, so it gets no row.")
            continue
        hmms = [export(model, lexicon, words) for words in transcripts]
        exported = seconds(partial(list, map(viterbi, hmms, features)), tries=1)
        as_engine = align_with(Aligner(model, aligner.dictionary, make_engine(name)), 2)
        for way, peer in ("its own model", exported), ("our engine, which ties its states", as_engine):
            work = f"Forced alignment against {name}, as {way}"
            yield Figure(work, peer / ours, "times its speed", (ours, peer))


def search(aligner: Aligner, voice: Voice, rate: int, warps: Sequence[Warp]) -> None:
    """From the samples on, with new banks and new graphs."""
    front_end, aligner = default_front_end(rate), Aligner(aligner.model, aligner.dictionary, aligner.engine)
    spectra = [front_end.spectra(each) for each in voice.samples]
    for first in range(0, len(warps), WARPS_AT_ONCE):
        for words, versions in zip(
            voice.words, front_end.features(spectra, warps[first : first + WARPS_AT_ONCE]), strict=True
        ):
            aligner.log_likelihoods(aligner.graph(words), versions)


def searches(aligner: Aligner, voices: Sequence[Voice], whose: str) -> Iterator[Figure]:
    front_end = default_front_end(RATE)
    warps = Grid.around(Linear(band=front_end.band), {"alpha": (0.8, 1.0, 0.01)}).warps
    graphs = [[aligner.graph(words) for words in voice.words] for voice in voices]
    paths = [
        list(map(aligner.align, own, voice.features(front_end))) for own, voice in zip(graphs, voices, strict=True)
    ]

    def over_voices(score, given) -> None:
        for voice, own in zip(voices, given, strict=True):
            list(map(score, own, front_end.features([front_end.spectra(each) for each in voice.samples], warps)))

    def score_alone(graph: TranscriptGraph, versions: FloatArray) -> None:
        aligner.score(versions.reshape(-1, versions.shape[2]), graph.states.pdfs)

    ways = [
        (aligner.log_likelihoods, graphs),
        (aligner.fixed_log_likelihoods, paths),
        (score_alone, graphs),
        (lambda graph, versions: None, graphs),
    ]
    clocked = (timed(partial(over_voices, *way)) for way in ways)
    afresh, fixed, scored, features, fbank = in_turns(*clocked, partial(fbank_seconds, voices, RATE))
    work = f"{len(warps)}-point search of {whose}"
    profile = f"features take {features / fbank:.1f} fbanks, and scoring its states {(scored - features) / fbank:.1f}."
    yield Figure(f"{work}, aligning afresh", afresh / fbank, "fbanks", (afresh, fbank), profile=profile)
    yield Figure(f"{work}, on a fixed alignment", fixed / fbank, "fbanks", (fixed, fbank))


def band_pass(root: Path) -> Figure:
    settings = CorpusSettings("hillenbrand", root, train=Selection(group="men"), test=Selection(group="children"))
    corpus, front_end = load_corpus(settings, data_dir=root, seed=0), default_front_end(16000)
    aligner = train(corpus, read_voices(corpus, corpus.train, 16000), front_end)
    (child,) = read_voices(corpus, [each for each in corpus.test if each.speaker == corpus.test[0].speaker], 16000)
    warps = Grid.around(BandPass(band=front_end.band), {}).warps
    ours = seconds(partial(search, aligner, child, 16000, warps), tries=2)
    return Figure(f"{len(warps):,}-point band-pass search of one Hillenbrand child", ours, "s", (ours,))


def figures(speechocean: Path, hillenbrand: Path) -> Iterator[Figure]:
    corpus, front_end = digits_task(speechocean), default_front_end(RATE)
    yield from (mfcc(corpus, rate) for rate in (8000, 16000))
    men, trained = read_voices(corpus, corpus.train, RATE), []
    train(corpus, men[:1], front_end, iterations=1)  # loads the kernels
    ours = seconds(lambda: trained.append(train(corpus, men, front_end)), tries=1)
    fbank, (aligner,) = fbank_seconds(men, RATE), trained
    yield Figure("Monophone training, features included", ours / fbank, "fbanks", (ours, fbank))
    yield scoring(aligner, men[0])
    yield from alignment(aligner, men[0])
    yield from searches(aligner, read_voices(corpus, corpus.test, RATE), "the children's digits")
    yield from searches(aligner, men[:SOME_SPEAKERS], "men's sentences")
    yield band_pass(hillenbrand)


def main() -> None:
    options = read_options(__doc__, "speechocean", "hillenbrand")
    with threadpool_limits(1):
        found = list(figures(options.speechocean, options.hillenbrand))
    notes = (
        f"Processor time on one core ({hardware()}), with the audio in memory and the kernels compiled.",
        "The speechocean-digits task at 8 kHz, unless a row says otherwise.",
        "Training and the libraries' own models are timed once. The rest is the best of several tries, taken in turns.",
        FBANK_NOTE,
        "Alignment includes scoring. A library's own model repeats a tied state's mixture for each of its uses.",
        "Searches include spectra and features. The band-pass search, at 16 kHz, also includes its filter banks.",
        f"Command: {COMMAND}",
    )
    keep(figure_table("The kernels against their peers", found, notes), options.out / "kernel_speed.md")


if __name__ == "__main__":
    main()

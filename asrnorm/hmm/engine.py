"""The three computations that training, warp search and alignment need."""

from typing import Protocol

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm import trellis
from asrnorm.hmm.mixtures import Mixtures
from asrnorm.hmm.scoring import MatrixScorer
from asrnorm.hmm.trellis import BestPath, Hmm, Posteriors


class Scorer(Protocol):
    def __call__(self, features: FloatArray, pdfs: IntArray | None = None) -> FloatArray:
        """(frames, dimension) to float32 log-likelihoods (frames, pdfs); all pdfs if none are named."""


class Engine(Protocol):
    """The searches take (frames, columns) log-likelihoods, and give None where no path fits the frames."""

    def scorer(self, mixtures: Mixtures) -> Scorer: ...

    def viterbi(self, hmm: Hmm, scores: FloatArray) -> BestPath | None: ...

    def forward_backward(self, hmm: Hmm, scores: FloatArray) -> Posteriors | None: ...


class NativeEngine:
    scorer = staticmethod(MatrixScorer)
    viterbi = staticmethod(trellis.viterbi)
    forward_backward = staticmethod(trellis.forward_backward)

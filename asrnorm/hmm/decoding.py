"""One acoustic model, ready to align and to decode."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.corpus.data import Words
from asrnorm.hmm.alignment import Aligner
from asrnorm.hmm.decoder import BeamDecoder, Hypothesis, Weights
from asrnorm.hmm.engine import NativeEngine
from asrnorm.hmm.flat import FlatDecoder
from asrnorm.hmm.language.model import LanguageModel
from asrnorm.hmm.settings import DecodeSettings

# The flat search keeps four bytes for each frame and state. The beam search's memory is bounded.
_MOST_FLAT_CELLS = 1 << 23


@dataclass(frozen=True, eq=False)
class Decoder:
    """The native engine has the beam search, and for a task that it would not prune the faster flat one too."""

    aligner: Aligner
    beam: BeamDecoder | None
    flat: FlatDecoder | None

    @classmethod
    def build(cls, aligner: Aligner, lm: LanguageModel, settings: DecodeSettings) -> "Decoder":
        model, dictionary, engine = aligner.model, aligner.dictionary, aligner.engine
        beam = BeamDecoder(model, dictionary, lm, settings) if isinstance(engine, NativeEngine) else None
        return cls(aligner, beam, FlatDecoder(model, dictionary, lm, engine) if not beam or beam.exact else None)

    def decode(self, features: FloatArray, candidates: Sequence[Weights]) -> list[Hypothesis | None]:
        """The best words of (frames, dimension) features under each of the weights; None where no path fits."""
        if self.beam and not (self.flat and len(features) * self.flat.states <= _MOST_FLAT_CELLS):
            return self.beam.decode(self.aligner.score(features), candidates)
        assert self.flat
        scores = np.zeros((len(features), len(self.aligner.model.stay)), np.float32)
        scores[:, self.flat.pdfs] = self.aligner.score(features, self.flat.pdfs)
        return self.flat.decode(scores, candidates)

    def words(self, features: FloatArray, weights: Weights) -> Words:
        (found,) = self.decode(features, [weights])
        return found.words if found else ()

    def n_best(self, features: FloatArray, weights: Weights, count: int) -> list[Hypothesis]:
        assert self.beam, "the settings allow N-best lists with the native engine alone"
        return self.beam.n_best(self.aligner.score(features), weights, count)

"""One acoustic model, ready to align and to decode."""

from collections.abc import Sequence
from dataclasses import dataclass

from asrnorm.arrays import FloatArray
from asrnorm.corpus.data import Words
from asrnorm.hmm.alignment import Aligner
from asrnorm.hmm.decoder import BeamDecoder, Hypothesis, Weights
from asrnorm.hmm.engine import NativeEngine
from asrnorm.hmm.flat import FlatDecoder
from asrnorm.hmm.language.model import LanguageModel
from asrnorm.hmm.settings import DecodeSettings


@dataclass(frozen=True, eq=False)
class Decoder:
    aligner: Aligner
    search: BeamDecoder | FlatDecoder

    @classmethod
    def build(cls, aligner: Aligner, lm: LanguageModel, settings: DecodeSettings) -> "Decoder":
        model, dictionary, engine = aligner.model, aligner.dictionary, aligner.engine
        if isinstance(engine, NativeEngine):
            return cls(aligner, BeamDecoder(model, dictionary, lm, settings))
        return cls(aligner, FlatDecoder(model, dictionary, lm, engine))

    def decode(self, features: FloatArray, candidates: Sequence[Weights]) -> list[Hypothesis | None]:
        """The best words of (frames, dimension) features under each of the weights; None where no path fits."""
        return self.search.decode(self.aligner.score(features), candidates)

    def words(self, features: FloatArray, weights: Weights) -> Words:
        (found,) = self.decode(features, [weights])
        return found.words if found else ()

    def n_best(self, features: FloatArray, weights: Weights, count: int) -> list[Hypothesis]:
        assert isinstance(self.search, BeamDecoder), "the settings allow N-best lists with the native engine alone"
        return self.search.n_best(self.aligner.score(features), weights, count)

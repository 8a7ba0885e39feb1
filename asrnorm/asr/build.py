"""Making a recogniser of models that were trained or loaded."""

from dataclasses import replace
from pathlib import Path

from asrnorm.asr.extractor import FeatureExtractor
from asrnorm.asr.recogniser import Models, Recogniser
from asrnorm.asr.short_utterances import SHORT, ShortUtteranceModel, ShortUtteranceRecogniser
from asrnorm.asr.speaker import ANY_GENDER
from asrnorm.hmm.alignment import Aligner
from asrnorm.hmm.decoding import Decoder
from asrnorm.hmm.language.model import LanguageModel
from asrnorm.hmm.libraries.choose import EngineName, make_engine
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.phones import Dictionary
from asrnorm.hmm.settings import DecodeSettings


def build_recogniser(
    extractor: FeatureExtractor,
    models: Models,
    dictionary: Dictionary,
    lm: LanguageModel,
    *,
    engine: EngineName,
    settings: DecodeSettings,
) -> Recogniser:
    scorer = make_engine(engine)
    decoders = {name: Decoder.build(Aligner(model, dictionary, scorer), lm, settings) for name, model in models.items()}
    usual = replace(extractor, projection=models[ANY_GENDER].projection)
    if not isinstance(model := models.get(SHORT), ShortUtteranceModel):
        return Recogniser(usual, decoders)
    own = replace(extractor, front_end=model.front_end(extractor.front_end), projection=model.projection)
    short = Recogniser(own, {ANY_GENDER: decoders.pop(SHORT)})
    return ShortUtteranceRecogniser(usual, decoders, short, model.short_s)


def load_model(name: str, path: Path) -> AcousticModel:
    """`name` is the model's among a recogniser's `Models`."""
    return (ShortUtteranceModel if name == SHORT else AcousticModel).load(path)

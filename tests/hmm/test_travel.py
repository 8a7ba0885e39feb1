"""What a stage needs can be sent to another process, or stored for a later one."""

import pickle

import numpy as np
import pytest

from asrnorm.features.frontend import FrontEnd
from asrnorm.features.settings import FeatureSettings
from asrnorm.hmm.alignment import Aligner
from asrnorm.hmm.decoder import BeamDecoder, Weights
from asrnorm.hmm.flat import FlatDecoder
from asrnorm.hmm.language.grammar import word_grammar
from asrnorm.hmm.language.model import LanguageModel
from asrnorm.hmm.libraries.choose import make_engine
from asrnorm.hmm.settings import DecodeSettings
from tests.toys import DICTIONARY, LEXICON, random_model


def sent(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.mark.parametrize("engine", ["native", "hmmlearn"])
def test_aligners_and_decoders_are_pickled_without_their_caches(engine):
    rng = np.random.default_rng(0)
    model, features, lm = (
        random_model(rng, splits=10),
        rng.normal(0, 2, (30, 3)),
        word_grammar(list(LEXICON), loop=True),
    )
    aligner = Aligner(model, DICTIONARY, make_engine(engine))
    first, second = (each.align(each.graph(["abc", "a"]), features) for each in (aligner, sent(aligner)))
    assert first.logp == second.logp
    size = len(pickle.dumps(aligner))
    aligner.graph(["cb", "ab", "cb"])
    assert len(pickle.dumps(aligner)) == size
    for decoder in (
        BeamDecoder(model, DICTIONARY, lm, DecodeSettings()),
        FlatDecoder(model, DICTIONARY, lm, aligner.engine),
    ):
        task = aligner.score(features), [Weights(1.0, 0.0)]
        assert sent(decoder).decode(*task) == decoder.decode(*task)


def test_a_front_end_is_pickled_without_its_banks():
    front_end = FrontEnd(FeatureSettings(kind="plp"), sample_rate=8000)
    speech = [front_end.spectra(np.random.default_rng(0).normal(0, 0.1, 2000))]
    np.testing.assert_array_equal(front_end.plain(speech), sent(front_end).plain(speech))
    assert len(pickle.dumps(front_end)) < 1000


def test_a_language_model_survives_its_file(tmp_path):
    lm = word_grammar(["één", "two"], loop=True)
    lm.save(tmp_path / "lm.npz")
    np.testing.assert_equal(vars(LanguageModel.load(tmp_path / "lm.npz")), vars(lm))

"""Pronunciation probabilities, in the decoder's network and in a transcript's graph."""

from dataclasses import replace

import numpy as np
import pytest

from asrnorm.hmm.decoder import BeamDecoder, Weights
from asrnorm.hmm.language.grammar import word_grammar
from asrnorm.hmm.phones import NOISE, Dictionary
from asrnorm.hmm.settings import DecodeSettings
from asrnorm.hmm.transcript import transcript_graph
from tests.toys import DICTIONARY, LEXICON, random_model


def decoded_score(model, dictionary, scores):
    decoder = BeamDecoder(model, dictionary, word_grammar(["abc"], loop=False), DecodeSettings())
    return decoder.decode(scores, [Weights(1, 0)])[0].acoustic


@pytest.mark.parametrize("chances", [(0.999, 0.001), (0.001, 0.999)])
def test_the_decoder_adds_a_pronunciations_log_probability(chances):
    rng = np.random.default_rng(0)
    model = random_model(rng, splits=10)
    scores = rng.normal(-5, 1, (12, model.tying.pdf_count)).astype(np.float32)
    alone = [decoded_score(model, replace(DICTIONARY, lexicon={"abc": (each,)}), scores) for each in LEXICON["abc"]]
    weighted = replace(DICTIONARY, probabilities={"abc": chances})
    assert decoded_score(model, weighted, scores) == pytest.approx(max(alone + np.log(chances)))


def test_a_transcript_starts_each_pronunciation_by_its_probability():
    tying = random_model(np.random.default_rng(0)).tying
    graph = transcript_graph(["abc"], replace(DICTIONARY, probabilities={"abc": (0.8, 0.2)}), tying)
    starts = {
        DICTIONARY.phones[phone]: np.exp(logp)
        for phone, logp in zip(graph.phone, graph.states.choices.start_logp, strict=True)
        if logp > -np.inf
    }
    assert starts == pytest.approx({"(no speech)": 0.5, "a": 0.4, "c": 0.1})


def test_pronunciations_that_the_model_cannot_tell_apart_are_summed():
    dictionary = Dictionary({"w": (("x",), ("y",), ("a",))}, DICTIONARY.phones, {"w": (0.5, 0.25, 0.25)})
    assert dictionary.log_probabilities("w") == pytest.approx({(NOISE,): np.log(0.75), (2,): np.log(0.25)})

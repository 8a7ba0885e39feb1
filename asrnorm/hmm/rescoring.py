"""Scoring a list of hypotheses again, on other features or with another model."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.hmm.alignment import Aligner
from asrnorm.hmm.decoder import Hypothesis


def rescore(hypotheses: Sequence[Hypothesis], features: FloatArray, aligner: Aligner) -> list[Hypothesis]:
    """Each hypothesis with the acoustic score of a fresh alignment, in the same order. The frames are scored once."""
    scores, rescored = aligner.score(features), []
    for hypothesis in hypotheses:
        states = aligner.graph(hypothesis.words).states
        path = aligner.engine.viterbi(states.hmm(aligner.model.stay)._replace(column=states.state_pdfs), scores)
        rescored.append(replace(hypothesis, acoustic=path.logp if path else -np.inf))
    return rescored

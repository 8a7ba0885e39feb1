"""Each criterion against the same sum made by hand, one warp and one utterance at a time."""

from dataclasses import replace
from itertools import count

import jiwer
import numpy as np
import pytest

from asrnorm.asr.speaker import Segment, SpeakerData
from asrnorm.asr.transform import FeatureTransform
from asrnorm.corpus.data import Utterance
from asrnorm.features.matrix import cepstral_matrix
from asrnorm.hmm.decoder import Weights
from asrnorm.hmm.decoding import Decoder
from asrnorm.normalize.criteria import Decoding, FixedAlignment, Likelihood, NBest
from asrnorm.normalize.method import Method
from asrnorm.normalize.objective import Objective
from asrnorm.store.run import StoredRun
from asrnorm.warps import Linear

WEIGHTS = Weights(1.0, 60.0)


class Case:
    def __init__(self, run, digits):
        stored = StoredRun.open(run(*digits.task(), "methods=none").path)
        self.system = replace(stored.system(stored.systems[0], audio_key=""), weights=WEIGHTS)
        self.text = digits.rows.set_index("id")["text"]["boy-0"]
        words, utterance = tuple(self.text.split()), Utterance("boy-0", "boy", digits.folder / "boy-0.wav")
        self.speaker = SpeakerData((utterance,), references=(words,))
        self.features = self.system.baseline.extractor.read([utterance])
        self.decoder, self.aligner = self.system.baseline.general, self.system.baseline.general.aligner
        self.segment = Segment(0, 0, len(self.features.unwarped[0]), words)
        self.warps = [Linear(alpha, band=self.features.front_end.band) for alpha in (0.74, 0.86, 1.0)]
        self.versions = [self.features.transformed({0: FeatureTransform((warp,))})[0] for warp in self.warps]

    def curve(self, criterion, *, apply="filters", jacobian=0.0):
        objective = Objective(replace(self.system, method=Method(apply=apply)), self.speaker)
        return objective.curve([self.segment], self.warps, criterion, jacobian)

    def aligned(self, words, features):
        return self.aligner.align(self.aligner.graph(words), features)


@pytest.fixture(scope="module")
def case(run, digits):
    return Case(run, digits)


def test_likelihood_aligns_afresh_and_a_fixed_path_never_scores_higher(case):
    fresh, fixed = (case.curve(each).log_likelihoods for each in (Likelihood(), FixedAlignment()))
    np.testing.assert_allclose(fresh, [case.aligned(case.segment.words, each).logp for each in case.versions], 1e-5)
    assert fixed[-1] == pytest.approx(fresh[-1], rel=1e-5)
    assert (fixed[:-1] < fresh[:-1] - 1).all()


def test_nbest_picks_by_the_total_and_gives_the_acoustic_score(case, monkeypatch):
    entries = case.decoder.n_best(case.features.unwarped[0], WEIGHTS, 30)
    # The language model all but forbids what the acoustics like best at the first warp.
    acoustic = np.array([[case.aligned(entry.words, each).logp for entry in entries] for each in case.versions])
    entries[acoustic[0].argmax()] = replace(entries[acoustic[0].argmax()], language=-1e4)
    totals = acoustic + [entry.language - 60 * len(entry.words) for entry in entries]
    monkeypatch.setattr(Objective, "first_pass_list", lambda *given: entries)
    found = case.curve(NBest(30))
    np.testing.assert_allclose(found.log_likelihoods, acoustic[range(3), totals.argmax(axis=1)], 1e-5)
    assert found.log_likelihoods[0] < acoustic[0].max()


def test_the_jacobian_counts_three_times_a_frame_by_its_weight(case):
    plain, weighted = (case.curve(Likelihood(), apply="matrix", jacobian=weight) for weight in (0, 0.5))
    determinants = [np.linalg.det(cepstral_matrix(case.features.front_end, warp)[1:, 1:]) for warp in case.warps]
    expected = 0.5 * 3 * plain.frames * np.log(determinants)
    np.testing.assert_allclose(weighted.log_likelihoods - plain.log_likelihoods, expected, atol=0.05)
    assert expected[0] < expected[1] < -1


def test_an_oracle_keeps_the_fewest_errors(case):
    def errors(words):
        return round(jiwer.wer(case.text, " ".join(words)) * len(case.segment.words))

    found = case.curve(Decoding(oracle=True))
    expected = [errors(case.decoder.decode(each, [WEIGHTS])[0].words) for each in case.versions]
    assert found.errors.tolist() == expected
    assert expected[case.warps.index(found.best())] == min(expected) < max(expected)


def test_a_warp_that_cannot_be_decoded_does_not_win(case, monkeypatch):
    decode = Decoder.decode
    best, calls = case.curve(Decoding()).best(), count(1)
    assert best != case.warps[-1]
    monkeypatch.setattr(Decoder, "decode", lambda *given: [None] if next(calls) == 3 else decode(*given))
    assert case.curve(Decoding()).best() == best

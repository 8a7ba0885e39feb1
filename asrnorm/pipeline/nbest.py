"""The first pass's N-best lists, and their scores under a method's warps."""

from collections.abc import Mapping, Sequence

from asrnorm.hmm.decoder import BeamDecoder, Hypothesis, Weights
from asrnorm.hmm.rescoring import rescore
from asrnorm.pipeline.estimating import Estimates, warpings
from asrnorm.pipeline.panel import Panel
from asrnorm.pipeline.training import ANY_GENDER, System

Lists = Mapping[str, Sequence[Hypothesis]]  # by utterance id, in the first pass's order


def first_pass_lists(panel: Panel, weights: Weights, count: int) -> Lists:
    lab, front_end = panel.training.lab, panel.training.front_end
    recogniser = panel.training.baseline[ANY_GENDER]

    def of_speaker(speaker: str) -> Lists:
        assert isinstance(recogniser.decoder, BeamDecoder), "the settings allow N-best lists with no other"
        speech = lab.speech(panel.speakers[speaker], front_end)
        return {
            utterance.id: recogniser.decoder.n_best(recogniser.aligner.score(features), weights, count)
            for utterance, features in zip(speech.utterances, front_end.plain(speech.spectra), strict=True)
        }

    return _joined(lab.workers.map(f"first pass: the {count} best", of_speaker, panel.speakers))


def rescored_lists(panel: Panel, name: str, lists: Lists, system: System, estimates: Estimates | None) -> Lists:
    lab, front_end = panel.training.lab, panel.training.front_end

    def of_speaker(speaker: str) -> Lists:
        speech, aligner = lab.speech(panel.speakers[speaker], front_end), panel.recogniser(system, speaker).aligner
        features = speech.features(warpings(estimates[speaker])) if estimates else front_end.plain(speech.spectra)
        return {each.id: rescore(lists[each.id], features[i], aligner) for i, each in enumerate(speech.utterances)}

    return _joined(lab.workers.map(f"{name}: rescoring", of_speaker, panel.speakers))


def _joined(parts: Sequence[Lists]) -> Lists:
    return {name: hypotheses for part in parts for name, hypotheses in part.items()}

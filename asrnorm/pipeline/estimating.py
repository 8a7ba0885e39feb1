"""The stage that estimates a method's warps for many speakers."""

from collections.abc import Callable, Mapping, Sequence

from asrnorm.corpus.data import Utterance
from asrnorm.features.frontend import FrontEnd
from asrnorm.hmm.alignment import Aligner
from asrnorm.normalize.enrolment import Enrolment
from asrnorm.normalize.estimator import Estimate, Estimator
from asrnorm.normalize.speech import Heard, Speech, Warping
from asrnorm.pipeline.lab import Lab

Estimates = Mapping[str, Sequence[Estimate]]  # by speaker


def estimate_warps(
    lab: Lab,
    title: str,
    estimator: Estimator,
    enrolments: Sequence[Enrolment],
    *,
    speakers: Mapping[str, Sequence[Utterance]],
    front_end: FrontEnd,
    hear: Callable[[Speech], Sequence[Heard]],
    aligner_of: Callable[[str], Aligner],
) -> dict[Enrolment, Estimates]:
    def of_speaker(speaker: str) -> list[list[Estimate]]:
        speech = lab.speech(speakers[speaker], front_end)
        return estimator.estimate(speech, hear(speech), enrolments, aligner_of(speaker))

    found: list[Estimates] = []
    for estimates in zip(*lab.workers.map(title, of_speaker, speakers), strict=True):
        if estimator.method.scope == "all":
            estimates = tuple([each] for each in estimator.pooled([only for (only,) in estimates]))
        found.append(dict(zip(speakers, estimates, strict=True)))
    return dict(zip(enrolments, found, strict=True))


def hear_transcripts(lab: Lab, speech: Speech, aligner: Aligner) -> list[Heard]:
    """The true words: for training speakers, and for methods that are marked as supervised."""
    examples = zip(speech.utterances, speech.front_end.plain(speech.spectra), strict=True)
    return [Heard.aligned(lab.corpus.transcripts[each.id], features, aligner) for each, features in examples]


def warpings(estimates: Sequence[Estimate]) -> dict[int, Warping]:
    """Each of a speaker's utterances with its warping."""
    return {index: estimate.warping for estimate in estimates for index in estimate.utterances}

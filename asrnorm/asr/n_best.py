"""The first pass's N-best lists, and their scores under a method's transforms."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from asrnorm.asr.recogniser import Recogniser
from asrnorm.asr.speaker import SpeakerData
from asrnorm.asr.speaker_set import SpeakerSet
from asrnorm.asr.transform import Transforms
from asrnorm.hmm.decoder import Hypothesis, Weights

NBestLists = Mapping[str, Sequence[Hypothesis]]  # by utterance id, in the first pass's order


def n_best_lists(baseline: Recogniser, speakers: SpeakerSet, weights: Weights, count: int) -> NBestLists:
    task = partial(_lists, baseline, weights, count)
    return speakers.by_utterance(speakers.map(f"first pass: the {count} best", task))


def rescore(
    title: str, recogniser: Recogniser, speakers: SpeakerSet, transforms: Mapping[str, Transforms], lists: NBestLists
) -> NBestLists:
    """Each list in the same order, with the acoustic scores of fresh alignments."""
    own_lists = {name: [lists[each.id] for each in speaker.utterances] for name, speaker in speakers.speakers.items()}
    own_transforms = {name: transforms.get(name, {}) for name in speakers.speakers}
    task = partial(_rescore, recogniser)
    return speakers.by_utterance(speakers.map(f"{title}: rescoring", task, own_transforms, own_lists))


def _lists(baseline: Recogniser, weights: Weights, count: int, speaker: SpeakerData) -> list[list[Hypothesis]]:
    return [
        baseline.general.n_best(each, weights, count) for each in baseline.extractor.read(speaker.utterances).unwarped
    ]


def _rescore(
    recogniser: Recogniser, speaker: SpeakerData, transforms: Transforms, lists: Sequence[Sequence[Hypothesis]]
) -> list[list[Hypothesis]]:
    own = recogniser.for_speaker(speaker)
    features, rescored = own.transformed(transforms), []
    for index, entries in enumerate(lists):
        aligner = own.decoder(transforms.get(index)).aligner
        (scores,) = aligner.log_likelihood_table([aligner.graph(e.words) for e in entries], features[index][None])
        rescored.append([replace(entry, acoustic=score) for entry, score in zip(entries, scores.tolist(), strict=True)])
    return rescored

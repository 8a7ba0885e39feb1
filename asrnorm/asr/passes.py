"""Decoding a set of speakers: unwarped in the first pass, and under their transforms in the second."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from asrnorm.asr.recogniser import Recogniser, WordsByWeights
from asrnorm.asr.speaker import ANY_GENDER, SpeakerData, WordAlignment
from asrnorm.asr.speaker_set import SpeakerSet
from asrnorm.asr.transform import FeatureTransform, Transforms
from asrnorm.corpus.data import Words
from asrnorm.hmm.decoder import Weights

Hypotheses = dict[str, WordsByWeights]  # by utterance id


@dataclass(frozen=True)
class FirstPass:
    """What the baseline's general model made of the unwarped speech."""

    tried: tuple[Weights, ...]
    hypotheses: Hypotheses
    weights: Weights  # those of the words that are aligned
    alignments: dict[str, tuple[WordAlignment, ...]]  # by speaker
    genders: dict[str, str]  # of the model under which each speaker's words are likeliest

    def attached_to(self, speakers: SpeakerSet) -> SpeakerSet:
        known = {
            name: replace(speaker, alignments=self.alignments[name], gender=self.genders[name])
            for name, speaker in speakers.speakers.items()
        }
        return replace(speakers, speakers=known)


def first_pass(
    baseline: Recogniser,
    speakers: SpeakerSet,
    tried: tuple[Weights, ...],
    choose: Callable[[Hypotheses], Weights] | None = None,
) -> FirstPass:
    """Decode with all the weights, and align the words under the chosen ones, or else the first."""
    (hypotheses,) = decode("first pass", baseline, speakers, [({}, tried)])
    weights = choose(hypotheses) if choose else tried[0]
    words = {
        name: [hypotheses[each.id][tried.index(weights)] or () for each in speaker.utterances]
        for name, speaker in speakers.speakers.items()
    }
    found = speakers.map("word boundaries", partial(_align_and_find_gender, baseline), words)
    alignments, genders = (dict(zip(found, column, strict=True)) for column in zip(*found.values(), strict=True))
    return FirstPass(tried, hypotheses, weights, alignments, genders)


def decode(
    title: str,
    recogniser: Recogniser,
    speakers: SpeakerSet,
    decodings: Sequence[tuple[Mapping[str, Transforms], tuple[Weights, ...]]],
) -> list[Hypotheses]:
    """Each decoding is the speakers' transforms, if any, and the weights to try. The audio is read once for all."""
    own = {name: [(each.get(name, {}), weights) for each, weights in decodings] for name in speakers.speakers}
    found = speakers.map(f"{title}: decoding", partial(_decode_speaker, recogniser), own)
    return [speakers.by_utterance({name: found[name][place] for name in found}) for place in range(len(decodings))]


def _decode_speaker(
    recogniser: Recogniser, speaker: SpeakerData, decodings: Sequence[tuple[Transforms, tuple[Weights, ...]]]
) -> list[list[WordsByWeights]]:
    own, indices, found = recogniser.for_speaker(speaker), range(len(speaker.utterances)), []
    known: dict[tuple[int, FeatureTransform | None, tuple[Weights, ...]], WordsByWeights] = {}  # draws often agree
    for transforms, weights in decodings:
        keys = [(index, transforms.get(index), weights) for index in indices]
        if new := [index for index in indices if keys[index] not in known]:
            decoded = own.decode({index: transforms[index] for index in new if transforms}, weights)
            known |= {keys[index]: words for index, words in decoded.items()}
        found.append([known[key] for key in keys])
    return found


def _align_and_find_gender(
    baseline: Recogniser, speaker: SpeakerData, words: Sequence[Words]
) -> tuple[tuple[WordAlignment, ...], str]:
    examples = list(zip(words, baseline.extractor.read(speaker.utterances).unwarped, strict=True))

    def likelihood(gender: str) -> float:
        aligner = baseline.decoders[gender].aligner
        paths = (aligner.align(aligner.graph(words), features) for words, features in examples)
        return sum(path.logp for path in paths if path)

    alignments = tuple(WordAlignment.of(*example, baseline.general.aligner) for example in examples)
    return alignments, max(baseline.genders, key=likelihood, default=ANY_GENDER)

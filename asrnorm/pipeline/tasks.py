"""What a worker does for one speaker. It reads the audio itself, and sees a transcript only as `answers`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

from asrnorm.corpus.data import Utterance, Words
from asrnorm.evaluate.word_errors import count_errors
from asrnorm.hmm.decoder import Hypothesis, Weights
from asrnorm.normalize.criteria import Judge
from asrnorm.normalize.enrolment import Enrolment
from asrnorm.normalize.estimator import Estimate, Estimator
from asrnorm.normalize.measuring import Meter
from asrnorm.normalize.method import Measure
from asrnorm.normalize.speech import Excerpt, Heard, Warping
from asrnorm.pipeline.system import ANY_GENDER, Reader, System

Warpings = Mapping[int, Warping]  # by an utterance's place; empty for no warp
Row = tuple[Words | None, ...]  # an utterance's words under each of some weights; None where no path fits


@dataclass(frozen=True)
class Talker:
    """A speaker's utterances, and what the first pass made of them."""

    utterances: tuple[Utterance, ...]
    heard: tuple[Heard, ...] = ()
    gender: str = ANY_GENDER  # whose model suits the speaker, if there is one for each
    answers: tuple[Words, ...] = ()


def decode(system: System, item: tuple[Talker, Sequence[tuple[Warpings, tuple[Weights, ...]]]]) -> list[list[Row]]:
    """For each of the jobs, every utterance under its warping with each of the weights."""
    talker, jobs = item
    speech, recogniser = system.reader.speech(talker.utterances), system.recognisers[talker.gender]
    every = range(len(talker.utterances))
    known: dict[tuple[int, Warping | None, tuple[Weights, ...]], Row] = {}  # draws often agree on a warp
    for warpings, candidates in jobs:
        new = [index for index in every if (index, warpings.get(index), candidates) not in known]
        features = speech.features({index: warpings[index] for index in new}) if warpings else speech.plain
        for index in new:
            found = recogniser.decode(features[index], candidates)
            known[index, warpings.get(index), candidates] = tuple(each.words if each else None for each in found)
    return [[known[index, warpings.get(index), candidates] for index in every] for warpings, candidates in jobs]


def hear(system: System, item: tuple[Talker, Sequence[Words]]) -> tuple[tuple[Heard, ...], str]:
    """The boundaries of the first pass's words, and the gender under which they are likeliest."""
    talker, said = item
    examples = list(zip(said, system.reader.speech(talker.utterances).plain, strict=True))

    def likelihood(gender: str) -> float:
        aligner = system.recognisers[gender].aligner
        paths = (aligner.align(aligner.graph(words), features) for words, features in examples)
        return sum(path.logp for path in paths if path)

    heard = tuple(Heard.aligned(*example, system.general.aligner) for example in examples)
    return heard, max(sorted(system.recognisers.keys() - {ANY_GENDER}), key=likelihood, default=ANY_GENDER)


@dataclass(frozen=True, eq=False)
class Estimating:
    estimator: Estimator
    enrolments: Sequence[Enrolment]
    baseline: System  # made the first pass
    weights: Weights  # with these
    system: System  # judges the warps
    as_scored: Callable[[Words], Words] = tuple

    def __call__(self, talker: Talker) -> list[list[Estimate]]:
        """For each enrolment, the speaker's estimates."""
        first, method = self.baseline.general, self.estimator.method
        speech_for = cache(lambda reader: reader.speech(talker.utterances))
        heard = talker.heard
        if method.supervised:
            examples = zip(talker.answers, speech_for(self.baseline.reader).plain, strict=True)
            heard = tuple(Heard.aligned(*example, first.aligner) for example in examples)

        @cache
        def lists(excerpt: Excerpt, count: int) -> list[Hypothesis]:
            """A word that was cut out gets a list of its own."""
            features = speech_for(self.baseline.reader).plain[excerpt.utterance]
            whole = excerpt.words == heard[excerpt.utterance].words
            return first.n_best(features if whole else features[excerpt.start : excerpt.stop], self.weights, count)

        def errors(index: int, words: Words) -> int:
            return count_errors(talker.answers[index], self.as_scored(words)).errors

        judge = Judge(self.system.recognisers[talker.gender], self.weights, lists, errors if method.oracle else None)
        return self.estimator.estimate(speech_for(self.system.reader), heard, self.enrolments, judge)


def measure(
    reader: Reader, meter: Meter, wanted: Sequence[Measure], utterances: Sequence[Utterance]
) -> tuple[float, ...] | None:
    speech = reader.speech(utterances)
    reading = meter.read(speech, speech.whole(range(len(utterances))), wanted)
    return reading.hz if reading else None


def n_best(system: System, weights: Weights, count: int, talker: Talker) -> list[list[Hypothesis]]:
    speech = system.reader.speech(talker.utterances)
    return [system.general.n_best(features, weights, count) for features in speech.plain]


def rescore(system: System, item: tuple[Talker, Warpings, Sequence[Sequence[Hypothesis]]]) -> list[list[Hypothesis]]:
    """Each utterance's list in the same order, with the acoustic scores of fresh alignments."""
    talker, warpings, lists = item
    speech, aligner = system.reader.speech(talker.utterances), system.recognisers[talker.gender].aligner
    features, rescored = speech.features(warpings) if warpings else speech.plain, []
    for index, entries in enumerate(lists):
        (scores,) = aligner.log_likelihood_table([aligner.graph(e.words) for e in entries], features[index][None])
        rescored.append([replace(entry, acoustic=score) for entry, score in zip(entries, scores.tolist(), strict=True)])
    return rescored

"""What a worker does for one speaker. It reads the audio itself, and sees a transcript only as `answers`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

from asrnorm.arrays import FloatArray
from asrnorm.corpus.data import Utterance, Words
from asrnorm.evaluate.word_errors import count_errors
from asrnorm.hmm.decoder import Hypothesis, Weights
from asrnorm.hmm.recogniser import Recogniser
from asrnorm.normalize.adaptation import transformed
from asrnorm.normalize.criteria import Judge
from asrnorm.normalize.enrolment import Enrolment
from asrnorm.normalize.estimator import Estimate, Estimator
from asrnorm.normalize.measuring import Meter
from asrnorm.normalize.method import Measure, Method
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


@dataclass(frozen=True, eq=False)
class Job:
    """One way to decode a speaker."""

    warpings: Warpings
    candidates: tuple[Weights, ...]


def decode(system: System, item: tuple[Talker, Sequence[Job]]) -> list[list[Row]]:
    """For each of the jobs, every utterance under its warping with each of the weights."""
    talker, jobs = item
    speech, tables = system.reader.speech(talker.utterances), []
    known: dict[tuple[int, Warping | None, tuple[Weights, ...]], Row] = {}  # draws often agree on a warp
    for job in jobs:
        keys = [(i, job.warpings.get(i), job.candidates) for i in range(len(talker.utterances))]
        new = {key[0]: key for key in keys if key not in known}
        features = speech.features({index: job.warpings[index] for index in new}) if job.warpings else speech.plain
        for index, key in new.items():
            recogniser = system.recogniser(speech, talker.gender, job.warpings.get(index))
            known[key] = row_of(recogniser, features[index], job.candidates)
        tables.append([known[key] for key in keys])
    return tables


def row_of(recogniser: Recogniser, features: FloatArray, candidates: Sequence[Weights]) -> Row:
    return tuple(each.words if each else None for each in recogniser.decode(features, candidates))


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

        speech = speech_for(self.system.reader)
        recogniser = self.system.recogniser(speech, talker.gender)
        judge = Judge(recogniser, self.weights, lists, errors if method.oracle else None)
        return self.estimator.estimate(speech, heard, self.enrolments, judge)


def transform(
    system: System, weights: Weights, method: Method, item: tuple[Talker, Sequence[Sequence[Estimate]]]
) -> list[list[Estimate]]:
    """Each of some sets of estimates, followed by transforms. The first words are the unadapted model's."""
    talker, sets = item
    speech, adapted = system.reader.speech(talker.utterances), system.adapted(talker.gender)
    listeners = [partial(each.words, weights=weights) for each in (system.recogniser(speech, talker.gender), adapted)]
    fit = partial(
        transformed,
        aligner=adapted.aligner,
        blocks=method.fmllr_blocks,
        listeners=listeners,
        answers=talker.answers if method.supervised else (),
    )
    return [[fit(speech, each) for each in own] for own in sets]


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
    speech = system.reader.speech(talker.utterances)
    features, rescored = speech.features(warpings) if warpings else speech.plain, []
    for index, entries in enumerate(lists):
        aligner = system.recogniser(speech, talker.gender, warpings.get(index)).aligner
        (scores,) = aligner.log_likelihood_table([aligner.graph(e.words) for e in entries], features[index][None])
        rescored.append([replace(entry, acoustic=score) for entry, score in zip(entries, scores.tolist(), strict=True)])
    return rescored

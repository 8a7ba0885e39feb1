"""Some speakers before one baseline recogniser: the stages that find their words and their warps."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

from asrnorm.corpus.data import Utterance, Words
from asrnorm.hmm.decoder import Hypothesis, Weights
from asrnorm.normalize.enrolment import Enrolment
from asrnorm.normalize.estimator import Estimate, Estimator
from asrnorm.normalize.speech import Heard
from asrnorm.pipeline import tasks
from asrnorm.pipeline.lab import by_speaker
from asrnorm.pipeline.system import ANY_GENDER, System
from asrnorm.pipeline.tasks import Row, Talker, Warpings
from asrnorm.pipeline.workers import Workers

Value = TypeVar("Value")

Estimates = Mapping[str, Sequence[Estimate]]  # by speaker
Decoded = dict[str, Row]  # by utterance id
Lists = Mapping[str, Sequence[Hypothesis]]  # by utterance id, in the first pass's order


@dataclass(frozen=True)
class FirstPass:
    """What the general baseline made of the unwarped speech."""

    weights: Weights
    decoded: Decoded
    heard: dict[str, tuple[tuple[Heard, ...], str]]  # by speaker: each utterance's words, and the model's gender


@dataclass(frozen=True, eq=False)
class Panel:
    name: str
    workers: Workers
    baseline: System
    talkers: Mapping[str, Talker]
    weights: Weights  # of the first pass

    @classmethod
    def of(
        cls, name: str, workers: Workers, baseline: System, utterances: Iterable[Utterance], weights: Weights
    ) -> "Panel":
        talkers = {speaker: Talker(tuple(own)) for speaker, own in by_speaker(utterances).items()}
        return cls(name, workers, baseline, talkers, weights)

    def only(self, speakers: Collection[str]) -> "Panel":
        return replace(self, talkers={name: talker for name, talker in self.talkers.items() if name in speakers})

    def first_pass(
        self, candidates: tuple[Weights, ...], choose: Callable[[Decoded], Weights] | None = None
    ) -> FirstPass:
        """Decode with all the weights, and take as heard the words under the chosen ones, or else the first."""
        (decoded,) = self.decode("first pass", self.baseline, [(None, candidates)])
        weights = choose(decoded) if choose else candidates[0]
        column = candidates.index(weights)
        items = [(each, [decoded[u.id][column] or () for u in each.utterances]) for each in self.talkers.values()]
        heard = self.workers.map(f"word boundaries on {self.name}", partial(tasks.hear, self.baseline), items)
        return FirstPass(weights, decoded, dict(zip(self.talkers, heard, strict=True)))

    def after(self, first: FirstPass) -> "Panel":
        talkers = {name: Talker(talker.utterances, *first.heard[name]) for name, talker in self.talkers.items()}
        return replace(self, talkers=talkers, weights=first.weights)

    def told(self, transcripts: Mapping[str, Words]) -> "Panel":
        """With the answers: for training speakers, and for methods that every table marks."""
        talkers = {
            name: replace(talker, answers=tuple(transcripts[each.id] for each in talker.utterances))
            for name, talker in self.talkers.items()
        }
        return replace(self, talkers=talkers)

    def estimate(
        self,
        title: str,
        estimator: Estimator,
        system: System,
        enrolments: Sequence[Enrolment],
        as_scored: Callable[[Words], Words] = tuple,
    ) -> dict[Enrolment, Estimates]:
        task = tasks.Estimating(estimator, enrolments, self.baseline, self.weights, system, as_scored)
        by_talker = self.workers.map(f"{title}: warps on {self.name}", task, self.talkers.values())
        found: list[Estimates] = []
        for estimates in zip(*by_talker, strict=True):
            if estimator.method.scope == "all":
                estimates = tuple([each] for each in estimator.pooled([only for (only,) in estimates]))
            found.append(dict(zip(self.talkers, estimates, strict=True)))
        return dict(zip(enrolments, found, strict=True))

    def decode(
        self, title: str, system: System, jobs: Sequence[tuple[Estimates | None, tuple[Weights, ...]]]
    ) -> list[Decoded]:
        """For each job, decode under its estimates, or unwarped, with each of its weights."""
        items = [
            (talker, [(warpings(estimates, name), candidates) for estimates, candidates in jobs])
            for name, talker in self.talkers.items()
        ]
        by_talker = self.workers.map(f"{title}: decoding {self.name}", partial(tasks.decode, system), items)
        return [self._by_utterance(rows) for rows in zip(*by_talker, strict=True)]

    def n_best(self, count: int) -> Lists:
        task = partial(tasks.n_best, self.baseline, self.weights, count)
        return self._by_utterance(self.workers.map(f"first pass: the {count} best", task, self.talkers.values()))

    def rescore(self, title: str, system: System, estimates: Estimates | None, lists: Lists) -> Lists:
        items = [
            (talker, warpings(estimates, name), [lists[each.id] for each in talker.utterances])
            for name, talker in self.talkers.items()
        ]
        return self._by_utterance(self.workers.map(f"{title}: rescoring", partial(tasks.rescore, system), items))

    @property
    def genders(self) -> dict[str, str]:
        """Whose model decodes each speaker, where there is one for each gender."""
        return {name: talker.gender for name, talker in self.talkers.items() if talker.gender != ANY_GENDER}

    def _by_utterance(self, by_talker: Sequence[Sequence[Value]]) -> dict[str, Value]:
        return {
            utterance.id: value
            for talker, values in zip(self.talkers.values(), by_talker, strict=True)
            for utterance, value in zip(talker.utterances, values, strict=True)
        }


def warpings(estimates: Estimates | None, speaker: str) -> Warpings:
    return {index: each.warping for each in estimates[speaker] for index in each.utterances} if estimates else {}

"""Some speakers before one baseline recogniser: the stages that find their words and their warps."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain
from typing import TypeVar

from asrnorm.corpus.data import Utterance, Words
from asrnorm.corpus.selection import by_speaker
from asrnorm.hmm.decoder import Hypothesis, Weights
from asrnorm.normalize.enrolment import Enrolment
from asrnorm.normalize.estimator import Estimate, Estimator
from asrnorm.normalize.method import Method
from asrnorm.normalize.population import towards_population
from asrnorm.normalize.speech import Heard
from asrnorm.pipeline import pooling, tasks
from asrnorm.pipeline.system import ANY_GENDER, System
from asrnorm.pipeline.tasks import Job, Row, Talker, Warpings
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
    person_of: Mapping[str, str] = field(default_factory=dict)  # where several speakers are one person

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
        found = self.find_warps(title, estimator, system, enrolments, as_scored)
        if estimator.method.fmllr:
            found = self.find_transforms(title, estimator.method, system, found)
        if estimator.method.pool and estimator.method.search == "grid":
            found = list(map(self._towards_population, found))
        return dict(zip(enrolments, found, strict=True))

    def find_warps(
        self,
        title: str,
        estimator: Estimator,
        system: System,
        enrolments: Sequence[Enrolment],
        as_scored: Callable[[Words], Words] = tuple,
    ) -> list[Estimates]:
        task = tasks.Estimating(estimator, enrolments, self.baseline, self.weights, system, as_scored)
        by_talker = self.workers.map(f"{title}: warps on {self.name}", task, self.talkers.values())
        found: list[Estimates] = []
        for estimates in zip(*by_talker, strict=True):
            if estimator.method.scope == "all" and estimator.method.search:
                estimates = tuple([each] for each in estimator.pooled([only for (only,) in estimates]))
            found.append(dict(zip(self.talkers, estimates, strict=True)))
        return found

    def find_transforms(self, title: str, method: Method, system: System, sets: Sequence[Estimates]) -> list[Estimates]:
        items = [(talker, [each[name] for each in sets]) for name, talker in self.talkers.items()]
        task = partial(tasks.transform, system, self.weights, method)
        by_talker = self.workers.map(f"{title}: transforms on {self.name}", task, items)
        return [dict(zip(self.talkers, estimates, strict=True)) for estimates in zip(*by_talker, strict=True)]

    def decode(
        self,
        title: str,
        system: System,
        requests: Sequence[tuple[Estimates | None, tuple[Weights, ...]]],
        *,
        pool: bool = False,
    ) -> list[Decoded]:
        """For each request, decode under its estimates, or unwarped, with each of its weights.

        With `pool`, a speaker's model first moves towards the others, unless only some words may be heard.
        """
        tables = {
            place: self._decode_pooled(title, system, estimates, candidates)
            for place, (estimates, candidates) in enumerate(requests)
            if pool and estimates and not any(each.cut for found in estimates.values() for each in found)
        }
        if rest := {place: request for place, request in enumerate(requests) if place not in tables}:
            items = [
                (talker, [Job(warpings(estimates, name), candidates) for estimates, candidates in rest.values()])
                for name, talker in self.talkers.items()
            ]
            by_talker = self.workers.map(f"{title}: decoding {self.name}", partial(tasks.decode, system), items)
            tables |= zip(rest, map(self._by_utterance, zip(*by_talker, strict=True)), strict=True)
        return [tables[place] for place in range(len(requests))]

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

    def _person(self, speaker: str) -> str:
        return self.person_of.get(speaker, speaker)

    def _towards_population(self, estimates: Estimates) -> Estimates:
        chosen = towards_population({each: self._person(name) for name, own in estimates.items() for each in own})
        return {name: [chosen[each] for each in own] for name, own in estimates.items()}

    def _decode_pooled(
        self, title: str, system: System, estimates: Estimates, candidates: tuple[Weights, ...]
    ) -> Decoded:
        people: dict[str, dict[str, pooling.Member]] = {}
        for name, talker in self.talkers.items():
            found = (each for each in estimates[name] if each.found)  # silence would pass for some word
            unaided = {index: each.unaided or each.warping for each in found for index in each.utterances}
            people.setdefault(self._person(name), {})[name] = pooling.Member(talker, warpings(estimates, name), unaided)
        members, said = [list(person.values()) for person in people.values()], []
        total: pooling.Sums = {}
        with self.workers.stage(f"{title}: pooling {self.name}", len(members)) as advance:
            # The sums are added as they come, since each is as large as the model.
            for words, sums in self.workers.share(partial(pooling.listen, system, self.weights), members):
                total = pooling.added([total, sums])
                said.append(words)
                advance()
        task = partial(pooling.decode, system, candidates, total)
        by_person = self.workers.map(f"{title}: decoding {self.name}", task, list(zip(members, said, strict=True)))
        rows = dict(zip(chain(*people.values()), chain(*by_person), strict=True))
        return self._by_utterance([rows[name] for name in self.talkers])

    def _by_utterance(self, by_talker: Sequence[Sequence[Value]]) -> dict[str, Value]:
        return {
            utterance.id: value
            for talker, values in zip(self.talkers.values(), by_talker, strict=True)
            for utterance, value in zip(talker.utterances, values, strict=True)
        }


def warpings(estimates: Estimates | None, speaker: str) -> Warpings:
    return {index: each.warping for each in estimates[speaker] for index in each.utterances} if estimates else {}

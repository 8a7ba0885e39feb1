"""What a worker does for one person when the model moves towards all the others.

A person is one speaker, unless each utterance counts as a speaker of its own.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from asrnorm.arrays import FloatArray
from asrnorm.corpus.data import Words
from asrnorm.hmm.decoder import Weights
from asrnorm.hmm.recogniser import Recogniser
from asrnorm.hmm.statistics import Statistics
from asrnorm.normalize.adaptation import heard_statistics, towards_others
from asrnorm.normalize.speech import Speech
from asrnorm.pipeline.system import System
from asrnorm.pipeline.tasks import Row, Talker, Warpings, row_of

Sums = dict[bool, Statistics]  # by whether they are of the model for brief speech


@dataclass(frozen=True, eq=False)
class Member:
    talker: Talker
    warpings: Warpings
    # Of the utterances with an estimate. These owe nothing to other people, so nobody gets their own speech back.
    unaided: Warpings


@dataclass(frozen=True, eq=False)
class _Share:
    """What one speaker gives to the pool: brief speech that has a warp, and other speech that has a transform."""

    speech: Speech
    recogniser: Recogniser
    features: dict[int, FloatArray]

    @classmethod
    def of(cls, system: System, member: Member) -> "_Share":
        speech, gender = system.reader.speech(member.talker.utterances), member.talker.gender
        given = {index: each for index, each in member.unaided.items() if speech.brief or each.affine}
        recogniser = system.recogniser(speech, gender) if speech.brief else system.adapted(gender)
        return cls(speech, recogniser, speech.features(given))

    def sums(self, said: Sequence[Words]) -> Sums:
        heard = heard_statistics(self.recogniser.aligner, said, list(self.features.values()))
        return {self.speech.brief: heard} if heard else {}


def listen(system: System, weights: Weights, person: Sequence[Member]) -> tuple[list[list[Words]], Sums]:
    """The words of each member's share, and the sums of them all."""
    shares = [_Share.of(system, member) for member in person]
    said = [[share.recogniser.words(each, weights) for each in share.features.values()] for share in shares]
    return said, added(map(_Share.sums, shares, said))


def decode(
    system: System,
    candidates: tuple[Weights, ...],
    everybody: Sums,
    item: tuple[Sequence[Member], Sequence[Sequence[Words]]],
) -> list[list[Row]]:
    """Each member's utterances. The person's own sums are made again, since each is as large as the model."""
    person, said = item
    shares = [_Share.of(system, member) for member in person]
    own, tables = added(map(_Share.sums, shares, said)), []
    for member, share in zip(person, shares, strict=True):
        speech, pooled, rows = share.speech, share.recogniser, []
        if total := everybody.get(speech.brief):
            pooled = pooled.with_means_of(towards_others(pooled.aligner.model, total, own.get(speech.brief)))
        for index, features in sorted(speech.features(member.warpings).items()):
            usual = system.recogniser(speech, member.talker.gender, member.warpings[index])
            rows.append(row_of(pooled if index in share.features else usual, features, candidates))
        tables.append(rows)
    return tables


def added(parts: Iterable[Mapping[bool, Statistics]]) -> Sums:
    total: Sums = {}
    for part in parts:
        total |= {brief: total[brief] + sums if brief in total else sums for brief, sums in part.items()}
    return total

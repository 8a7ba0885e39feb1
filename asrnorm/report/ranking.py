"""Which rows of the results compete with one another, in what order, and what their paired tests say."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from asrnorm.evaluate.columns import BASELINE, CONDITION_COLUMNS, word_count
from asrnorm.evaluate.comparisons import same_condition
from asrnorm.evaluate.statistics import SIGNIFICANCE
from asrnorm.report.labels import System, condition_labels, systems, varying_conditions
from asrnorm.report.record import RunRecord, once_a_record

_DECIMALS = 9  # rates that agree to so many are one fraction, of different sums


@dataclass(frozen=True)
class Candidate:
    """A row of some run's results."""

    system: System
    label: str  # which tells it from its rivals
    place: int  # among the rows, as the pairs count them
    wer: float
    is_baseline: bool
    run: str = ""
    settings: Hashable = ()  # those of its run that its rivals must share

    @property
    def method(self) -> str:
        return self.system.key[0]

    @property
    def name(self) -> str:
        """For a sentence, where a bare "none is best" would say something else."""
        return f"“{self.label}”" if self.label == BASELINE else self.label

    @property
    def key(self) -> dict[str, str]:
        return dict(zip(("method", *CONDITION_COLUMNS), self.system.key, strict=True))

    @property
    def is_whole(self) -> bool:
        """Whether it has a rate on all test speakers."""
        return bool(np.isfinite(self.wer)) and not self.system.partial


@dataclass(frozen=True)
class Ranking:
    """The candidates under one condition."""

    condition: str  # in words, and empty if there is no other
    candidates: Sequence[Candidate]

    @property
    def ranked(self) -> list[Candidate]:
        """Those that may be called best, from the lowest rate up. A tie goes to `none`, and then to the earlier row."""
        fair = [each for each in self.candidates if each.is_whole and not each.system.supervised]
        return sorted(fair, key=lambda each: (each.wer, each.method != BASELINE, each.place))

    @property
    def baseline(self) -> Candidate | None:
        """The run's own if it is ranked, or else `none`."""
        ranked = self.ranked
        return next(iter([c for c in ranked if c.is_baseline] or [c for c in ranked if c.method == BASELINE]), None)


@dataclass(frozen=True)
class Lead:
    """How far one rate lies below another, in points, with the pair's corrected p."""

    points: float
    low: float
    high: float
    p_value: float
    p_uncorrected: float

    @property
    def is_significant(self) -> bool:
        return self.p_value < SIGNIFICANCE


def leads(pairs: pd.DataFrame) -> dict[tuple[int, int], Lead]:
    """Of the first place over the second, for each of the pairs in both orders."""
    found = {}
    names = ("place", "rival_place", "difference", "ci_low", "ci_high", "p_value", "p_uncorrected")
    for place, rival, difference, low, high, *p_values in zip(*(pairs[name] for name in names), strict=True):
        found[rival, place] = Lead(difference, low, high, *p_values)
        found[place, rival] = Lead(-difference, -high, -low, *p_values)
    return found


def candidates(record: RunRecord) -> list[Candidate]:
    rates = record.results["wer"].round(_DECIMALS)
    return [
        Candidate(system, system.name, place, wer, system.key[0] == record.baseline)
        for place, (system, wer) in enumerate(zip(systems(record), rates, strict=True))
    ]


def by_condition(every: Sequence[Candidate]) -> list[list[Candidate]]:
    """`none` ends each group that it serves, since one run of it is the baseline of several conditions."""
    groups: dict[Hashable, list[Candidate]] = defaultdict(list)
    for each in (each for each in every if each.method != BASELINE):
        groups[each.settings, each.system.key[1:]].append(each)
    unwarped, found = [each for each in every if each.method == BASELINE], list(groups.values())

    def serves(none: Candidate, group: Sequence[Candidate]) -> bool:
        return none.settings == group[0].settings and same_condition(none.key, group[0].key)

    for group in found:
        serving = [each for each in unwarped if serves(each, group)]
        group += sorted(serving, key=lambda each: each.run != group[0].run)[:1]
    return found + [[each] for each in unwarped if not any(serves(each, group) for group in found)]


@once_a_record
def rankings(record: RunRecord) -> list[Ranking]:
    varying = varying_conditions(record.results)
    return [
        Ranking(", ".join(condition_labels(group[0].key, varying, method=group[0].method)), group)
        for group in by_condition(candidates(record))
    ]


def featured(record: RunRecord) -> list[Candidate]:
    """The few whose errors the page examines: the two lowest rates, and then the baseline.

    They are of the first condition with the most words, then the most training data, then plain training.
    """

    def fullness(ranking: Ranking) -> tuple[bool, float, float, bool]:
        _, _, words, fraction, training = ranking.candidates[0].system.key
        return len(ranking.candidates) > 1, word_count(words), float(fraction), training == "plain"

    ranking = max(rankings(record), key=fullness)
    order = [*ranking.ranked, *(each for each in ranking.candidates if each.is_whole and each.system.supervised)]
    return list(dict.fromkeys([*order[:2], *filter(None, [ranking.baseline])]))

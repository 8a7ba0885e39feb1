"""The sentences that open a page: which method has the lowest rate, by how much, and whether that may be chance."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from asrnorm.evaluate.statistics import SIGNIFICANCE
from asrnorm.report.cells import p_cell
from asrnorm.report.ranking import Candidate, Lead, Ranking, leads
from asrnorm.report.rate import rate_named
from asrnorm.wording import counted, listed

_MAX_IN_FULL = 2  # conditions; more get a tally, and their sentences are folded away

Leads = Mapping[tuple[int, int], Lead]


@dataclass(frozen=True)
class Verdict:
    tally: str  # over the conditions, if there are many
    conditions: Sequence[tuple[str, str]]  # each with its sentences
    caveats: Sequence[str]
    is_open: bool  # whether some lowest rate cannot be told from another


def verdict(rankings: Sequence[Ranking], pairs: pd.DataFrame, results: pd.DataFrame) -> Verdict:
    """Every claim of a difference is a row of `pairs`, with its corrected p."""
    found, rate = leads(pairs), rate_named("WER", results)
    contested = [each for each in rankings if len(each.ranked) > 1]
    caveats = _unranked([candidate for each in rankings for candidate in each.candidates])
    if contested:
        caveats += _on_the_tests(len(pairs), results)
    return Verdict(
        tally=_tally(contested, len(rankings), found, rate) if len(rankings) > _MAX_IN_FULL and contested else "",
        conditions=[(each.condition, " ".join(_sentences(each, found, rate))) for each in rankings],
        caveats=caveats,
        is_open=any(_not_told_apart(each.ranked, found) for each in contested),
    )


def _sentences(ranking: Ranking, found: Leads, rate: str) -> list[str]:
    if not ranking.ranked:
        return ["No method can be ranked."]
    first, *others = ranked = ranking.ranked
    if not others:
        return [f"{first.name} has a {rate} of {first.wer:.1f}%, and there is no other method to rank it against."]
    tied, behind = _tied(ranked), [each for each in others if each.wer > first.wer]
    if tied[1:]:
        sentences = [f"{_names(tied)} share the lowest {rate}, {first.wer:.1f}%."]
    elif _is_best(ranked, found):
        beaten = "every rival" if others[1:] else others[0].name
        sentences = [f"{first.name} is best: its {rate} of {first.wer:.1f}% is significantly below that of {beaten}."]
    else:
        sentences = [f"{first.name} has the lowest {rate}, {first.wer:.1f}%."]
    for rival in dict.fromkeys([*(each for each in behind if each == ranking.baseline), *behind[:1]]):
        if lead := found.get((first.place, rival.place)):
            subject = first.name if tied[1:] else "It"
            sentences.append(
                f"{subject} is {lead.points:.1f} points below the {rival.wer:.1f}% of {rival.name} ({_evidence(lead)})."
            )
    if close := _not_told_apart(ranked, found):
        sentences.append(
            f"The tests cannot tell {first.name} from {_names(close, 'or')}, which does not make them equal."
        )
    if untested := [each for each in others if (first.place, each.place) not in found]:
        sentences.append(
            f"No paired test compares {first.name} with {_names(untested, 'or')}: the scored words differ."
        )
    return sentences


def _evidence(lead: Lead) -> str:
    interval = "" if math.isnan(lead.low) else f"95% interval of the lead: {lead.low:z.1f} to {lead.high:z.1f}; "
    p_value = p_cell(lead.p_value)
    return f"{interval}corrected p {p_value.replace('<', '< ') if '<' in p_value else f'= {p_value}'}"


def _tied(ranked: Sequence[Candidate]) -> list[Candidate]:
    return [each for each in ranked if each.wer == ranked[0].wer]


def _is_best(ranked: Sequence[Candidate], found: Leads) -> bool:
    tests = [found.get((ranked[0].place, each.place)) for each in ranked[1:]]
    return all(lead is not None and lead.is_significant for lead in tests)


def _not_told_apart(ranked: Sequence[Candidate], found: Leads) -> list[Candidate]:
    return [
        each for each in ranked[1:] if (lead := found.get((ranked[0].place, each.place))) and not lead.is_significant
    ]


def _tally(contested: Sequence[Ranking], conditions: int, found: Leads, rate: str) -> str:
    orders = [each.ranked for each in contested]
    alone = Counter(ranked[0].name for ranked in orders if len(_tied(ranked)) == 1)
    parts = [f"{name} in {count}" for name, count in alone.most_common()]
    parts += [f"several methods alike in {ties}"] if (ties := len(orders) - alone.total()) else []
    which = counted(len(orders), "condition") + " with methods to rank" * (len(orders) < conditions)
    opening = f"Of {which}, the lowest {rate} is reached by {_joined(parts, 'and')}."
    closing = "In no condition is one method significantly better than all the others."
    if best := Counter(ranked[0].name for ranked in orders if _is_best(ranked, found)):
        wins = _joined([f"{name} in {count}" for name, count in best.most_common()], "and")
        closing = f"Significantly better than every rival: {wins}."
    return " ".join([opening, *_gains(contested, found), closing])


def _gains(contested: Sequence[Ranking], found: Leads) -> list[str]:
    """Only if every condition has the same baseline, and it never comes first."""
    bases = [base for each in contested if (base := each.baseline)]
    if len(bases) < len(contested) or len({base.name for base in bases}) > 1:
        return []
    tests = (found.get((each.ranked[0].place, base.place)) for each, base in zip(contested, bases, strict=True))
    if len(gains := list(filter(None, tests))) < len(contested):
        return []
    sizes = " to ".join(dict.fromkeys(f"{end(lead.points for lead in gains):z.1f}" for end in (min, max)))
    corrected = sum(lead.is_significant for lead in gains)
    uncorrected = sum(lead.p_uncorrected < SIGNIFICANCE for lead in gains)
    before = f" ({uncorrected} before the correction for many tests)" * (uncorrected > corrected)
    return [f"It is {sizes} points below that of {bases[0].name}, significantly in {corrected} of them{before}."]


def _unranked(every: Sequence[Candidate]) -> list[str]:
    reasons: dict[str, dict[str, None]] = {}
    for each in every:
        if each.system.supervised or not each.is_whole:
            partial = "scored on chosen speakers only" if each.system.partial else "without a rate"
            reason = "for using the test transcripts" if each.system.supervised else f"for being {partial}"
            reasons.setdefault(reason, {})[each.system.name] = None
    return [f"Not ranked, {reason}: {listed(names)}." for reason, names in reasons.items()]


def _on_the_tests(pairs: int, results: pd.DataFrame) -> list[str]:
    notes = ["The lowest rate is picked after seeing them all, so it and its lead tend to flatter the method."]
    if pairs:
        correction = f", after correction for all {pairs:,} pairs; other tables' p are uncorrected" * (pairs > 1)
        notes += [
            f"Significant means p < {SIGNIFICANCE} in the table of pairs{correction}.",
            "The intervals are approximate and uncorrected, so one may exclude 0 without a significant p.",
        ]
    if (results["unit"] == "utterance").all():
        notes.append("There is one speaker, so the tests are over utterances and hold for that speaker alone.")
    return notes


def _names(some: Sequence[Candidate], conjunction: str = "and") -> str:
    return _joined([each.name for each in some], conjunction)


def _joined(parts: Sequence[str], conjunction: str) -> str:
    return f"{', '.join(parts[:-1])} {conjunction} {parts[-1]}" if parts[1:] else parts[0]

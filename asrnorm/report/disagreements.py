"""Utterances that two systems recognise differently, aligned with their references."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

import pandas as pd

from asrnorm.evaluate.summary import with_errors
from asrnorm.report.edits import Pair, aligned, can_align, hypotheses_of
from asrnorm.report.ranking import Candidate
from asrnorm.report.record import RunRecord

_EXAMPLES = 4  # in favour of each of the two
_MAX_COLUMNS, _LEAD_IN = 60, 5  # a longer utterance is shown from shortly before the first difference

Column = tuple[str, str, str]  # of the reference and the two hypotheses; empty where one has no word


@dataclass(frozen=True)
class Example:
    utterance: str
    speaker: str
    errors: tuple[int, int]
    columns: Sequence[Column]  # one with the whole texts, if the scorer's alignment is not known
    is_cut: bool


@dataclass(frozen=True)
class Disagreement:
    """In the first draw of the first repeat."""

    first: Candidate
    second: Candidate
    utterances: int
    differing: int
    wins: tuple[int, int]  # the utterances in which each has fewer errors
    examples: Sequence[Example]  # the largest differences each way, or else some that are equally wrong


def disagreements(record: RunRecord, shown: Sequence[Candidate]) -> list[Disagreement]:
    """Of the first system with each of the others."""
    scored = {each: _first_draw(hypotheses_of(record, each.system)) for each in shown}
    found = []
    for rival in shown[1:]:
        both = scored[shown[0]].merge(scored[rival], on=["utterance", "speaker", "reference"], suffixes=("", "_rival"))
        rows = both[both["hypothesis"] != both["hypothesis_rival"]]
        lead = rows["errors_rival"] - rows["errors"]
        ways = [way[way > 0] for way in (lead, -lead)]
        picked = [place for way in ways for place in _largest(way, rows["speaker"])] or list(rows.index[:_EXAMPLES])
        examples = _examples(rows.loc[picked], by_word=can_align(record))
        found.append(Disagreement(shown[0], rival, len(both), len(rows), (len(ways[0]), len(ways[1])), examples))
    return found


def side_by_side(first: Sequence[Pair], second: Sequence[Pair]) -> list[Column]:
    """Two alignments with one reference. Insertions at the same place share their columns."""
    columns: list[Column] = []
    for (ours, (said, recognised)), (theirs, (_, rival)) in zip(_by_word(first), _by_word(second), strict=True):
        columns += [("", one, other) for one, other in zip_longest(ours, theirs, fillvalue="")]
        columns += [(said, recognised, rival)] if said else []
    return columns


def _first_draw(hypotheses: pd.DataFrame) -> pd.DataFrame:
    return with_errors(hypotheses[(hypotheses["draw"] == 1) & (hypotheses["repeat"] == 1)])


def _largest(leads: "pd.Series[int]", speakers: "pd.Series[str]") -> list[int]:
    """Of equal leads, another speaker's comes before a second of the same."""
    table = pd.DataFrame({"lead": -leads, "speaker": speakers[leads.index]})
    table["turn"] = table.groupby(["lead", "speaker"]).cumcount()
    return list(table.sort_values(["lead", "turn"]).index[:_EXAMPLES])


def _examples(rows: pd.DataFrame, *, by_word: bool) -> list[Example]:
    examples = []
    for row in rows.to_dict("records"):
        said, ours, theirs = texts = row["reference"], row["hypothesis"], row["hypothesis_rival"]
        columns = side_by_side(*aligned([said, said], [ours, theirs])) if by_word else [texts]
        differs = next((place for place, column in enumerate(columns) if column[1] != column[2]), 0)
        start = max(0, min(differs - _LEAD_IN, len(columns) - _MAX_COLUMNS))
        errors, part = (row["errors"], row["errors_rival"]), columns[start : start + _MAX_COLUMNS]
        examples.append(Example(row["utterance"], row["speaker"], errors, part, len(part) < len(columns)))
    return examples


def _by_word(pairs: Sequence[Pair]) -> list[tuple[list[str], Pair]]:
    """Each word of the reference, and then its end, with the insertions before it."""
    found: list[tuple[list[str], Pair]] = []
    inserted: list[str] = []
    for said, recognised in pairs:
        if said:
            found.append((inserted, (said, recognised)))
            inserted = []
        else:
            inserted.append(recognised)
    return [*found, (inserted, ("", ""))]

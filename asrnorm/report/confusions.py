"""The commonest substitutions, deletions and insertions of a few systems."""

from collections import Counter
from collections.abc import Sequence

import pandas as pd

from asrnorm.report.cells import Table, per_draw
from asrnorm.report.edits import Pair, aligned, hypotheses_of
from asrnorm.report.ranking import Candidate
from asrnorm.report.record import RunRecord
from asrnorm.report.tables import run_table

_COMMONEST = {"substitutions": 6, "deletions": 4, "insertions": 4}  # of each system
_HEADINGS = {"substitutions": "Said → recognised", "deletions": "Said", "insertions": "Recognised"}


def confusion_tables(record: RunRecord, shown: Sequence[Candidate]) -> list[Table]:
    """One for each kind of error that occurs, with a column for each system. Its last row is the main table's count."""
    counts = {each: _confusions(hypotheses_of(record, each.system)) for each in shown}
    passes = {each: (record.results["draws"] * record.results["repeats"]).iloc[each.place] for each in shown}
    tables = []
    for kind, most in _COMMONEST.items():
        own = {each: Counter({p: n for p, n in found.items() if _kind(p) == kind}) for each, found in counts.items()}
        pairs = {pair for found in own.values() for pair in sorted(found, key=lambda p: (-found[p], p))[:most]}
        if not (rows := sorted(pairs, key=lambda p: (-sum(own[each][p] / passes[each] for each in shown), p))):
            continue
        columns = {_HEADINGS[kind]: [*(" → ".join(filter(None, pair)) for pair in rows), "(others)", "(all)"]}
        for each, found in own.items():
            listed = [found[pair] for pair in rows]
            sums = pd.DataFrame({"count": [*listed, found.total() - sum(listed), found.total()]})
            columns[each.system.label] = per_draw(sums.assign(draws=passes[each], repeats=1), "count")
        tables.append(run_table(record, f"Commonest {kind}", columns, compares=False))
    return tables


def _confusions(hypotheses: pd.DataFrame) -> Counter[Pair]:
    """Summed over draws and repeats."""
    wrong = hypotheses[hypotheses["reference"] != hypotheses["hypothesis"]]
    texts = Counter(zip(wrong["reference"].tolist(), wrong["hypothesis"].tolist(), strict=True))
    found: Counter[Pair] = Counter()
    every = aligned([said for said, _ in texts], [recognised for _, recognised in texts])
    for pairs, times in zip(every, texts.values(), strict=True):
        for said, recognised in pairs:
            if said != recognised:
                found[said, recognised] += times
    return found


def _kind(pair: Pair) -> str:
    return "substitutions" if all(pair) else "deletions" if pair[0] else "insertions"

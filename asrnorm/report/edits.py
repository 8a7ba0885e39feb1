"""A hypothesis aligned with its reference, word by word, as the tables' errors were counted."""

from collections.abc import Sequence
from itertools import zip_longest

import jiwer
import pandas as pd

from asrnorm.evaluate.columns import KEY_COLUMNS
from asrnorm.report.labels import System
from asrnorm.report.record import RunRecord

Pair = tuple[str, str]  # a word of the reference and one of the hypothesis; a deletion or an insertion lacks one


def can_align(record: RunRecord) -> bool:
    """sclite's errors are not the fewest edits, and so not those that `aligned` finds."""
    return not ("scorer" in record.hypotheses and (record.hypotheses["scorer"] == "sclite").any())


def aligned(references: Sequence[str], hypotheses: Sequence[str]) -> list[list[Pair]]:
    """Each pair of texts. One call aligns many much faster than a call for each."""
    texts = [(said.split(), recognised.split()) for said, recognised in zip(references, hypotheses, strict=True)]
    said_texts, recognised_texts = ([" ".join(pair[side]) for pair in texts if all(pair)] for side in (0, 1))
    found = iter(jiwer.process_words(said_texts, recognised_texts).alignments if said_texts else ())
    pairs = []
    for said, recognised in texts:
        pieces = [(said, recognised)]
        if said and recognised:
            pieces = [
                (said[c.ref_start_idx : c.ref_end_idx], recognised[c.hyp_start_idx : c.hyp_end_idx])
                for c in next(found)
            ]
        pairs.append([pair for piece in pieces for pair in zip_longest(*piece, fillvalue="")])
    return pairs


def hypotheses_of(record: RunRecord, system: System) -> pd.DataFrame:
    rows = record.hypotheses
    for column, value in zip(KEY_COLUMNS, system.key, strict=True):
        rows = rows[rows[column] == value]
    return rows

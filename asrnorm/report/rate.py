"""The name of a run's error rate: WER, or CER where the text is scored by characters."""

import re
from dataclasses import replace

import pandas as pd

from asrnorm.report.cells import Table

_BY_CHARACTERS = {"WER": "CER", "Word error": "Character error", "Words": "Characters"}
_BY_EITHER = {"WER": "WER or CER", "Word error": "Word or character error", "Words": "Words or characters"}
_NAMES = re.compile(rf"\b(?:{'|'.join(_BY_CHARACTERS)})\b")


def rate_named(text: str, results: pd.DataFrame) -> str:
    """A title, heading or label that speaks of words, in the terms of these rows of results.csv."""
    if "rate" not in results or not (characters := results["rate"] == "CER").any():
        return text
    names = _BY_CHARACTERS if characters.all() else _BY_EITHER
    return _NAMES.sub(lambda name: names[name[0]], text)


def with_rate_named(table: Table, results: pd.DataFrame) -> Table:
    columns = {rate_named(heading, results): cells for heading, cells in table.columns.items()}
    return replace(table, title=rate_named(table.title, results), columns=columns)

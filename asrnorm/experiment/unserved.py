"""A method gets no figure for speakers whom it cannot warp at all: that would only be the baseline's under its name."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from asrnorm.corpus.data import Speaker
from asrnorm.experiment.context import RunContext

_RATES = ["wer", "wer_sd", "ci_low", "ci_high", "p_value"]


def without_unserved(
    context: RunContext, people: Mapping[str, Speaker], tables: Mapping[str, pd.DataFrame]
) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """The tables `results`, `draws` and `speakers` with those rates left empty, and a sentence for each such method."""
    found, sentences = {name: table.copy() for name, table in tables.items()}, []
    results, speakers = found["results"], found["speakers"]
    for name, method in context.settings.methods.items():
        if method.trains or not (method.measurement and method.measurement.adults_only):
            continue
        tested, own = speakers.loc[speakers["method"] == name, "speaker"].unique(), results[results["method"] == name]
        children = [
            each
            for each in tested
            if people[each].group == "children" and "sg3" not in context.meter.given_hz.get(each, {})
        ]
        if len(children) == len(tested) or (own["no_estimate"] == own["estimates"]).all():
            sentences.append(f"{name} has no figure: it needs Sg3, which has no estimator for children.")
            children = list(tested)
            for table in (results, found["draws"]):
                table.loc[table["method"] == name, table.columns.intersection(_RATES)] = np.nan
            if name == context.settings.baseline:
                results["p_value"] = np.nan
        elif children:
            sentences.append(f"{name} cannot warp children, who are {len(children)} of its {len(tested)} speakers.")
        speakers.loc[(speakers["method"] == name) & speakers["speaker"].isin(children), "wer"] = np.nan
    return found, sentences

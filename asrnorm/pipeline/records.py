"""From trials to the tables of a run."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from asrnorm.evaluate.columns import KEY_COLUMNS
from asrnorm.evaluate.summary import summarise, summarise_draws, summarise_speakers
from asrnorm.normalize.estimator import Estimate
from asrnorm.normalize.speech import Warping
from asrnorm.pipeline.lab import Lab, by_speaker
from asrnorm.pipeline.trials import Trial
from asrnorm.report.paper import Column

Row = dict[str, Any]

_CURVE_POINTS = 65
# A family without a parameter named alpha is summed up by its factor here, amid the second formant.
_FACTOR_AT_HZ = 1500.0


def tabulate(lab: Lab, trials: Sequence[Trial]) -> dict[str, pd.DataFrame]:
    """The record's tables, by name."""
    builders = {"hypotheses": _hypotheses, "warps": _warps, "curves": _curves, "likelihoods": _likelihoods}
    tables = {
        name: pd.DataFrame([_key(trial) | row for trial in trials for row in rows(lab, trial)])
        for name, rows in builders.items()
    }
    hypotheses = tables["hypotheses"]
    details = pd.DataFrame([_key(trial) | _details(lab, trial) for trial in trials])
    return tables | {
        "results": summarise(hypotheses, seed=lab.settings.seed).merge(details, on=list(KEY_COLUMNS)),
        "draws": summarise_draws(hypotheses),
        "speakers": summarise_speakers(hypotheses, lab.corpus.speakers),
    }


def nbest_table(trials: Sequence[Trial]) -> pd.DataFrame:
    return pd.DataFrame(
        _key(trial)
        | {"draw": number, "utterance": name, "rank": rank, "hypothesis": " ".join(each.words)}
        | {"acoustic": round(each.acoustic, 3), "language": round(each.language, 4)}
        for trial in trials
        for number, draw in enumerate(trial.draws, 1)
        for name, hypotheses in draw.lists.items()
        for rank, each in enumerate(hypotheses, 1)
    )


def _key(trial: Trial) -> Row:
    column = Column("", trial.setup.features, trial.enroll_words, trial.setup.train_fraction, trial.use.training)
    return {"method": trial.use.method, **column.conditions}


def _details(lab: Lab, trial: Trial) -> Row:
    method = lab.settings.methods[trial.use.method]
    draws = [[each for own in draw.estimates.values() for each in own] for draw in trial.draws if draw.estimates]
    heard = [each for estimates in draws for each in estimates]
    warps = [estimates[0] for estimates in draws] if method.scope == "all" else heard
    asked = 0 if trial.enroll_words == "all" else trial.enroll_words
    return {
        "seconds": round(trial.seconds, 3),
        "supervised": method.supervised and method.estimates,
        "scope": method.scope if method.estimates else "",
        "estimates": len(warps),
        "on_edge": sum(each.on_edge for each in warps),
        "no_estimate": sum(not each.found for each in warps),
        "short": sum(each.words_heard < asked for each in heard),
        "undecoded": sum(words is None for draw in trial.draws for words in draw.hypotheses.values()),
        "lm_weight": _listed([each.lm_weight for each in trial.weights]),
        "word_penalty": _listed([each.word_penalty for each in trial.weights]),
    }


def _listed(values: Sequence[float]) -> str:
    return " / ".join(f"{value:g}" for value in (values if len(set(values)) > 1 else values[:1]))


def _hypotheses(lab: Lab, trial: Trial) -> Iterator[Row]:
    for number, draw in enumerate(trial.draws, 1):
        for utterance in lab.corpus.test:
            yield {
                "draw": number,
                "utterance": utterance.id,
                "speaker": utterance.speaker,
                "reference": " ".join(lab.corpus.transcripts[utterance.id]),
                "hypothesis": " ".join(draw.hypotheses[utterance.id] or ()),
                **({"model_gender": trial.genders[utterance.speaker]} if trial.genders else {}),
            }


def _warps(lab: Lab, trial: Trial) -> Iterator[Row]:
    scope, utterances = lab.settings.methods[trial.use.method].scope, by_speaker(lab.corpus.test)
    for number, draw in enumerate(trial.draws, 1):
        for speaker, estimates in (draw.estimates or {}).items():
            for estimate in estimates:
                yield {
                    "draw": number,
                    "speaker": speaker,
                    "utterance": utterances[speaker][estimate.utterances[0]].id if scope == "utterance" else "",
                    **_parameters(estimate.warping),
                    "estimated": estimate.found,
                    "on_edge": estimate.on_edge,
                    "words_heard": estimate.words_heard,
                    "rule": estimate.rule,
                    **{f"{name.replace('-', '_')}_hz": round(hz, 1) for name, hz in estimate.measured_hz.items()},
                }


def _parameters(warping: Warping) -> Mapping[str, float]:
    """With regions, the mean over the frames, and then each region's own."""
    regions = [
        {"alpha": float(warp(np.array([_FACTOR_AT_HZ]))[0]) / _FACTOR_AT_HZ} | warp.parameters for warp in warping.warps
    ]
    values = {name: float(np.average([each[name] for each in regions], weights=warping.shares)) for name in regions[0]}
    if len(regions) > 1:
        values |= {f"{name}_{number}": value for number, each in enumerate(regions, 1) for name, value in each.items()}
    return {name: round(value, 6) for name, value in values.items()}


def _first_draw(trial: Trial) -> Iterator[tuple[str, Sequence[Estimate]]]:
    return iter((trial.draws[0].estimates or {}).items())


def _curves(lab: Lab, trial: Trial) -> Iterator[Row]:
    """A speaker with several warps gets their mean."""
    hz = np.linspace(0, lab.sample_rate / 2, _CURVE_POINTS)
    for speaker, estimates in _first_draw(trial):
        curves = [each.warping.shares @ [warp(hz) for warp in each.warping.warps] for each in estimates]
        for speaker_hz, model_hz in zip(hz, np.mean(curves, axis=0).round(1), strict=True):
            yield {"speaker": speaker, "speaker_hz": speaker_hz, "model_hz": model_hz}


def _likelihoods(lab: Lab, trial: Trial) -> Iterator[Row]:
    """At each α, the best over the other parameters, summed over the speaker's searches."""
    for speaker, estimates in _first_draw(trial):
        profiles = [each.profile for each in estimates if each.profile and "alpha" in each.warping.warps[0].parameters]
        if profiles:
            best = [
                pd.Series(each.log_likelihoods).groupby([warp.parameters["alpha"] for warp in each.grid.warps]).max()
                for each in profiles
            ]
            per_frame = pd.concat(best, axis=1).dropna().sum(axis=1) / sum(each.frames for each in profiles)
            for alpha, value in per_frame.round(3).items():
                yield {"speaker": speaker, "alpha": alpha, "log_likelihood": value}

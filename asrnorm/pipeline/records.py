"""From trials to the rows of a run's tables, which are plain data and so can be cached."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, get_args

import numpy as np
import pandas as pd

from asrnorm.corpus.selection import by_speaker
from asrnorm.evaluate.columns import KEY_COLUMNS
from asrnorm.evaluate.summary import summarise, summarise_draws, summarise_speakers
from asrnorm.normalize.estimator import Estimate
from asrnorm.normalize.method import Measure, Method
from asrnorm.normalize.speech import Warping
from asrnorm.pipeline.lab import Lab
from asrnorm.pipeline.stored import warping_as_data
from asrnorm.pipeline.trials import Trial
from asrnorm.report.paper import Column

Row = dict[str, Any]
Rows = dict[str, list[Row]]  # by table

# The columns of warps.csv and surfaces.csv that a family's parameter would overwrite, or be overwritten by.
TAKEN_COLUMNS = frozenset(
    (
        *(*KEY_COLUMNS, "corpus", "synthetic", "draw", "speaker", "utterance", "step", "log_likelihood", "wer"),
        *("estimated", "on_edge", "words_heard", "evaluations", "rule"),
        *(f"{name.replace('-', '_')}_hz" for name in get_args(Measure)),
    )
)
_CURVE_POINTS = 65
# A family without a parameter named alpha is summed up by its factor here, amid the second formant.
_FACTOR_AT_HZ = 1500.0


def rows_of(lab: Lab, trials: Sequence[Trial], chosen: Collection[str]) -> Rows:
    """Only the chosen speakers' searches are kept whole."""
    builders = {
        "details": _details,
        "hypotheses": _hypotheses,
        "warps": _warps,
        "warpings": _warpings,
        "weights": _weights,
        "curves": _curves,
        "likelihoods": _likelihoods,
        "surfaces": lambda lab, trial: _surfaces(lab, trial, chosen),
        "nbest": _nbest,
    }
    keys = [_key(trial) for trial in trials]
    return {
        name: [key | row for key, trial in zip(keys, trials, strict=True) for row in build(lab, trial)]
        for name, build in builders.items()
    }


def tabulate(lab: Lab, rows: Rows) -> dict[str, pd.DataFrame]:
    """The record's tables, by name."""
    tables = {name: pd.DataFrame(rows[name]) for name in ("hypotheses", "warps", "curves", "likelihoods", "surfaces")}
    hypotheses, corpus = tables["hypotheses"], lab.corpus
    results = summarise(hypotheses, seed=lab.settings.seed, person_of=corpus.person_of)
    return tables | {
        "results": results.merge(pd.DataFrame(rows["details"]), on=list(KEY_COLUMNS)),
        "draws": summarise_draws(hypotheses),
        "speakers": summarise_speakers(hypotheses, corpus.speakers),
    }


def _key(trial: Trial) -> Row:
    column = Column("", trial.setup.features, trial.enroll_words, trial.setup.train_fraction, trial.use.training)
    return {"method": trial.use.method, **column.conditions}


def _method(lab: Lab, trial: Trial) -> Method:
    return lab.settings.methods[trial.use.method]


def _details(lab: Lab, trial: Trial) -> Iterator[Row]:
    method = _method(lab, trial)
    draws = [[each for own in draw.estimates.values() for each in own] for draw in trial.draws if draw.estimates]
    heard = [each for estimates in draws for each in estimates]
    warps = [estimates[0] for estimates in draws] if method.scope == "all" else heard
    asked = 0 if trial.enroll_words == "all" or method.oracle else trial.enroll_words
    yield {
        "seconds": round(trial.seconds, 3),
        "supervised": method.sees_answers,
        "oracle": method.oracle,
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


def _weights(lab: Lab, trial: Trial) -> Iterator[Row]:
    """For new recordings, which are in no fold."""
    yield {"weights": np.mean(trial.weights, axis=0).tolist()}


def _hypotheses(lab: Lab, trial: Trial) -> Iterator[Row]:
    corpus = lab.corpus
    for number, draw in enumerate(trial.draws, 1):
        for utterance in corpus.test:
            if utterance.id in draw.hypotheses:
                yield {
                    "draw": number,
                    "utterance": utterance.id,
                    "speaker": utterance.speaker,
                    "reference": " ".join(corpus.transcripts[utterance.id]),
                    "hypothesis": " ".join(corpus.as_scored(draw.hypotheses[utterance.id] or ())),
                    **({"model_gender": trial.genders[utterance.speaker]} if trial.genders else {}),
                }


def _nbest(lab: Lab, trial: Trial) -> Iterator[Row]:
    for number, draw in enumerate(trial.draws, 1):
        for name, hypotheses in draw.lists.items():
            for rank, each in enumerate(hypotheses, 1):
                scores = {"acoustic": round(each.acoustic, 3), "language": round(each.language, 4)}
                yield {"draw": number, "utterance": name, "rank": rank, "hypothesis": " ".join(each.words)} | scores


def _estimates(lab: Lab, trial: Trial) -> Iterator[tuple[Row, list[str], Estimate]]:
    """Each estimate with its draw and speaker, and its utterances' ids."""
    utterances = by_speaker(lab.corpus.test)
    for number, draw in enumerate(trial.draws, 1):
        for speaker, estimates in (draw.estimates or {}).items():
            for each in estimates:
                yield {"draw": number, "speaker": speaker}, [utterances[speaker][i].id for i in each.utterances], each


def _warps(lab: Lab, trial: Trial) -> Iterator[Row]:
    for row, names, estimate in _estimates(lab, trial):
        yield row | {"utterance": names[0] if _method(lab, trial).scope == "utterance" else ""} | described(estimate)


def _warpings(lab: Lab, trial: Trial) -> Iterator[Row]:
    for row, names, estimate in _estimates(lab, trial):
        yield row | {"utterances": names} | warping_as_data(estimate.warping)


def described(estimate: Estimate) -> Row:
    """An estimate as the columns of warps.csv."""
    return {
        **_parameters(estimate.warping),
        "estimated": estimate.found,
        "on_edge": estimate.on_edge,
        "words_heard": estimate.words_heard,
        "evaluations": len(estimate.profile.warps) if estimate.profile else 0,
        "rule": estimate.rule,
        **{f"{name.replace('-', '_')}_hz": round(hz, 1) for name, hz in estimate.measured_hz.items()},
    }


def _parameters(warping: Warping) -> Mapping[str, float]:
    """With regions, the mean over the frames, and then each region's own."""
    regions = [
        own if "alpha" in own else {"alpha": float(warp(np.array([_FACTOR_AT_HZ]))[0]) / _FACTOR_AT_HZ} | own
        for warp, own in ((warp, warp.parameters) for warp in warping.warps)
    ]
    values = regions[0]
    if len(regions) > 1:
        values = {name: float(warping.shares @ [each[name] for each in regions]) for name in values}
        values |= {f"{name}_{number}": value for number, each in enumerate(regions, 1) for name, value in each.items()}
    return {name: round(float(value), 6) for name, value in values.items()}


def _first_draw(trial: Trial) -> Iterator[tuple[str, Sequence[Estimate]]]:
    return iter((trial.draws[0].estimates or {}).items())


def _curves(lab: Lab, trial: Trial) -> Iterator[Row]:
    """A speaker with several warps gets their mean."""
    hz = np.linspace(0, lab.sample_rate / 2, _CURVE_POINTS)
    for speaker, estimates in _first_draw(trial):
        curves = [each.warping.shares @ [warp(hz) for warp in each.warping.warps] for each in estimates]
        for speaker_hz, model_hz in zip(hz.tolist(), np.mean(curves, axis=0).round(1).tolist(), strict=True):
            yield {"speaker": speaker, "speaker_hz": speaker_hz, "model_hz": model_hz}


def _likelihoods(lab: Lab, trial: Trial) -> Iterator[Row]:
    """At each value of a grid's first parameter, the best over the others, summed over the speaker's searches."""
    method = _method(lab, trial)
    for speaker, estimates in _first_draw(trial) if method.search == "grid" and not method.oracle else ():
        bests: list[dict[float, float]] = []
        profiles = [each.profile for each in estimates if each.profile]
        for profile in profiles:
            name = next(iter(profile.warps[0].parameters))
            rising = np.argsort(profile.log_likelihoods)
            bests.append({getattr(profile.warps[i], name): float(profile.log_likelihoods[i]) for i in rising})
        frames = sum(profile.frames for profile in profiles)
        for alpha in sorted(set.intersection(*map(set, bests))) if bests else ():
            per_frame = sum(best[alpha] for best in bests) / frames
            yield {"speaker": speaker, "parameter": name, "alpha": alpha, "log_likelihood": round(per_frame, 3)}


def _surfaces(lab: Lab, trial: Trial, chosen: Collection[str]) -> Iterator[Row]:
    method, utterances = _method(lab, trial), by_speaker(lab.corpus.test)
    for speaker, (estimate, *_) in _first_draw(trial) if method.scope != "utterance" else ():
        profile, simplex = estimate.profile, method.search == "nelder-mead"
        if speaker not in chosen or not profile:
            continue
        if not (simplex or method.oracle or len(profile.warps[0].parameters) > 1):
            continue
        words = max(1, sum(len(lab.corpus.transcripts[each.id]) for each in utterances[speaker]))
        for index, warp in enumerate(profile.warps):
            row = {"speaker": speaker, **({"step": index + 1} if simplex else {}), **warp.parameters}
            if profile.errors is None:
                yield row | {"log_likelihood": round(float(profile.log_likelihoods[index]) / profile.frames, 4)}
            else:
                yield row | {"wer": round(100 * int(profile.errors[index]) / words, 3)}

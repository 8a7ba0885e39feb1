"""From trials to the rows of a run's tables, which are plain data and so can be cached."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from asrnorm.asr.n_best import NBestLists
from asrnorm.corpus.data import Words
from asrnorm.corpus.selection import by_speaker
from asrnorm.evaluate.word_errors import count_errors
from asrnorm.experiment.conditions import EnrollWords, Setup, Variant
from asrnorm.experiment.context import RunContext
from asrnorm.experiment.scored import scored_texts
from asrnorm.hmm.decoder import Weights
from asrnorm.normalize.estimate import Estimate, Estimates
from asrnorm.normalize.method import Method
from asrnorm.report.paper import Column
from asrnorm.store.warps import Row, estimate_as_columns, transform_as_data

Rows = dict[str, list[Row]]  # by table

_CURVE_POINTS = 65


@dataclass(frozen=True, eq=False)
class Draw:
    """What came of one random draw of the enrolment words."""

    estimates: Estimates
    hypotheses: Mapping[str, Words | None]  # by utterance id
    genders: Mapping[str, str]  # whose model decoded each speaker, where there is one for each gender
    lists: NBestLists  # empty unless they were asked for


@dataclass(frozen=True, eq=False)
class Trial:
    """One method under one condition, on the test split or on some of its speakers: a row of results.csv."""

    setup: Setup
    variant: Variant
    enroll_words: EnrollWords
    draws: Sequence[Draw]
    weights: Sequence[Weights]  # one, or one for each fold
    seconds: float


def rows_of(context: RunContext, trials: Sequence[Trial], chosen: Collection[str]) -> Rows:
    """The rows of each table, and under "weights" those that systems.json keeps.

    Only the chosen speakers' searches are kept whole.
    """
    builders = {
        "details": _details,
        "hypotheses": _hypotheses,
        "warps": _warps,
        "transforms": _transforms,
        "weights": _weights,
        "curves": _curves,
        "likelihoods": _likelihoods,
        "surfaces": lambda context, trial: _surfaces(context, trial, chosen),
        "nbest": _nbest,
    }
    keys = [_key(trial) for trial in trials]
    return {
        name: [key | row for key, trial in zip(keys, trials, strict=True) for row in build(context, trial)]
        for name, build in builders.items()
    }


def _key(trial: Trial) -> Row:
    column = Column("", trial.setup.features, trial.enroll_words, trial.setup.train_fraction, trial.variant.training)
    return {"method": trial.variant.method, **column.conditions}


def _method(context: RunContext, trial: Trial) -> Method:
    return context.settings.methods[trial.variant.method]


def _details(context: RunContext, trial: Trial) -> Iterator[Row]:
    method = _method(context, trial)
    draws = [[each for own in draw.estimates.values() for each in own] for draw in trial.draws if draw.estimates]
    every = [each for estimates in draws for each in estimates]
    warps = [estimates[0] for estimates in draws] if method.scope == "all" else every
    asked = 0 if trial.enroll_words == "all" or method.oracle else trial.enroll_words
    yield {
        "seconds": round(trial.seconds, 3),
        "rate": "CER" if context.corpus.by_characters else "WER",
        "supervised": method.needs_references,
        "oracle": method.oracle,
        "scope": method.scope if method.steps else "",
        "estimates": len(warps),
        "on_edge": sum(each.on_edge for each in warps),
        "no_estimate": sum(not each.found for each in warps),
        "short": sum(sum(len(segment.words) for segment in each.segments) < asked for each in every),
        "undecoded": sum(words is None for draw in trial.draws for words in draw.hypotheses.values()),
        "lm_weight": _listed([each.lm_weight for each in trial.weights]),
        "word_penalty": _listed([each.word_penalty for each in trial.weights]),
    }


def _listed(values: Sequence[float]) -> str:
    return " / ".join(f"{value:g}" for value in (values if len(set(values)) > 1 else values[:1]))


def _weights(context: RunContext, trial: Trial) -> Iterator[Row]:
    """For new recordings, which are in no fold."""
    yield {"weights": np.mean(trial.weights, axis=0).tolist()}


def _hypotheses(context: RunContext, trial: Trial) -> Iterator[Row]:
    corpus = context.corpus
    for number, draw in enumerate(trial.draws, 1):
        for utterance in corpus.test:
            if utterance.id in draw.hypotheses:
                yield {
                    "draw": number,
                    "utterance": utterance.id,
                    "speaker": utterance.speaker,
                    **scored_texts(corpus, utterance.id, draw.hypotheses[utterance.id] or ()),
                    **(
                        {"person": corpus.person_of.get(utterance.speaker, utterance.speaker)}
                        if corpus.person_of
                        else {}
                    ),
                    **({"model_gender": draw.genders[utterance.speaker]} if draw.genders else {}),
                }


def _nbest(context: RunContext, trial: Trial) -> Iterator[Row]:
    for number, draw in enumerate(trial.draws, 1):
        for name, hypotheses in draw.lists.items():
            for rank, each in enumerate(hypotheses, 1):
                scores = {"acoustic": round(each.acoustic, 3), "language": round(each.language, 4)}
                yield {"draw": number, "utterance": name, "rank": rank, "hypothesis": " ".join(each.words)} | scores


def _estimates(context: RunContext, trial: Trial) -> Iterator[tuple[Row, list[str], Estimate]]:
    """Each estimate with its draw and speaker, and its utterances' ids."""
    utterances = by_speaker(context.corpus.test)
    for number, draw in enumerate(trial.draws, 1):
        for speaker, estimates in draw.estimates.items():
            for each in estimates:
                yield {"draw": number, "speaker": speaker}, [utterances[speaker][i].id for i in each.utterances], each


def _warps(context: RunContext, trial: Trial) -> Iterator[Row]:
    for row, names, estimate in _estimates(context, trial):
        yield (
            row
            | {"utterance": names[0] if _method(context, trial).scope == "utterance" else ""}
            | estimate_as_columns(estimate)
        )


def _transforms(context: RunContext, trial: Trial) -> Iterator[Row]:
    for row, names, estimate in _estimates(context, trial):
        yield row | {"utterances": names} | transform_as_data(estimate.transform)


def _first_draw(trial: Trial) -> Iterator[tuple[str, Sequence[Estimate]]]:
    return iter(trial.draws[0].estimates.items())


def _curves(context: RunContext, trial: Trial) -> Iterator[Row]:
    """A speaker with several warps gets their mean."""
    hz = np.linspace(0, context.sample_rate / 2, _CURVE_POINTS)
    for speaker, estimates in _first_draw(trial):
        curves = [each.transform.region_weights @ [warp(hz) for warp in each.transform.warps] for each in estimates]
        for speaker_hz, model_hz in zip(hz.tolist(), np.mean(curves, axis=0).round(1).tolist(), strict=True):
            yield {"speaker": speaker, "speaker_hz": speaker_hz, "model_hz": model_hz}


def _likelihoods(context: RunContext, trial: Trial) -> Iterator[Row]:
    """At each value of a grid's first parameter, the best over the others, summed over the speaker's searches."""
    for speaker, estimates in _first_draw(trial):
        bests: list[dict[float, float]] = []
        curves = [
            each.curve for each in estimates if each.curve and not each.curve.is_path and each.curve.errors is None
        ]
        for curve in curves:
            name = next(iter(curve.warps[0].parameters))
            rising = np.argsort(curve.log_likelihoods)
            bests.append({getattr(curve.warps[i], name): float(curve.log_likelihoods[i]) for i in rising})
        frames = sum(curve.frames for curve in curves)
        for alpha in sorted(set.intersection(*map(set, bests))) if bests else ():
            per_frame = sum(best[alpha] for best in bests) / frames
            yield {"speaker": speaker, "parameter": name, "alpha": alpha, "log_likelihood": round(per_frame, 3)}


def _surfaces(context: RunContext, trial: Trial, chosen: Collection[str]) -> Iterator[Row]:
    method, utterances = _method(context, trial), by_speaker(context.corpus.test)
    for speaker, (estimate, *_) in _first_draw(trial) if method.scope != "utterance" else ():
        if speaker not in chosen or not (curve := estimate.curve):
            continue
        if not (curve.is_path or curve.errors is not None or len(curve.warps[0].parameters) > 1):
            continue
        references = (context.corpus.reference(each.id) for each in utterances[speaker])
        words = max(1, sum(count_errors(each, (), sclite=context.corpus.sclite).words for each in references))
        for index, warp in enumerate(curve.warps):
            row = {"speaker": speaker, **({"step": index + 1} if curve.is_path else {}), **warp.parameters}
            if curve.errors is None:
                yield row | {"log_likelihood": round(float(curve.log_likelihoods[index]) / curve.frames, 4)}
            else:
                yield row | {"wer": round(100 * int(curve.errors[index]) / words, 3)}

"""What Python programs can call. A mistake in the arguments raises `InputError`."""

import os
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from copy import copy
from dataclasses import dataclass, field, fields, replace
from functools import partial
from inspect import isabstract
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import TypeAdapter, ValidationError
from rich.console import Console

from asrnorm import warps
from asrnorm.arrays import FloatArray
from asrnorm.asr.extractor import SpeakerFeatures
from asrnorm.asr.transform import FeatureTransform
from asrnorm.config.command import with_command
from asrnorm.config.compose import as_arguments, composed
from asrnorm.config.load import checked
from asrnorm.corpus.in_memory import as_speakers, as_utterances, checked_rate, checked_samples, is_array
from asrnorm.errors import InputError
from asrnorm.experiment import run as experiment
from asrnorm.experiment.new_recordings import recognise_recordings
from asrnorm.export.folder import filling
from asrnorm.features.frontend import FrontEnd
from asrnorm.features.settings import FeatureSettings
from asrnorm.normalize.speaker_factors import find_factors
from asrnorm.normalize.ubm_file import UBM_FILE
from asrnorm.runtime.workers import start_workers
from asrnorm.store.choice import choose_system
from asrnorm.store.export_source import speaker_features
from asrnorm.store.factors import StoredFactors, factor_rows, holds_factors, stored_reference, write_factors
from asrnorm.store.output import output_folder, write_output
from asrnorm.store.run import StoredRun
from asrnorm.store.systems import StoredSystem
from asrnorm.warps import Band, Warp

# Marks a warp that a run applied as a matrix. It is no field, so the warp still equals any other with the same map.
_AS_MATRIX = "_asrnorm_as_matrix"

Made = TypeVar("Made")
Folder = str | os.PathLike[str]
Recording = FloatArray | str | os.PathLike[str]
Speakers = Recording | Sequence[Recording] | Mapping[str, Recording | Sequence[Recording]]


@dataclass(frozen=True, eq=False)
class Recognised:
    """What `estimate` found for one recording."""

    words: tuple[str, ...]
    warps: tuple[Warp, ...]  # one, unless the method has a warp for each region of an utterance
    estimated: bool  # if not, the warp is the identity
    features: NDArray[np.float32] = field(repr=False)  # (frames, dimension), as the recogniser saw them
    notes: tuple[str, ...] = ()  # what the command would have said

    @property
    def warp(self) -> Warp:
        return _only(self.warps)


def make_warp(family: str | type[Warp] = "Linear", *, sample_rate: int, **parameters: Any) -> Warp:
    """A map from the speaker's Hz to the model's. `family` is a class, or the name of one in `asrnorm.warps`."""
    known = {name: kind for name in warps.__all__ if _is_family(kind := getattr(warps, name))}
    kind = known.get(family) if isinstance(family, str) else family
    if kind is None or not _is_family(kind):
        raise InputError(f"There is no family {family!r}. Choose from: {', '.join(known)}.")
    nyquist_hz = checked_rate(sample_rate) / 2
    return _increasing(_made(kind, parameters, band=Band(FeatureSettings.low_hz, nyquist_hz, nyquist_hz)))


def compute_features(
    samples: FloatArray, *, sample_rate: int, warp: Warp | None = None, **settings: Any
) -> NDArray[np.float32]:
    """The (frames, dimension) features of (samples,) from -1 to 1. `settings` are the command's `features.` keys."""
    sample_rate = checked_rate(sample_rate)
    if warp is not None:
        if not isinstance(warp, Warp):
            raise InputError(f"warp is {warp!r}. Give one from make_warp, load_warps or estimate.")
        if (rate := 2 * warp.band.nyquist_hz) != sample_rate:
            raise InputError(f"The warp is for {rate:g} Hz, and sample_rate is {sample_rate}. Resample the audio.")
        settings = {"low_hz": warp.band.low_hz, "high_hz": warp.band.high_hz} | settings
    front_end = FrontEnd(_made(FeatureSettings, settings, sample_rate=sample_rate), sample_rate=sample_rate)
    features = SpeakerFeatures([front_end.spectra(checked_samples(samples, sample_rate))], front_end)
    if warp is None:
        return np.asarray(features.unwarped[0], np.float32)
    in_band = _increasing(replace(warp, band=front_end.band))
    transform = FeatureTransform((in_band,), apply="matrix" if hasattr(warp, _AS_MATRIX) else "filters")
    return np.asarray(features.transformed({0: transform})[0], np.float32)


def estimate(
    run: Folder,
    recordings: Recording | Sequence[Recording],
    *,
    sample_rate: int | None = None,
    method: str | None = None,
    condition: Mapping[str, object] | None = None,
) -> list[Recognised]:
    """The warp and the words of each of one speaker's recordings: files, or arrays at `sample_rate`."""
    notes: list[str] = []
    stored_run, stored = _opened(run, method, condition, notes)
    every = list(recordings) if isinstance(recordings, list | tuple) else [recordings]
    if not every:
        raise InputError("There are no recordings. Give at least one.")
    with as_utterances(every, sample_rate=sample_rate, speaker="speaker") as utterances:
        system, found = recognise_recordings(
            stored_run, stored, utterances, jobs=1, console=Console(quiet=True), say=notes.append
        )
        estimates = {utterances[i].id: each for each in found.estimates.get("speaker", ()) for i in each.utterances}
        recogniser = system.recogniser.for_speaker(found.speakers.speakers["speaker"])
        features = speaker_features(recogniser, {name: each.transform for name, each in estimates.items()})
    results = []
    for utterance, own in zip(utterances, features, strict=True):
        each = estimates.get(utterance.id)
        used = _marked(each.transform) if each else (system.recogniser.extractor.front_end.identity,)
        own = np.asarray(own, np.float32)
        results.append(Recognised(found.words(utterance), used, bool(each and each.found), own, tuple(notes)))
    return results


def find_warps(
    recordings: Speakers,
    *,
    sample_rate: int | None = None,
    by_folder: bool = False,
    reference: Speakers | None = None,
    out: Folder | None = None,
) -> pd.DataFrame:
    """The rows of `asrnorm warps`' warps.csv: each speaker's linear factor, from audio alone."""
    if not isinstance(out, str | os.PathLike | None):
        raise InputError(f"out is of type {type(out).__name__}. Give the path of a new folder.")
    notes: list[str] = []
    speakers = partial(as_speakers, sample_rate=sample_rate, by_folder=by_folder, say=notes.append)
    named = reference if isinstance(reference, list | tuple) else [reference]
    ubm = stored_reference([Path(each) for each in named if isinstance(each, str | os.PathLike)])
    with (
        speakers(recordings) as utterances,
        nullcontext(ubm) if ubm or reference is None else speakers(reference) as against,
        filling(Path(out).expanduser(), last=UBM_FILE) if out else nullcontext() as folder,
        start_workers(Console(quiet=True), jobs=1) as workers,
    ):
        found = find_factors(utterances, against, workers)
        notes += found.notes
        if folder:
            write_factors(found, notes, folder, lasting_audio=not any(map(is_array, utterances)))
    rows = factor_rows(found)
    rows.attrs["notes"] = tuple(notes)
    return rows


def load_warps(
    run: Folder, *, method: str | None = None, condition: Mapping[str, object] | None = None
) -> dict[str, Warp]:
    """A folder's warps, by speaker or, if the method's scope is the utterance, by utterance."""
    if isinstance(run, str | os.PathLike) and holds_factors(Path(run)):
        return StoredFactors.open(Path(run), method, condition or {}).warps
    stored_run, stored = _opened(run, method, condition, [])
    by_utterance = stored_run.settings.methods[stored.method].scope == "utterance"
    return {
        name: _only(_marked(each.transform))
        for each in stored_run.transforms(stored)
        for name in (each.utterances if by_utterance else (each.speaker,))
    }


def run_experiment(
    settings: Mapping[str, object] | None = None, /, *, progress: bool = False, **more: object
) -> pd.DataFrame:
    """The rows of results.csv, for settings under the command's keys. A folder is written only if `out` is one."""
    if not isinstance(settings, Mapping | None):
        raise InputError(f"The settings are {settings!r}. Give a dictionary or keywords, as in corpus='an4'.")
    given = {**(settings or {}), **more}
    out = given.pop("out", None)
    config = composed(given if out is None else given | {"out": out})
    chosen = checked(config)
    with output_folder(chosen.out) if chosen.out else nullcontext() as folder:
        finished = experiment.run_experiment(
            chosen, Console(stderr=True, quiet=not progress, highlight=False, soft_wrap=True)
        )
        if folder:
            write_output(finished, with_command(config, as_arguments(given)), folder)
    results = finished.record.results.assign(corpus=finished.record.corpus, synthetic=finished.record.synthetic)
    results.attrs["notes"] = (*finished.record.notes, *finished.record.marks)
    return results


def _opened(
    run: Folder, method: str | None, condition: Mapping[str, object] | None, notes: list[str]
) -> tuple[StoredRun, StoredSystem]:
    if not isinstance(run, str | os.PathLike):
        raise InputError(f"run is of type {type(run).__name__}. Give the path of the folder that was a run's `out`.")
    if not isinstance(condition, Mapping | None):
        raise InputError(f"condition is {condition!r}. Give a dictionary, such as {{'features': 'plp'}}.")
    stored_run = StoredRun.open(Path(run))
    return stored_run, choose_system(stored_run, method, condition or {}, notes.append)


def _is_family(kind: object) -> bool:
    return isinstance(kind, type) and issubclass(kind, Warp) and not isabstract(kind)


def _made(kind: type[Made], values: Mapping[str, Any], **fixed: object) -> Made:
    names = [each.name for each in fields(kind) if each.name not in fixed]  # type: ignore[arg-type]
    if unknown := [name for name in values if name not in names]:
        raise InputError(f"There is no argument {unknown[0]}. Choose from: {', '.join(names)}.")
    if endless := [name for name, value in values.items() if isinstance(value, float) and not np.isfinite(value)]:
        raise InputError(f"{endless[0]}={values[endless[0]]}: give a finite number.")
    try:
        return TypeAdapter(kind).validate_python({**values, **fixed})
    except ValidationError as error:
        problem = error.errors()[0]
        raise InputError(f"{'.'.join(map(str, problem['loc']))}={problem['input']!r}: {problem['msg']}.") from None


def _increasing(warp: Warp) -> Warp:
    if not warp.is_valid():
        usual = ", ".join(f"{name} {low:g} to {high:g}" for name, (low, high, _) in warp.default_grid().items())
        raise InputError(f"{type(warp).__name__} does not increase with {warp.parameters}. Usual are: {usual}.")
    return warp


def _marked(transform: FeatureTransform) -> tuple[Warp, ...]:
    """So that `compute_features` applies them as the run did."""
    found = tuple(map(copy, transform.warps))
    for warp in found if transform.apply == "matrix" else ():
        object.__setattr__(warp, _AS_MATRIX, True)
    return found


def _only(found: Sequence[Warp]) -> Warp:
    if len(found) > 1:
        raise InputError("The method has a warp for each region of an utterance. Use the `warps` that estimate gives.")
    return found[0]

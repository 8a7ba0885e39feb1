"""The folder that `asrnorm estimate` writes. It can stand for the run."""

import shutil
from pathlib import Path
from typing import Any

import pandas as pd

from asrnorm.normalize.two_pass import Recognition
from asrnorm.report.storage import write_table
from asrnorm.store import files
from asrnorm.store.run import StoredRun
from asrnorm.store.source_audio import NEW_RECORDINGS, write_recordings
from asrnorm.store.systems import StoredSystem
from asrnorm.store.warps import Row, estimate_as_columns, transform_as_data


def write_estimate(run: StoredRun, stored: StoredSystem, found: Recognition, folder: Path) -> None:
    _write_results(run, stored, found, folder)
    _copy_system(run, stored, folder)


def _write_results(run: StoredRun, stored: StoredSystem, found: Recognition, folder: Path) -> None:
    source: dict[str, Any] = {"corpus": NEW_RECORDINGS, "synthetic": run.synthetic}
    by_utterance = run.settings.methods[stored.method].scope == "utterance"
    hypotheses: list[Row] = []
    warps: list[Row] = []
    exact: list[Row] = []
    for speaker, data in found.speakers.speakers.items():
        own, row = data.utterances, stored.key | {"draw": 1, "speaker": speaker}
        gender = {"model_gender": data.gender} if data.gender else {}
        hypotheses += [row | {"utterance": u.id, "hypothesis": " ".join(found.words(u))} | gender for u in own]
        for each in found.estimates.get(speaker, ()):
            names = [own[index].id for index in each.utterances]
            warps.append(row | {"utterance": names[0] if by_utterance else ""} | estimate_as_columns(each))
            exact.append(row | {"utterances": names} | transform_as_data(each.transform))
    write_table(pd.DataFrame(hypotheses), folder / "hypotheses.csv", **source)
    columns = None if warps else [*stored.key, "draw", "speaker", "utterance", "alpha"]
    write_table(pd.DataFrame(warps, columns=columns), folder / "warps.csv", **source)
    files.write_list(folder / files.WARPS_FILE, "warps", exact, **source)
    write_recordings(folder, [each for data in found.speakers.speakers.values() for each in data.utterances], **source)


def _copy_system(run: StoredRun, stored: StoredSystem, folder: Path) -> None:
    """So that the folder outlives the run, which a later one may replace."""
    models = {Path(name).name for which in (stored.first_pass, stored.second_pass) for name in which.models.values()}
    for name in (
        files.CONFIG_FILE,
        *(files.of_fold(each, stored.fold) for each in (files.LEXICON_FILE, files.LANGUAGE_FILE)),
        *models,
        *([Path(stored.ubm).name] if stored.ubm else []),
    ):
        shutil.copyfile(run.folder / name, folder / name)
    files.write_list(
        folder / files.SYSTEMS_FILE, "systems", [stored.as_data()], corpus=run.corpus, synthetic=run.synthetic
    )

"""The folder that a run leaves."""

import json
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from platform import python_version
from typing import Any

import pandas as pd
import yaml

from asrnorm.errors import InputError
from asrnorm.pipeline import stored
from asrnorm.pipeline.cache import writable_folder
from asrnorm.pipeline.digest import engine_versions, versions
from asrnorm.pipeline.run import Outcome
from asrnorm.report.files import write_report
from asrnorm.report.record import RUN_FILE, write_run
from asrnorm.report.storage import write_table
from asrnorm.report.voices import VOICE_FILES

# Files that only some runs write. Those of an earlier run in the folder would pass for this one's.
_OPTIONAL = ("model.npz", "model-mfcc-*.npz", "model-plp-*.npz", "nbest.csv", *VOICE_FILES)
# By these a folder counts as a finished run. They go first and come last, so that two runs' files never pass for one.
_SEALS = (stored.SYSTEMS_FILE, RUN_FILE)


@contextmanager
def output_folder(out: Path) -> Iterator[Path]:
    """Made before the long work, and removed again if nothing comes of that."""
    existed = out.expanduser().exists()
    folder = writable_folder(out, key="out")
    try:
        yield folder
    finally:
        if not existed and not any(folder.iterdir()):
            folder.rmdir()


def write_output(outcome: Outcome, config: Mapping[str, Any], folder: Path) -> None:
    """Files are written aside and moved in last, so a run that fails leaves an earlier one whole."""
    aside = folder / ".writing"
    try:
        shutil.rmtree(aside, ignore_errors=True)  # left by a run that was killed
        aside.mkdir()
        _write_files(outcome, config, aside)
        if (folder / RUN_FILE).exists():
            for stale in (path for pattern in (*_SEALS, *_OPTIONAL) for path in folder.glob(pattern)):
                stale.unlink()
        for path in sorted(aside.iterdir(), key=lambda path: path.name in _SEALS):
            path.replace(folder / path.name)
    except OSError as error:
        remedy = "Free some space or name another folder."
        raise InputError(f"out: cannot write into {folder} ({error.strerror}). {remedy}") from error
    finally:
        shutil.rmtree(aside, ignore_errors=True)


def _write_files(outcome: Outcome, config: Mapping[str, Any], folder: Path) -> None:
    record, vocabulary = outcome.record, outcome.vocabulary
    source: dict[str, Any] = {"corpus": record.corpus, "synthetic": record.synthetic}
    write_run(record, folder)
    write_report(record, folder)
    if outcome.rows["nbest"]:
        write_table(pd.DataFrame(outcome.rows["nbest"]), folder / "nbest.csv", **source)
    for name, model in outcome.models.items():
        model.save(folder / name)
    vocabulary.lm.save(folder / stored.LANGUAGE_FILE)
    lexicon = {word: vocabulary.lexicon[word] for word in vocabulary.lm.words}
    (folder / stored.LEXICON_FILE).write_text(json.dumps(lexicon, ensure_ascii=False), encoding="utf-8")
    stored.write_list(folder / stored.SYSTEMS_FILE, "systems", list(map(asdict, outcome.systems)), **source)
    stored.write_list(folder / stored.WARPS_FILE, "warps", outcome.rows["warpings"], **source)
    packages = {"python": python_version()} | versions() | engine_versions(config["engine"])
    provenance = {"corpus_fingerprint": outcome.fingerprint, "versions": packages}
    features = {**config["features"], "sample_rate": outcome.sample_rate}
    text = yaml.safe_dump(
        {**config, "features": features, "provenance": provenance}, sort_keys=False, allow_unicode=True
    )
    (folder / stored.CONFIG_FILE).write_text(text, encoding="utf-8", newline="\n")

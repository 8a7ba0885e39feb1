"""The folder that a run leaves."""

import json
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from platform import python_version
from tempfile import TemporaryDirectory
from typing import Any

from omegaconf import OmegaConf

from asrnorm.errors import InputError
from asrnorm.pipeline.run import Outcome
from asrnorm.report.files import write_report
from asrnorm.report.record import write_run
from asrnorm.report.storage import write_table
from asrnorm.report.voices import VOICE_FILES

_PACKAGES = ("asrnorm", "numpy", "scipy", "numba", "soundfile", "jiwer", "hydra-core")
# Files that only some runs write. Those of an earlier run in the folder would pass for this one's.
_OPTIONAL = ("model.npz", "model-mfcc-*.npz", "model-plp-*.npz", "nbest.csv", *VOICE_FILES)


def write_output(outcome: Outcome, config: Mapping[str, Any], folder: Path) -> None:
    """Files are written aside and moved in last, so a run that fails leaves an earlier one whole."""
    try:
        with TemporaryDirectory(prefix=".writing-", dir=folder) as aside:
            _write_files(outcome, config, Path(aside))
            if (folder / "run.json").exists():
                for stale in (path for pattern in _OPTIONAL for path in folder.glob(pattern)):
                    stale.unlink()
            for path in Path(aside).iterdir():
                path.replace(folder / path.name)
    except OSError as error:
        remedy = "Free some space or name another folder."
        raise InputError(f"out: cannot write into {folder} ({error.strerror}). {remedy}") from error


def _write_files(outcome: Outcome, config: Mapping[str, Any], folder: Path) -> None:
    record = outcome.record
    write_run(record, folder)
    write_report(record, folder)
    if len(outcome.nbest):
        write_table(outcome.nbest, folder / "nbest.csv", corpus=record.corpus, synthetic=record.synthetic)
    for setup, model in outcome.models.items():
        suffix = f"-{setup.features}-{setup.train_fraction:g}" if len(outcome.models) > 1 else ""
        model.save(folder / f"model{suffix}.npz")
    (folder / "pronunciations.json").write_text(json.dumps(outcome.lexicon, ensure_ascii=False), encoding="utf-8")
    provenance = {
        "corpus_fingerprint": outcome.corpus_fingerprint,
        "versions": {"python": python_version()} | {name: version(name) for name in _PACKAGES},
    }
    features = {**config["features"], "sample_rate": outcome.sample_rate}
    OmegaConf.save({**config, "features": features, "provenance": provenance}, folder / "config.yaml")

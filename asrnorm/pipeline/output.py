"""The folder that a run leaves."""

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
from asrnorm.report.voices import VOICE_FILES

_PACKAGES = ("asrnorm", "numpy", "scipy", "numba", "soundfile", "jiwer", "hydra-core")
# Files that only some runs write. Those of an earlier run in the folder would pass for this one's.
_OPTIONAL = ("model.npz", "model-mfcc-*.npz", "model-plp-*.npz", *VOICE_FILES)


def write_output(outcome: Outcome, config: Mapping[str, Any], folder: Path) -> None:
    """Files are written aside and moved in last, so a run that fails leaves an earlier one whole."""
    provenance = {
        "corpus_fingerprint": outcome.corpus_fingerprint,
        "versions": {"python": python_version()} | {name: version(name) for name in _PACKAGES},
    }
    features = {**config["features"], "sample_rate": outcome.sample_rate}
    try:
        with TemporaryDirectory(prefix=".writing-", dir=folder) as name:
            aside = Path(name)
            write_run(outcome.record, aside)
            write_report(outcome.record, aside)
            OmegaConf.save({**config, "features": features, "provenance": provenance}, aside / "config.yaml")
            for setup, model in outcome.models.items():
                suffix = f"-{setup.features}-{setup.train_fraction:g}" if len(outcome.models) > 1 else ""
                model.save(aside / f"model{suffix}.npz")
            if (folder / "run.json").exists():
                for stale in (path for pattern in _OPTIONAL for path in folder.glob(pattern)):
                    stale.unlink()
            for path in aside.iterdir():
                path.replace(folder / path.name)
    except OSError as error:
        raise InputError(
            f"out: cannot write into {folder} ({error.strerror}). Free some space or name another folder."
        ) from error

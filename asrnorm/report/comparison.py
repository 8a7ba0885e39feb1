"""Finished runs that are set side by side, and the settings in which they differ."""

import json
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml

from asrnorm.errors import InputError
from asrnorm.report.noise import NoiseLevel
from asrnorm.report.record import RUN_FILE, RunRecord, read_run
from asrnorm.report.storage import reading

# These change no figure, or only say how an experiment's tables look.
_IGNORED = re.compile(
    r"(out|cache|jobs|runner|cluster|provenance\.versions)(\..*)?|experiment(\.(?!name$|speakers$).*)?"
)
FINGERPRINT = "provenance.corpus_fingerprint"
NOISE_FINGERPRINT = "provenance.noise_fingerprint"


@dataclass(frozen=True, eq=False)
class Run:
    name: str  # its folder, without what the runs' paths have in common
    record: RunRecord
    settings: Mapping[str, str]  # only those in which the runs differ, by dotted key

    @cached_property
    def noise(self) -> NoiseLevel | None:
        return NoiseLevel.of_results(self.record.results)


def find_runs(folders: Sequence[Path]) -> list[Path]:
    """Each folder that is a run's, and for any other the runs below it, in order and each once."""
    found: dict[Path, None] = {}
    for folder in folders:
        if not folder.is_dir():
            raise InputError(f"{folder} is not a folder. Name a run's folder, or one that holds runs.")
        runs = [folder] if (folder / RUN_FILE).exists() else _runs_below(folder)
        if not runs:
            raise InputError(f"{folder} holds no finished run, since no {RUN_FILE} is in or below it. Name another.")
        found |= dict.fromkeys(run.resolve() for run in runs)
    return list(found)


def read_runs(folders: Sequence[Path]) -> list[Run]:
    paths = find_runs(folders)
    records = [read_run(path) for path in paths]
    configs = [_read_settings(path / "config.yaml") for path in paths]
    differing = [key for key in dict.fromkeys(key for config in configs for key in config) if _differs(key, configs)]
    parent = os.path.commonpath([path.parent for path in paths])
    return [
        Run(
            path.relative_to(parent).as_posix(),
            record,
            {key: config.get(key, "null") for key in differing if _applies(key, config)},
        )
        for path, record, config in zip(paths, records, configs, strict=True)
    ]


def method_of(key: str) -> str | None:
    """The one method on which a setting bears, if it is such a setting."""
    return key.split(".")[1] if key.startswith("methods.") else None


def _runs_below(folder: Path) -> list[Path]:
    runs = [path.parent for path in folder.rglob(RUN_FILE)]
    # A hidden folder holds a run that is still being written.
    runs = [run for run in runs if not any(part.startswith(".") for part in run.relative_to(folder).parts)]
    return sorted(runs, key=lambda run: re.sub(r"\d+", lambda digits: digits[0].zfill(20), str(run)))


def _read_settings(path: Path) -> dict[str, str]:
    with reading(path):
        try:
            config = yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        except yaml.YAMLError as error:
            raise ValueError(" ".join(str(error).split())) from error
        if not isinstance(config, dict):
            raise ValueError("holds no settings")
    config = {"repeats": 1} | config  # which an earlier release does not record
    return {key: text for key, text in _flattened(config) if not _IGNORED.fullmatch(key)}


def _flattened(config: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in config.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{name}.")
        elif name == "steps" and isinstance(value, list):
            yield from _flattened(dict(enumerate(value)), f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", _as_text(value)


def _as_text(value: object) -> str:
    """As on the command line, where 1 and 1.0 are the same."""
    if isinstance(value, list):
        return f"[{','.join(map(_as_text, value))}]"
    return json.dumps(value).removesuffix(".0") if isinstance(value, int | float | None) else str(value)


def _applies(key: str, config: Mapping[str, str]) -> bool:
    """A method's settings say nothing of a run that lacks the method."""
    return (method := method_of(key)) is None or any(method_of(other) == method for other in config)


def _differs(key: str, configs: Sequence[Mapping[str, str]]) -> bool:
    return len({config.get(key, "null") for config in configs if _applies(key, config)}) > 1

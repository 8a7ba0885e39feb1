"""Composing the command line with Hydra, for one run or a sweep."""

import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException, MissingConfigException, OverrideParseException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from asrnorm.config.command import config_flags, with_command
from asrnorm.config.load import INPUT_PATHS, checked, register_defaults, resolved, unknown_key
from asrnorm.config.overrides import into_steps
from asrnorm.config.patching import replaced
from asrnorm.config.settings import Settings
from asrnorm.errors import InputError
from asrnorm.report.record import RUN_FILE
from asrnorm.runtime.workers import cores

Job = Callable[[Settings, Mapping[str, Any]], None]  # gets the checked settings, and as plain data with the command

_METHOD_KEY = re.compile(r"methods\.[^.]+\.")


class _JobError(RuntimeError):
    """A fault of ours in a job, which must not be taken for a mistake in the command line."""


@dataclass(frozen=True)
class _Task:
    """What Hydra calls, perhaps in another process."""

    job: Job
    arguments: Sequence[str]

    def __call__(self, config: DictConfig) -> None:
        plain, hydra_config = resolved(config), HydraConfig.get()
        sweep = hydra_config.mode == RunMode.MULTIRUN
        if sweep:
            plain["out"] = hydra_config.runtime.output_dir
        settings = checked(plain)
        if sweep and (together := hydra_config.launcher.get("n_jobs")) and settings.runner == "local":
            together = together if together > 0 else max(1, cores() + 1 + together)
            settings = replace(settings, jobs=max(1, (settings.jobs or cores()) // together))
        # In a sweep these are one combination's. An interpolation in them must stay as it is written.
        overrides = [as_typed(str(each)) for each in OmegaConf.to_container(hydra_config.overrides.task) or ()]
        try:
            self.job(settings, with_command(plain, overrides, self.arguments))
        except (OmegaConfBaseException, YAMLError, OSError, ValueError) as error:
            raise _JobError(error) from error


def is_sweep(arguments: Sequence[str]) -> bool:
    return not {"-m", "--multirun"}.isdisjoint(arguments)


def launch(job: Job, arguments: Sequence[str]) -> None:
    """Run the job once, or with -m for each combination, each in a folder of its own under `out`."""
    register_defaults()
    # A single run starts only once Hydra is done, which would add a line of its own to every error.
    composed: list[tuple[Settings, Mapping[str, Any]] | InputError] = []
    task = _Task(job if is_sweep(arguments) else lambda *given: composed.append(given), tuple(arguments))

    @hydra.main(config_path="pkg://asrnorm.configs", config_name="config", version_base="1.3")
    def main(config: DictConfig) -> None:
        try:
            task(config)
        except InputError as error:
            if is_sweep(arguments):
                raise
            composed.append(error)

    # Hydra wants all overrides in one row, so -m and the flags that say where the configs are go first.
    sweep, (flags, others) = ["-m"] * is_sweep(arguments), config_flags(arguments)
    overrides = [for_hydra(each, sweep=bool(sweep)) for each in others if not is_sweep([each])]
    with replaced(sys, "argv", ["asrnorm", *sweep, *flags, *overrides]), _full_errors():
        try:
            main()
        except (HydraException, OmegaConfBaseException, YAMLError, OSError, ValueError) as error:
            raise as_input_error(error) from error
    for each in composed:
        if isinstance(each, InputError):
            raise each
        job(*each)


@contextmanager
def _full_errors() -> Iterator[None]:
    """Without this variable Hydra prints an error itself, and exits with status 1."""
    old, os.environ["HYDRA_FULL_ERROR"] = os.environ.get("HYDRA_FULL_ERROR"), "1"
    try:
        yield
    finally:
        os.environ.pop("HYDRA_FULL_ERROR", None)
        os.environ.update({} if old is None else {"HYDRA_FULL_ERROR": old})


def sweep(job: Job, arguments: Sequence[str], folder: Path) -> list[Path]:
    """Launch every combination, with `folder` as `out`. Gives the folders in it that this sweep has filled."""
    given = dict(argument.partition("=")[::2] for argument in arguments)
    if "${" in str(folder):
        raise InputError("out must be one plain folder for the whole sweep. Each run gets a folder in it.")
    if (folder / RUN_FILE).exists():
        raise InputError(f"out: {folder} holds a single run, whose results the sweep's would replace. Name another.")
    added = [f"out={folder}"]
    if given.get("hydra/launcher") == "joblib" and given.get("jobs", "").isdecimal():
        added.append(f"hydra.launcher.n_jobs={given.get('hydra.launcher.n_jobs', given['jobs'])}")
    launch(job, [*added, *(argument for argument in arguments if not argument.startswith("out="))])
    if not (began := folder / "multirun.yaml").exists():  # Hydra only printed something
        return []
    since = began.stat().st_mtime_ns
    filled = [path.parent for path in folder.rglob(RUN_FILE) if path.stat().st_mtime_ns >= since]
    return sorted(filled, key=lambda path: (len(path.name), path))


def for_hydra(argument: str, *, sweep: bool) -> str:
    """Hydra's grammar refuses accents and brackets, and reads 007 as a number, unless they are in quotes.

    It also wants a plus before a key that a file does not list, and a method's file lists only what is unusual.
    """
    key, _, value = argument.partition("=")
    if rewritten := into_steps(argument):
        return rewritten
    plus = "++" if _METHOD_KEY.match(key) or key.startswith("cluster.slurm.") else ""
    is_path = key in (*INPUT_PATHS, "out", "cache") or (plus and key.endswith(".file"))
    several = sweep and "," in value and key != "out" and not Path(value).exists()
    if not is_path or several or value in ("", "null") or value[0] in "'\"":
        return plus + argument
    return f"{plus}{key}={quoted(value)}"


def as_typed(override: str) -> str:
    """Without the pluses and quotes that `for_hydra` would add again."""
    key, _, value = override.partition("=")
    simpler = (f"{key.removeprefix('++')}={text}" for text in (value[1:-1], value))
    return next((each for each in simpler if for_hydra(each, sweep=False) == override), override)


def quoted(text: str) -> str:
    """In Hydra's grammar, where backslashes are doubled only before a quote or the end."""
    return "'" + re.sub(r"(\\*)('|\Z)", lambda found: found[1] * 2 + found[2].replace("'", r"\'"), text) + "'"


def as_input_error(error: Exception) -> InputError:
    message = str(error)
    if isinstance(error, MissingConfigException) and error.missing_cfg_file and error.options:
        group, _, name = error.missing_cfg_file.rpartition("/")
        return InputError(f"{group}={name} does not exist. Choose from: {', '.join(error.options)}.")
    if isinstance(error, OverrideParseException):
        return InputError(f"Cannot read {error.override!r}. Write key=value or 'key=[a,b]'; see asrnorm --help.")
    if found := re.match(r"Could not override '([^']+)'\.\nTo append", message):
        return unknown_key(found[1])
    if found := re.match(r"Ambiguous value for argument '\+*([^=]+)=([^']+)'", message):
        key, values = found.groups()
        return InputError(f"{key} has several values. Write '{key}=[{values}]' for a list, or add -m for a sweep.")
    return InputError(message.split("\nConfig search path")[0].strip())

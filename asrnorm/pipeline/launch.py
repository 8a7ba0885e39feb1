"""Composing the command line with Hydra, for one run or a sweep."""

import os
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any
from unittest.mock import patch

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException, MissingConfigException, OverrideParseException
from hydra.types import RunMode
from omegaconf import DictConfig
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from asrnorm.errors import InputError
from asrnorm.pipeline.config import checked, register_defaults, resolved, unknown_key
from asrnorm.pipeline.settings import Settings

Job = Callable[[Settings, Mapping[str, Any]], None]  # gets the checked settings, and the same as plain data

_PATH_KEYS = ("corpus.root", "corpus.lexicon", "corpus.lm", "resonances", "out", "cache")


def launch(job: Job, arguments: Sequence[str]) -> None:
    """Run the job once, or with -m for each combination, each in a folder of its own under `out`."""
    register_defaults()
    started = False

    @hydra.main(config_path="pkg://asrnorm.configs", config_name="config", version_base="1.3")
    def main(config: DictConfig) -> None:
        nonlocal started
        plain = resolved(config)
        if HydraConfig.get().mode == RunMode.MULTIRUN:
            plain["out"] = HydraConfig.get().runtime.output_dir
        settings = checked(plain)
        started = True
        job(settings, plain)

    sweep = not {"-m", "--multirun"}.isdisjoint(arguments)
    argv = ["asrnorm", *(_quoted(argument, sweep=sweep) for argument in arguments)]
    # Hydra reads sys.argv, and without this variable it prints an error itself and exits with status 1.
    with patch.object(sys, "argv", argv), patch.dict(os.environ, HYDRA_FULL_ERROR="1"):
        try:
            main()
        except (HydraException, OmegaConfBaseException, YAMLError, OSError, ValueError) as error:
            if started:
                raise
            raise _as_input_error(error) from error


def _quoted(argument: str, *, sweep: bool) -> str:
    """Hydra's grammar refuses accents and brackets, and reads 007 as a number, unless they are in quotes."""
    key, _, value = argument.partition("=")
    if key not in _PATH_KEYS or value in ("", "null") or value[0] in "'\"" or (sweep and "," in value):
        return argument
    escaped = re.sub(r"(\\*)('|$)", lambda found: found[1] * 2 + found[2].replace("'", r"\'"), value)
    return f"{key}='{escaped}'"


def _as_input_error(error: Exception) -> InputError:
    message = str(error)
    if isinstance(error, MissingConfigException) and error.missing_cfg_file and error.options:
        group, _, name = error.missing_cfg_file.rpartition("/")
        return InputError(f"{group}={name} does not exist. Choose from: {', '.join(error.options)}.")
    if isinstance(error, OverrideParseException):
        return InputError(f"Cannot read {error.override!r}. Write key=value or 'key=[a,b]'; see asrnorm --help.")
    if found := re.match(r"Could not override '([^']+)'\.\nTo append", message):
        return unknown_key(found[1])
    if found := re.match(r"Ambiguous value for argument '([^=]+)=([^']+)'", message):
        key, values = found.groups()
        return InputError(f"{key} has several values. Write '{key}=[{values}]' for a list, or add -m for a sweep.")
    return InputError(message.split("\nConfig search path")[0].strip())

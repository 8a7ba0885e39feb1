"""Settings from Python values, composed as a command line is, with no trace left in Hydra's global state."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from threading import Lock
from typing import Any

import hydra
import numpy as np
from hydra.core.global_hydra import GlobalHydra
from hydra.core.singleton import Singleton
from hydra.errors import HydraException
from omegaconf.basecontainer import BaseContainer
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from asrnorm.config.launch import as_input_error, as_typed, for_hydra, quoted
from asrnorm.config.load import register_defaults, resolved
from asrnorm.config.patching import replaced
from asrnorm.errors import InputError

_one_at_a_time = Lock()
# Text that Hydra reads as text without its quotes too, and a value that is only such text, or a list of it.
_QUOTED_NAME = re.compile(r"'(?!(?i:null|true|false|inf|nan)')([A-Za-z][A-Za-z0-9_.-]*)'")
_NAMES_ONLY = re.compile(rf"[^=]+=\[?(?:{_QUOTED_NAME.pattern},?)+\]?")


def composed(values: Mapping[str, object]) -> dict[str, Any]:
    """Every setting as plain data, from those that are given under the command's keys."""
    overrides = _overrides(values)
    with _one_at_a_time, _own_hydra():
        register_defaults()
        try:
            with hydra.initialize_config_module("asrnorm.configs", version_base="1.3"):
                return resolved(hydra.compose("config", overrides))
        except (HydraException, OmegaConfBaseException, YAMLError, ValueError) as error:
            raise as_input_error(error) from None


def as_arguments(values: Mapping[str, object]) -> list[str]:
    """What gives the same settings on the command line."""
    typed = map(as_typed, _overrides(values))
    return [_QUOTED_NAME.sub(r"\1", each) if _NAMES_ONLY.fullmatch(each) else each for each in typed]


def _overrides(values: Mapping[str, object]) -> list[str]:
    # Hydra takes no null for a choice, and having no experiment is the default.
    values = {key: value for key, value in values.items() if key != "experiment" or value is not None}
    return [for_hydra(f"{key}={_written(value, key=key)}", sweep=False) for key, value in values.items()]


@contextmanager
def _own_hydra() -> Iterator[None]:
    """The caller may be a Hydra application itself."""
    copy = Singleton.get_state()
    with replaced(Singleton, "_instances", {}), replaced(BaseContainer, "_resolvers", {}):
        Singleton.set_state(copy)
        GlobalHydra.instance().clear()
        yield


def _written(value: object, *, key: str) -> str:
    """In Hydra's grammar. Text is quoted, so that it stays what it is."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if value is None:
        return "null"
    if isinstance(value, bool | int | float):
        return repr(value)
    if isinstance(value, str | os.PathLike):
        literal = re.sub(r"(\\*)\$\{", r"\1\1\\${", os.fspath(value))
        return quoted(literal)
    if isinstance(value, Mapping):
        return "{" + ",".join(f"{name}:{_written(each, key=key)}" for name, each in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ",".join(_written(each, key=key) for each in value) + "]"
    raise InputError(f"{key} cannot be a {type(value).__name__}. Give text, a number, a path or a list.")

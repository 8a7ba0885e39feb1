"""The edge where Hydra's config becomes checked settings."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from difflib import get_close_matches
from typing import Any, cast

from hydra.core.config_store import ConfigStore
from hydra.errors import InstantiationException
from hydra.utils import instantiate
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException
from pydantic import TypeAdapter, ValidationError

from asrnorm.errors import InputError
from asrnorm.pipeline.settings import Settings
from asrnorm.warps import Warp


def register_defaults() -> None:
    """Give Hydra the dataclasses' defaults, as the config that `config.yaml` starts from."""
    ConfigStore.instance().store(name="every_setting", node=asdict(Settings()))


def resolved(config: DictConfig) -> dict[str, Any]:
    try:
        return cast(dict[str, Any], OmegaConf.to_container(config, resolve=True, throw_on_missing=True))
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from error


def checked(config: Mapping[str, Any]) -> Settings:
    methods = config.get("methods")
    if isinstance(methods, Mapping):
        config = {**config, "methods": {name: _with_family(name, method) for name, method in methods.items()}}
    try:
        return TypeAdapter(Settings).validate_python(config)
    except ValidationError as error:
        raise InputError(_explained(error, config)) from error


def unknown_key(key: str) -> InputError:
    if key.startswith("methods.") and key.count(".") > 1:
        return InputError(f"There is no setting {key}. Is its method among `methods`, and its name spelt right?")
    close = get_close_matches(key, list(_keys(asdict(Settings()))), n=1)
    return InputError(
        f"There is no setting {key}. " + (f"Did you mean {close[0]}?" if close else "See asrnorm --help.")
    )


def _keys(config: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for name, value in config.items():
        yield prefix + name
        if isinstance(value, Mapping):
            yield from _keys(value, f"{prefix}{name}.")


def _with_family(name: str, method: Any) -> Any:
    if not isinstance(method, Mapping) or "family" not in method:
        return method
    family, key = method["family"], f"methods.{name}.family"
    if not isinstance(family, Mapping) or "_target_" not in family:
        raise InputError(f"{key} needs a _target_, such as asrnorm.warps.Linear.")
    # Warps are keys of caches, so what they hold must be hashable.
    options = {option: tuple(value) for option, value in family.items() if isinstance(value, list)}
    try:
        build = instantiate(family, _partial_=True, _convert_="all")
    except InstantiationException as error:
        raise InputError(f"{key}: {family['_target_']} cannot be imported. Check its name and PYTHONPATH.") from error
    if not (isinstance(build.func, type) and issubclass(build.func, Warp)):
        raise InputError(f"{key}: {family['_target_']} is not a subclass of asrnorm.warps.Warp.")
    build.keywords.update(options)
    return {**method, "family": build}


def _explained(error: ValidationError, config: Mapping[str, Any]) -> str:
    """A line for each key. Pydantic reports each alternative of a union apart, under a longer location."""
    causes: dict[str, list[str]] = {}
    for problem in error.errors():
        path: list[str] = []
        value: Any = config
        for step in problem["loc"]:
            if not (isinstance(value, Mapping) and step in value):
                break
            path, value = [*path, str(step)], value[step]
        key = ".".join(path)
        if problem["type"] == "unexpected_keyword_argument":
            return str(unknown_key(key))
        cause = problem["msg"].removeprefix("Value error, ").replace("Input should", "should")
        causes.setdefault((key or "The settings") if isinstance(value, Mapping) else f"{key}={value}", []).append(cause)
    return "\n".join(f"{key}: {', or '.join(dict.fromkeys(found))}." for key, found in causes.items())

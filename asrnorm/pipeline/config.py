"""The edge where Hydra's config becomes checked settings."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from difflib import get_close_matches
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, cast

from hydra.core.config_store import ConfigStore
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException
from pydantic import TypeAdapter, ValidationError

from asrnorm.errors import InputError
from asrnorm.normalize.method import Method
from asrnorm.pipeline.settings import Settings
from asrnorm.warps import Warp

INPUT_PATHS = ("corpus.root", "corpus.train_root", "corpus.lexicon", "corpus.lm", "resonances")


def register_defaults() -> None:
    """Give Hydra the dataclasses' defaults, as the config that `config.yaml` starts from."""
    ConfigStore.instance().store(name="every_setting", node=asdict(Settings()))


def resolved(config: DictConfig) -> dict[str, Any]:
    """Plain data that means the same in any working folder."""
    try:
        plain = cast(dict[str, Any], OmegaConf.to_container(config, resolve=True, throw_on_missing=True))
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from error
    if isinstance(methods := plain.get("methods"), Mapping):
        plain["methods"] = {name: _in_full(name, method) for name, method in methods.items()}
    for key in (*INPUT_PATHS, "cache"):
        *groups, name = key.split(".")
        group = plain
        for step in groups:
            group = group[step] if isinstance(group.get(step), dict) else {}
        if isinstance(group.get(name), str):
            group[name] = str(Path(group[name]).expanduser().absolute())
    return plain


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


def family_class(target: str, *, key: str) -> type[Warp]:
    module, _, name = str(target).rpartition(".")
    try:
        family = getattr(import_module(module), name)
    except (ImportError, AttributeError, ValueError, TypeError) as error:
        raise InputError(f"{key}: {target} cannot be imported ({error}). Check its name and PYTHONPATH.") from error
    if not (isinstance(family, type) and issubclass(family, Warp)):
        raise InputError(f"{key}: {target} is not a subclass of asrnorm.warps.Warp.")
    return family


def _in_full(name: str, method: Any) -> Any:
    """With every key, so that a stored run does not depend on the defaults."""
    if not isinstance(method, Mapping):
        return method
    if method and "family" not in method:
        raise InputError(
            f"methods.{name}.{next(iter(method))} is set, but {name} has no family. "
            "Is it among `methods`, and its name spelt right?"
        )
    return asdict(Method()) | {"family": {"_target_": "asrnorm.warps.Linear"}} | dict(method)


def _with_family(name: str, method: Any) -> Any:
    if not isinstance(method, Mapping):
        return method
    family, key = method["family"], f"methods.{name}.family"
    if not isinstance(family, Mapping) or "_target_" not in family:
        raise InputError(f"{key} needs a _target_, such as asrnorm.warps.Linear.")
    # Warps are keys of caches, so what they hold must be hashable.
    options: dict[str, Any] = {
        option: tuple(value) if isinstance(value, list) else value for option, value in family.items()
    }
    return {**method, "family": partial(family_class(options.pop("_target_"), key=key), **options)}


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

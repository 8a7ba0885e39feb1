"""The edge where Hydra's config becomes checked settings."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from difflib import get_close_matches
from pathlib import Path
from typing import Any, cast

from hydra.core.config_store import ConfigStore
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from asrnorm.config.methods import load_method
from asrnorm.config.overrides import lend_settings
from asrnorm.config.settings import Settings
from asrnorm.config.validation import validated
from asrnorm.errors import InputError
from asrnorm.noise.settings import GENERATED

INPUT_PATHS = ("corpus.root", "corpus.train_root", "corpus.lexicon", "corpus.lm", "resonances", "noise.source")


def register_defaults() -> None:
    """Give Hydra the dataclasses' defaults, as the config that `config.yaml` starts from."""
    ConfigStore.instance().store(name="every_setting", node=asdict(Settings()))


def resolved(config: DictConfig) -> dict[str, Any]:
    """Plain data that means the same in any working folder."""
    try:
        lent = lend_settings(config := config.copy())
        plain = cast(dict[str, Any], OmegaConf.to_container(config, resolve=True, throw_on_missing=True))
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from error
    for name, key in lent:
        del plain["methods"][name][key]
    for key in (*INPUT_PATHS, "cache"):
        *groups, name = key.split(".")
        group = plain
        for step in groups:
            group = group[step] if isinstance(group.get(step), dict) else {}
        names = ("", *GENERATED) if key == "noise.source" else ()
        if isinstance(group.get(name), str) and group[name] not in names:
            group[name] = str(Path(group[name]).expanduser().absolute())
    return plain


def checked(config: Mapping[str, Any]) -> Settings:
    if isinstance(methods := config.get("methods"), Mapping):
        config = {**config, "methods": {name: load_method(name, method) for name, method in methods.items()}}
    return validated(Settings, config, unknown=unknown_key)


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

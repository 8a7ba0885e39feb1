"""A step's setting counts as a key of its method too. Hydra needs help where that key must be there already."""

import json
import re
from importlib.resources import files

import yaml
from omegaconf import DictConfig, ListConfig, OmegaConf, open_dict

from asrnorm.config.methods import ABSENT

_SETTING = re.compile(r"(?P<sign>[~+]*)methods\.(?P<method>[\w-]+)\.(?P<key>\w+)(?P<rest>[^=]*)")


def into_steps(argument: str) -> str | None:
    """An override that deletes a packaged step's setting or changes an item of it, as it must be written."""
    if not (found := _SETTING.match(argument)):
        return None
    sign, name, key, rest = found.groups()
    file = files("asrnorm.configs") / "methods" / f"{name}.yaml"
    if key not in ABSENT or not (sign == "~" or re.search(r"\.\d+$", rest)) or not file.is_file():
        return None
    if not (rest or key.endswith("grid")):
        return f"++methods.{name}.{key}={json.dumps(ABSENT[key])}"
    # YAML alone cannot read an interpolation inside braces, but the packaged files have none there.
    steps = yaml.safe_load(file.read_text(encoding="utf-8"))[name].get("steps", [])
    place = next((place for place, step in enumerate(steps) if key in step), None)
    return None if place is None else f"{sign}methods.{name}.steps.{place}.{key}{rest}{argument[found.end() :]}"


def lend_settings(config: DictConfig) -> list[tuple[str, str]]:
    """So that `${methods.ls-ml.grid}` finds the step's grid. Gives the methods and keys that were added."""
    lent = []
    methods = config.get("methods")
    for name, method in methods.items_ex(resolve=False) if isinstance(methods, DictConfig) else ():
        steps = method.get("steps") if isinstance(method, DictConfig) else None
        for place, step in enumerate(steps if isinstance(steps, ListConfig) else ()):
            for key in step.keys() & ABSENT.keys() - method.keys() if OmegaConf.is_dict(step) else ():
                with open_dict(method):
                    method[key] = f"${{.steps.{place}.{key}}}"
                lent.append((str(name), key))
    return lent

"""The classes that a `_target_` names."""

from importlib import import_module
from typing import Any

from asrnorm.errors import InputError
from asrnorm.runtime.digest import digest


def class_named(target: object, base: Any, *, key: str, public_name: str) -> Any:
    """Only a subclass of `base` is given back, so a stranger's file cannot have just any function called."""
    module, _, name = str(target).rpartition(".")
    try:
        kind = getattr(import_module(module), name)
    except (ImportError, AttributeError, ValueError, TypeError) as error:
        raise InputError(f"{key}: {target} cannot be imported ({error}). Check its name and PYTHONPATH.") from error
    if not (isinstance(kind, type) and issubclass(kind, base)):
        raise InputError(f"{key}: {target} is not a subclass of {public_name}.")
    digest(kind)  # hashes its file now, since that may be edited while the run lasts
    return kind


def name_of(kind: Any) -> str:
    """One of ours goes by its public name, which stays when its file moves."""
    for package in ("asrnorm.warps", "asrnorm.steps"):
        if kind in vars(import_module(package)).values():
            return f"{package}.{kind.__name__}"
    return f"{kind.__module__}.{kind.__qualname__}"

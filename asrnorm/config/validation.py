"""Checking plain data against a dataclass of settings, with messages that name the keys."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, TypeVar

from pydantic import PydanticUserError, TypeAdapter, ValidationError

from asrnorm.errors import InputError

Checked = TypeVar("Checked")


def validated(
    kind: type[Checked], config: Mapping[str, Any], *, key: str = "", unknown: Callable[[str], InputError] | None = None
) -> Checked:
    """`key` is where the config stands among all settings, and `unknown` makes the error for a key that is none."""
    try:
        checked: Checked = TypeAdapter(kind).validate_python(config)
    except PydanticUserError as error:
        raise InputError(f"{key}: a setting of {kind.__name__} must be a number, text, a Path or a tuple.") from error
    except ValidationError as error:
        # A line for each key. Pydantic reports each alternative of a union apart, under a longer location.
        causes: dict[str, list[str]] = {}
        for problem in error.errors():
            path, value = _located(problem["loc"], config)
            name = ".".join([*[key] * bool(key), *path])
            if problem["type"] == "missing" and isinstance(value, Mapping):
                name = f"{name}.{problem['loc'][-1]}".removeprefix(".")
            if problem["type"] == "unexpected_keyword_argument":
                raise unknown(name) if unknown else InputError(f"There is no setting {name}.") from error
            cause = problem["msg"].removeprefix("Value error, ").replace("Input should", "should")
            causes.setdefault((name or "The settings") if isinstance(value, Mapping) else f"{name}={value}", []).append(
                cause
            )
        lines = (f"{name}: {', or '.join(dict.fromkeys(found))}." for name, found in causes.items())
        raise InputError("\n".join(lines)) from error
    return checked


@cache
def adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def _located(location: tuple[int | str, ...], value: Any) -> tuple[list[str], Any]:
    path: list[str] = []
    for step in location:
        if not (isinstance(value, Mapping) and step in value):
            break
        path, value = [*path, str(step)], value[step]
    return path, value

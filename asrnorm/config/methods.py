"""From a method's YAML to a `Method`, and back. This is the one place that turns a method's keys into steps.

A method lists its `steps`. Beside them, five keys add or remove packaged steps, and any other key that is not the
method's own sets the setting of that name in each step that has one. So a method may be written with keys alone.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

from annotated_types import Interval

from asrnorm import steps as packaged
from asrnorm.config.targets import class_named, name_of
from asrnorm.config.validation import adapter, validated
from asrnorm.errors import InputError
from asrnorm.normalize.method import Method, paths_in
from asrnorm.normalize.step import BaseStep
from asrnorm.warps import Linear, Warp

_VTLP_KEYS = ("vtlp", "vtlp_range", "vtlp_copies")
_OWN_KEYS = ("scope", "apply", "supervised", "own_model", "brief_model", *_VTLP_KEYS)
_SEARCHES: Mapping[str, type[BaseStep]] = {"grid": packaged.GridSearch, "nelder-mead": packaged.NelderMead}
_ORDER = (
    packaged.MeasureVoice,
    *_SEARCHES.values(),
    packaged.Regions,
    packaged.WarpPrior,
    packaged.Fmllr,
    packaged.MapAdaptation,
)
# The keys of the steps in a run's config.yaml, with the value that each has where the method has no such step.
ABSENT: Mapping[str, Any] = {
    **{"measure": [], "reference_hz": None},
    **{"search": None, "grid": {}, "child_grid": None, "evaluations": 50, "search_s": None},
    **{"criterion": "likelihood", "alignment": "fresh", "nbest": 100, "jacobian": 0.0},
    **{"regions": 1, "fmllr": False, "fmllr_blocks": False, "pool": False},
}


@dataclass(frozen=True)
class _Switches:
    measure: tuple[str, ...] = ()
    search: Literal["grid", "nelder-mead"] | None = None
    regions: Annotated[int, Interval(ge=1, le=8)] = 1
    fmllr: bool = False
    pool: bool = False


@dataclass
class _Entry:
    """A step that is not yet made."""

    kind: type[BaseStep]
    settings: dict[str, Any]


def load_method(name: str, config: object) -> Method:
    prefix = f"methods.{name}"
    if not isinstance(config, Mapping):
        raise InputError(f"{prefix} is {config!r}. Give the method's keys, such as `family` and `steps`.")
    if config and not {"family", "steps"} & config.keys():
        raise InputError(
            f"{prefix}.{next(iter(config))} is set, but {name} has no family and no steps. "
            "Is it among `methods`, and its name spelt right?"
        )
    keys = {key: value for key, value in config.items() if key not in ("family", "steps", *_OWN_KEYS)}
    entries = _listed(config.get("steps") or [], key=f"{prefix}.steps")
    switches = {each.name: keys[each.name] for each in fields(_Switches) if each.name in keys}
    _switch(entries, validated(_Switches, switches, key=prefix), given=set(switches))
    unused = [key for key, value in keys.items() if not _set(entries, key, value) and key not in switches]
    if unknown := [key for key in unused if key not in ABSENT]:
        known = dict.fromkeys(["family", "steps", *_OWN_KEYS, *(f.name for e in entries for f in fields(e.kind))])
        raise InputError(f"There is no setting {prefix}.{unknown[0]}. The method has: {', '.join(known)}.")
    own = {key: config[key] for key in _OWN_KEYS if key in config}
    own |= {"family": _family(config["family"], key=f"{prefix}.family")} if "family" in config else {}
    method = validated(Method, own | {"steps": [_made(each, key=prefix) for each in entries]}, key=prefix)
    return replace(method, warnings=tuple(_without_effect(method, config, unused)))


def method_as_config(method: Method) -> dict[str, Any]:
    """With every setting, so that a stored run does not depend on the defaults: as keys if those can say it all."""
    family = method.family if isinstance(method.family, partial) else partial(method.family)
    config: dict[str, Any] = {"family": {"_target_": name_of(family.func), **family.keywords}}
    config |= {key: getattr(method, key) for key in _OWN_KEYS if method.vtlp or key not in _VTLP_KEYS}
    settings = [adapter(type(step)).dump_python(step, mode="json") for step in method.steps]
    kinds = [type(step) for step in method.steps]
    keys = {**ABSENT, **{key: value for each in settings for key, value in each.items() if value or key in ABSENT}}
    keys["search"] = next((name for name, kind in _SEARCHES.items() if kind in kinds), None)
    keys |= {"fmllr": packaged.Fmllr in kinds, "pool": packaged.MapAdaptation in kinds}
    try:
        if load_method("", config | keys).steps == method.steps:
            return config | keys
    except InputError:
        pass
    return config | {"steps": [{"_target_": name_of(kind), **own} for kind, own in zip(kinds, settings, strict=True)]}


def _listed(steps: object, *, key: str) -> list[_Entry]:
    if not (
        isinstance(steps, list | tuple) and all(isinstance(each, Mapping) and "_target_" in each for each in steps)
    ):
        raise InputError(f"{key} must be a list, and each step needs a _target_, such as asrnorm.steps.GridSearch.")
    entries = []
    for place, step in enumerate(steps):
        kind = class_named(step["_target_"], BaseStep, key=f"{key}.{place}", public_name="asrnorm.steps.Step")
        own_fields = "__dataclass_fields__" in vars(kind)
        if not own_fields and (not hasattr(kind, "__dataclass_fields__") or "__init__" in vars(kind)):
            raise InputError(
                f"{key}.{place}: put @dataclass(frozen=True) above {kind.__name__}, and no __init__ in it."
            )
        if lacking := sorted(kind.__abstractmethods__):
            raise InputError(f"{key}.{place}: {kind.__name__} does not define {lacking[0]}.")
        entries.append(_Entry(kind, {name: value for name, value in step.items() if name != "_target_"}))
    return entries


def _switch(entries: list[_Entry], switches: _Switches, *, given: set[str]) -> None:
    if "measure" in given:
        _put(entries, packaged.MeasureVoice, wanted=bool(switches.measure))
    if "search" in given:
        kind = _SEARCHES[switches.search or "grid"]
        for each in (each for each in entries if each.kind in _SEARCHES.values() and each.kind is not kind):
            # The other search keeps the settings that the two share.
            each.kind, each.settings = kind, {k: v for k, v in each.settings.items() if k in kind.__dataclass_fields__}
        _put(entries, kind, wanted=bool(switches.search))
    if "regions" in given:
        _put(entries, packaged.Regions, wanted=switches.regions > 1)
    if "fmllr" in given:
        _put(entries, packaged.Fmllr, wanted=switches.fmllr)
    if "pool" in given:
        _put(entries, packaged.WarpPrior, wanted=switches.pool)
        _put(entries, packaged.MapAdaptation, wanted=switches.pool)


def _put(entries: list[_Entry], kind: type[BaseStep], *, wanted: bool) -> None:
    """Remove the step, or add it before the first of those that follow it in the usual order."""
    if not wanted:
        entries[:] = [each for each in entries if each.kind is not kind]
    elif all(each.kind is not kind for each in entries):
        later = _ORDER[_ORDER.index(kind) + 1 :]
        place = next((place for place, each in enumerate(entries) if each.kind in later), len(entries))
        entries.insert(0 if kind is packaged.MeasureVoice else place, _Entry(kind, {}))


def _set(entries: list[_Entry], key: str, value: object) -> bool:
    """Whether any step has the setting. A mapping, such as a grid, is merged as Hydra would."""
    takers = [each for each in entries if key in (field.name for field in fields(each.kind))]
    for each in takers:
        old = each.settings.get(key)
        each.settings[key] = {**old, **value} if isinstance(old, Mapping) and isinstance(value, Mapping) else value
    return bool(takers)


def _made(entry: _Entry, *, key: str) -> BaseStep:
    """With paths that mean the same in any working folder."""
    step = validated(entry.kind, entry.settings, key=key)
    values = {each.name: getattr(step, each.name) for each in fields(step) if each.init}
    paths = {name: _absolute(value) for name, value in values.items() if paths_in(value)}
    return replace(step, **paths) if paths else step


def _absolute(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return type(value)(map(_absolute, value))
    return value.expanduser().absolute() if isinstance(value, Path) else value


def _family(config: object, *, key: str) -> partial[Warp]:
    if not isinstance(config, Mapping) or "_target_" not in config:
        raise InputError(f"{key} needs a _target_, such as asrnorm.warps.Linear.")
    # Warps are keys of caches, so what they hold must be hashable.
    options = {name: tuple(value) if isinstance(value, list) else value for name, value in config.items()}
    return partial(class_named(options.pop("_target_"), Warp, key=key, public_name="asrnorm.warps.Warp"), **options)


def _without_effect(method: Method, config: Mapping[str, Any], unused: list[str]) -> Iterator[str]:
    complete = config.keys() >= ABSENT.keys()  # as in a config.yaml, where a default is no sign of a wish
    switch_for = {"reference_hz": "measure", "fmllr_blocks": "fmllr", "evaluations": "search=nelder-mead"}
    for key in unused:
        if config[key] != ABSENT[key] or (config[key] and not complete):
            yield f"{key} has no effect without {switch_for.get(key, 'search')}."
    usual = Method()
    for key in _VTLP_KEYS:
        if not method.vtlp and getattr(method, key) != getattr(usual, key):
            yield f"{key} has no effect without vtlp."
    idle = ["apply"] * (not method.finds_warps) + ["scope", "supervised"] * (not method.steps)
    idle = [key for key in idle if getattr(method, key) != getattr(usual, key)]
    if (
        not method.finds_warps
        and isinstance(family := method.family, partial)
        and (family.func is not Linear or family.keywords)
    ):
        idle.append("family")
    for key in idle:
        yield f"{key} has no effect, since no step estimates a warp."

"""docs/python.md against the real names and signatures."""

import dataclasses
import re
from functools import reduce
from inspect import signature
from pathlib import Path

import pytest

import asrnorm
from asrnorm import hmm, steps, warps

PAGE = (Path(__file__).parents[1] / "docs/python.md").read_text(encoding="utf-8")
PUBLIC = {name: getattr(module, name) for module in (asrnorm, warps, steps, hmm) for name in module.__all__}
# A name, perhaps with a member and with arguments, as in `Speech.features(warp)`.
MENTIONS = [
    (path, arguments)
    for path, arguments in re.findall(r"`(\w+(?:\.\w+)?)(\([^`\n]*\))?`", PAGE)
    if path.split(".")[0] in PUBLIC
]


def written(arguments):
    """Each argument's name, kind and default."""
    exec(f"def function{arguments}: ...", names := {})
    return [(each.name, each.kind, each.default) for each in signature(names["function"]).parameters.values()]


def real(function):
    fields = dataclasses.fields(function) if dataclasses.is_dataclass(function) else ()
    made = {each.name: each.default_factory() for each in fields if each.default_factory is not dataclasses.MISSING}
    parameters = [each for each in signature(function).parameters.values() if each.name != "self"]
    return [(each.name, each.kind, made.get(each.name, each.default)) for each in parameters]


def test_every_public_name_is_there_and_all_but_the_plain_types_with_a_signature():
    assert {path.split(".")[0] for path, _ in MENTIONS} == set(PUBLIC)
    signed = {path for path, arguments in MENTIONS if arguments}
    assert set(PUBLIC) - signed == {"InputError", "Recognised", "Warp", "Step", "Speech", "Estimate"}
    assert {f"Recognised.{each.name}" for each in dataclasses.fields(asrnorm.Recognised)} <= dict(MENTIONS).keys()


@pytest.mark.parametrize(("path", "arguments"), dict.fromkeys(each for each in MENTIONS if each[1] or "." in each[0]))
def test_the_reference_agrees_with_the_code(path, arguments):
    owner, *member = path.split(".")
    if arguments:
        assert written(arguments) == real(reduce(getattr, member, PUBLIC[owner]))
    else:
        assert member[0] in {*dir(PUBLIC[owner]), *PUBLIC[owner].__dataclass_fields__}


@pytest.mark.parametrize("name", [name for name in asrnorm.__all__ if name.islower() and name != "load_warps"])
def test_a_functions_table_explains_each_argument(name):
    section = re.search(rf"^### {name}\n.*?^\| Argument .*?\n\n", PAGE, re.MULTILINE | re.DOTALL)[0]
    explained = re.findall(r"\w+", " ".join(re.findall(r"^\| (`.*?) \|", section, re.MULTILINE)))
    assert explained == list(signature(PUBLIC[name]).parameters)

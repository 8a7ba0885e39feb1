"""An engine by its name. A library is imported only when it is chosen."""

from importlib.util import find_spec
from typing import Literal

from asrnorm.errors import InputError
from asrnorm.hmm.engine import Engine, NativeEngine

EngineName = Literal["native", "hmmlearn", "pomegranate"]


def make_engine(name: EngineName) -> Engine:
    match name:
        case "native":
            return NativeEngine()
        case "hmmlearn":
            from asrnorm.hmm.libraries.with_hmmlearn import HmmlearnEngine

            return HmmlearnEngine()
        case "pomegranate":
            require_pomegranate()
            from asrnorm.hmm.libraries.with_pomegranate import PomegranateEngine

            return PomegranateEngine()
    raise InputError(f"There is no engine {name!r}. Use native, hmmlearn or pomegranate.")


def require_pomegranate() -> None:
    for package in ("pomegranate", "torch"):
        if find_spec(package) is None:
            raise InputError(
                f"The package {package} is not installed. pomegranate and PyTorch are an extra: "
                'in a clone of asrnorm, run pip install ".[pomegranate]".'
            )

"""A laboratory for speaker normalization."""

from importlib import import_module
from typing import TYPE_CHECKING

from asrnorm.errors import InputError

__all__ = [
    "InputError",
    "Recognised",
    "compute_features",
    "estimate",
    "find_warps",
    "load_warps",
    "make_warp",
    "run_experiment",
]

if TYPE_CHECKING:
    from asrnorm.api import Recognised, compute_features, estimate, find_warps, load_warps, make_warp, run_experiment
else:

    def __getattr__(name: str) -> object:
        """Import on first use, so that the command's help does not wait for NumPy."""
        if name in __all__:
            return getattr(import_module("asrnorm.api"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})

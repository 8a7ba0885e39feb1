"""The recogniser: models, graphs, alignment, decoding and training."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["load_model", "to_hmmlearn", "to_pomegranate"]

if TYPE_CHECKING:
    from asrnorm.hmm.libraries.export import load_model, to_hmmlearn, to_pomegranate
else:

    def __getattr__(name: str) -> object:
        """Import on first use, so that reading this package's settings does not load Numba."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module("asrnorm.hmm.libraries.export"), name)

"""Numba's decorator with this package's options, keeping the function's type."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# No estimated quotients or roots: a loop's vector and scalar forms would then differ, and which of them runs
# depends on where its arrays happen to lie in memory.
_REORDER = {"reassoc", "contract", "nnan", "ninf", "nsz"}


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk and release the GIL.

    Numba's cache watches one file, so a kernel calls only kernels of its own module.
    """
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def vector_kernel(function: Function) -> Function:
    """A kernel whose arithmetic may be reordered into vector instructions. It must meet no infinity."""
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy", fastmath=_REORDER)(function))

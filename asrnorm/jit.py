"""Numba's decorator with this package's options, keeping the function's type."""

import os
import stat
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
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
    return cast(Function, _compiled(function))


def inlined_kernel(function: Function) -> Function:
    """A kernel for an inner loop, where a call with arrays would cost as much as the work."""
    return cast(Function, _compiled(function, forceinline=True))


def vector_kernel(function: Function) -> Function:
    """A kernel whose arithmetic may be reordered into vector instructions. It must meet no infinity."""
    return cast(Function, _compiled(function, fastmath=_REORDER))


def _compiled(function: Callable[..., Any], **options: Any) -> Any:
    """In a container, neither the package's folder nor the home may be writable, and Numba tries no other."""
    jit = partial(numba.njit, nogil=True, error_model="numpy", **options)
    with suppress(RuntimeError):
        return jit(cache=True)(function)
    with suppress(RuntimeError, OSError):
        numba.config.CACHE_DIR = str(private_temporary_folder() / "numba")
        return jit(cache=True)(function)
    return jit(cache=False)(function)


def private_temporary_folder() -> Path:
    """The same for all of a user's runs. What Numba keeps there is code, so nobody else may write to it."""
    if not hasattr(os, "getuid"):  # Windows gives each user a temporary folder
        return Path(tempfile.gettempdir(), "asrnorm")
    folder = Path(tempfile.gettempdir(), f"asrnorm-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if not stat.S_ISDIR(status.st_mode) or status.st_uid != os.getuid() or status.st_mode & 0o022:
        raise PermissionError(f"{folder} is not this user's alone")
    return folder

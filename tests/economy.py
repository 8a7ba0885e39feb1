"""A plugin that spares pytest's processes work whose result is always the same, or that no test looks at.

A command that a test starts as a process of its own gets none of the fixtures' shortcuts, and checks the whole path.
"""

import gc
import os
import runpy
from copy import deepcopy
from functools import cache
from pathlib import Path

import pytest
from filelock import FileLock

STARTUP = Path(__file__).with_name("startup")


def pytest_configure(config):
    runpy.run_path(STARTUP / "sitecustomize.py")
    patch = pytest.MonkeyPatch()
    patch.setenv("PYTHONPATH", str(STARTUP), prepend=os.pathsep)
    patch.setenv("OPENBLAS_NUM_THREADS", "1")  # as the command does, since further threads would only spin
    config.add_cleanup(patch.undo)


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session")
def shared_folder(request, tmp_path_factory):
    """One temporary folder for all of xdist's workers."""
    own = tmp_path_factory.getbasetemp()
    return own.parent if hasattr(request.config, "workerinput") else own


@pytest.fixture(scope="session", autouse=True)
def compile_in_turn(shared_folder):
    """A worker that waits finds the kernel in Numba's cache, and does not compile it as well."""
    from numba.core import event

    lock = FileLock(shared_folder / "numba.lock")

    class Turn(event.Listener):
        def on_start(self, _):
            lock.acquire()

        def on_end(self, _):
            lock.release()

    with event.install_listener("numba:compiler_lock", Turn()):
        yield


@pytest.fixture(scope="session", autouse=True)
def build_validators_once():
    """Pydantic takes far longer to build a class's validator than to use it."""
    from pydantic import TypeAdapter

    with pytest.MonkeyPatch.context() as patch:
        for module in ("asrnorm.config.validation", "asrnorm.runtime.cache"):
            patch.setattr(f"{module}.TypeAdapter", cache(TypeAdapter))
        yield


@pytest.fixture(scope="session", autouse=True)
def compose_once():
    """Hydra composes all settings an extra time, ignoring any error, only to see whether `hydra.mode` is set."""
    from hydra._internal.hydra import Hydra

    get_mode = Hydra.get_mode

    def if_named(self, config_name, overrides):
        return get_mode(self, config_name, overrides) if any("hydra" in each for each in overrides) else None

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Hydra, "get_mode", if_named)
        yield


@pytest.fixture(scope="session", autouse=True)
def copy_settings_quickly():
    """Hydra copies every setting several times, and parses the same few interpolations for each command."""
    from omegaconf import base

    def copied(self, memo):
        new = object.__new__(type(self))
        for name, value in vars(self).items():
            if isinstance(value, dict):  # the flags and the resolvers' results: nothing else is mutable
                value = deepcopy(value, memo) if value else value.copy()
            setattr(new, name, value)
        return new

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(base.Metadata, "__deepcopy__", copied, raising=False)
        patch.setattr(base, "parse", cache(base.parse))
        yield


@pytest.fixture(autouse=True)
def part_of_report(request):
    """With the mark report("tables") matplotlib draws nothing, and with report("none") there is no report.

    A fixture of a wider scope is set up before this one, so its run has the whole report.
    """
    (part,) = mark.args if (mark := request.node.get_closest_marker("report")) else ("all",)
    with pytest.MonkeyPatch.context() as patch:
        if part == "none":
            patch.setattr("asrnorm.store.output.write_report", lambda record, folder: None)
        elif part == "tables":
            patch.setattr("asrnorm.report.canvas.Panel.svg", lambda self, salt: "<svg></svg>")
        else:
            assert part == "all"
        yield

"""Timing a whole command, in this tree or in an earlier commit, and the log of such timings."""

import csv
import ctypes
import os
import re
import resource
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, fields
from functools import cached_property
from pathlib import Path
from tempfile import mkdtemp

from asrnorm.jit import private_temporary_folder
from asrnorm.runtime.digest import digest, file_digest

ROOT = Path(__file__).resolve().parents[2]
_PR_SET_CHILD_SUBREAPER = 36
_WHERE = "import asrnorm, asrnorm.configs; print(asrnorm.__file__, asrnorm.configs.__file__, sep='\\n')"


@dataclass(frozen=True)
class Time:
    processor_s: float  # of all its processes
    wall_s: float
    stages: str  # the seconds that the command printed for each


@dataclass(frozen=True)
class Timing:
    run: str
    side: str
    blas: str
    processor_s: float
    wall_s: float
    commit: str
    code: str
    processor: str
    stages: str


@dataclass(frozen=True)
class Code:
    """A tree of the package, which this interpreter and its libraries run."""

    side: str
    commit: str
    folder: Path

    @classmethod
    def here(cls) -> "Code":
        changed = _git("status", "--porcelain", "asrnorm", "configs")
        return cls(
            "new", _git("rev-parse", "--short=7", "HEAD").decode().strip() + " with changes" * bool(changed), ROOT
        )

    @classmethod
    def at(cls, commit: str) -> "Code":
        """Unpacked once, so that its compiled kernels serve the next invocation too."""
        if not (folder := work_folder() / commit).exists():
            draft = Path(mkdtemp(dir=folder.parent))
            subprocess.run(["tar", "-x", "-C", draft], input=_git("archive", commit, "asrnorm", "configs"), check=True)
            (draft / "configs").rename(draft / "asrnorm/configs")  # as in the wheel, or today's would be found
            draft.rename(folder)
        return cls("old", commit, folder)

    @cached_property
    def key(self) -> str:
        files = (path for part in ("asrnorm", "configs") for path in sorted((self.folder / part).rglob("*.*")))
        return digest([file_digest(path) for path in files if path.suffix in (".py", ".yaml", ".j2")])[:12]

    def prepare(self) -> None:
        """Give it bytecode, as pip does, and make sure that a command imports it and no other."""
        self._python(["-m", "compileall", "-q", "asrnorm"], {})
        if not all(
            Path(file).is_relative_to(self.folder) for file in self._python(["-c", _WHERE], {}).stdout.splitlines()
        ):
            raise SystemExit(f"The package or its configs do not come from {self.folder}. Run pip install -e .")

    def kernels(self) -> set[tuple[Path, int]]:
        """What Numba has compiled."""
        return {(path, path.stat().st_mtime_ns) for path in (self.folder / "asrnorm").rglob("*.nbc")}

    def time(self, arguments: Sequence[str], environment: Mapping[str, str]) -> Time:
        used, started = _children_s(), time.perf_counter()
        with descendants():
            printed = self._python(["-m", "asrnorm", *arguments], environment).stderr
        processor_s, wall_s = _children_s() - used, time.perf_counter() - started
        stages: dict[str, float] = {}
        for time_s, title in re.findall(r"^ *([\d.]+) s  (.+)$", printed, re.MULTILINE):
            stages[title] = stages.get(title, 0) + float(time_s)
        stages["the rest"] = wall_s - sum(stages.values())
        return Time(round(processor_s, 2), round(wall_s, 2), "; ".join(f"{k} {v:.1f}" for k, v in stages.items()))

    def _python(self, arguments: Sequence[str], environment: Mapping[str, str]) -> "subprocess.CompletedProcess[str]":
        inherited = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
        variables = {**inherited, "PYTHONPATH": str(self.folder), **environment}
        done = subprocess.run(
            [sys.executable, *arguments], cwd=self.folder, env=variables, capture_output=True, text=True
        )
        if done.returncode:
            raise SystemExit(f"{self.commit}: {' '.join(arguments)}\n{done.stderr}")
        return done


@contextmanager
def descendants() -> Iterator[list[resource.struct_rusage]]:
    """After the block, the list has the usage of each process that was still to be waited for.

    That includes orphans, since the parent of dask's workers ends only after the command.
    """
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    usages: list[resource.struct_rusage] = []
    yield usages
    with suppress(ChildProcessError):
        while True:
            usages.append(os.wait4(-1, 0)[2])


def work_folder() -> Path:
    """It outlasts an invocation, and is safe to delete between two."""
    (folder := private_temporary_folder() / "command-speed").mkdir(exist_ok=True)
    return folder.resolve()


def emptied(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    return folder


def read_timings(log: Path) -> dict[tuple[str, str, str], Timing]:
    """By run, side and BLAS kernel; of several, the last."""
    if not log.exists():
        return {}
    with log.open(newline="", encoding="utf-8") as file:
        found = [
            Timing(**row | {key: float(row[key]) for key in ("processor_s", "wall_s")}) for row in csv.DictReader(file)
        ]
    return {(each.run, each.side, each.blas): each for each in found}


def add_timing(timing: Timing, log: Path) -> None:
    """Only appends, so that invocations side by side lose nothing of each other's."""
    log.parent.mkdir(parents=True, exist_ok=True)
    with log.open("a", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, [field.name for field in fields(Timing)], lineterminator="\n")
        if not file.tell():
            writer.writeheader()
        writer.writerow(asdict(timing))


def _children_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _git(*arguments: str) -> bytes:
    return subprocess.run(["git", "-C", ROOT, *arguments], stdout=subprocess.PIPE, check=True).stdout

"""What the benchmarks share: their options, the clock, the hardware's name, and how a table is kept."""

import argparse
import platform
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from threadpoolctl import threadpool_info

from asrnorm.report.cells import Table
from asrnorm.report.markup import markdown

RESULTS = Path(__file__).parents[2] / "results/benchmarks"


@dataclass(frozen=True)
class Figure:
    work: str
    value: float
    unit: str
    seconds: tuple[float, ...]  # ours, then those of what it is compared with
    profile: str = ""  # a sentence on where the time goes

    def cells(self) -> dict[str, str]:
        return {
            "Work": self.work,
            "Measured": f"{self.value:.{0 if self.value >= 100 else 2}f} {self.unit}",
            "Seconds": " against ".join(f"{each:.3g}" for each in self.seconds),
        }


def figure_table(title: str, figures: Sequence[Figure], notes: Sequence[str]) -> Table:
    rows = [figure.cells() for figure in figures]
    profiles = [f"{figure.work}: {figure.profile}" for figure in figures if figure.profile]
    return Table(title, {heading: [row[heading] for row in rows] for heading in rows[0]}, (*profiles, *notes))


def read_options(description: str, *corpora: str) -> argparse.Namespace:
    return option_parser(description, *corpora).parse_args()


def option_parser(description: str, *corpora: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    for corpus in corpora:
        parser.add_argument(f"--{corpus}", type=Path, required=True, metavar="DIR")
    parser.add_argument("--out", type=Path, default=RESULTS)
    return parser


def timed(work: Callable[[], object]) -> Callable[[], float]:
    """A function that does the work and tells its processor time."""

    def clocked() -> float:
        started = time.process_time()
        work()
        return time.process_time() - started

    return clocked


def in_turns(*clocked: Callable[[], float], tries: int = 3) -> list[float]:
    """The least time of each. They take turns, so that a busy spell of the machine meets them all."""
    return [min(times) for times in zip(*([each() for each in clocked] for _ in range(tries)), strict=True)]


def seconds(work: Callable[[], object], *, tries: int) -> float:
    return in_turns(timed(work), tries=tries)[0]


def hardware() -> str:
    kernels = {
        f"{each['internal_api']} for {each['architecture']}" for each in threadpool_info() if "architecture" in each
    }
    return ", ".join([processor(), *sorted(kernels)])


def blas_kernel() -> str:
    """Such as Haswell, which is OpenBLAS's for AVX2."""
    return next((each["architecture"] for each in threadpool_info() if "architecture" in each), "unknown")


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())


def keep(tables: Table | Sequence[Table], path: Path) -> None:
    text = "\n".join(map(markdown, [tables] if isinstance(tables, Table) else tables))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    print(text)

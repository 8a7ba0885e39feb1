"""What the benchmarks share: the processor's name, and how a table is kept."""

import platform
from pathlib import Path

from asrnorm.report.cells import Table
from asrnorm.report.markup import markdown

RESULTS = Path(__file__).parents[2] / "results/benchmarks"


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())


def keep(table: Table, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(markdown(table), encoding="utf-8")
    print(markdown(table))

"""Whole commands against those of the first release, each in a new process. Run it on an idle machine.

Every timing is added to command_speed.csv at once, and the tables are made of all that it holds. A run that it has for
the same code is not timed again, so an invocation may be cut short, or take only some rows or one side.
"""

import argparse
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from fnmatch import fnmatch
from pathlib import Path
from shutil import copytree
from tempfile import TemporaryDirectory

from command_timing import Code, Time, Timing, add_timing, emptied, read_timings, work_folder
from recording import blas_kernel, keep, option_parser, processor

from asrnorm.report.cells import Table

COMMAND = "python experiments/benchmarks/command_speed.py --speechocean DIR --an4 DIR"
RELEASE = "2f12495"
AVX2 = "Haswell"

Timings = Mapping[tuple[str, str, str], Timing]


@dataclass(frozen=True)
class Run:
    settings: str
    machine: str = "jobs=1"
    after: str = ""  # the run whose cache it starts from
    compiled: bool = True


@dataclass(frozen=True)
class Row:
    """The time of `above` over that of `below`. Each is a run and a side."""

    work: str
    above: tuple[str, str]
    below: tuple[str, str]
    less: str = ""  # a run whose time is taken from both
    clock: str = "processor_s"

    @property
    def runs(self) -> list[tuple[str, str]]:
        return [(run, side) for name, side in (self.above, self.below) for run in (self.less, name) if run]


_SENTENCES = "corpus=speechocean model=triphone"
RUNS = {
    "digits": Run("corpus=speechocean-digits methods=[none,ls-ml]"),
    "auto": Run("corpus=speechocean-digits methods=auto"),
    "an4": Run("corpus=an4 model=triphone model.lda_mllt=true methods=[none,fmllr]"),
    "sentences": Run(f"{_SENTENCES} methods=[none,ls-ml]"),
    "cached": Run(f"{_SENTENCES} methods=[none,ls-ml]", after="sentences"),
    "grid": Run(f"{_SENTENCES} methods=[none,ls-ml,ms-ml]", after="sentences"),
    "oracle": Run(
        f"{_SENTENCES} methods=[none,ls-ml,ls-oracle] methods.ls-oracle.grid.alpha=[0.8,1.05,0.05]", after="sentences"
    ),
    "first": Run("methods=[none,fixed,ls-ml,bs-ml]", compiled=False),
}
RUNS |= {f"{name}-jobs": replace(RUNS[name], machine="jobs=2") for name in ("digits", "auto")}
RUNS |= {
    "dask": replace(RUNS["digits"], machine="jobs=2 runner=dask"),
    "first-digits": replace(RUNS["digits"], compiled=False),
}

# These make a run small, so that it compiles its kernels and does little else.
SMALL = {
    "speechocean": "train.fraction=0.05 corpus.dev.speakers=[0131] corpus.test.speakers=[0003] model.iterations=4",
    "speechocean-digits": "train.fraction=0.1 model.iterations=4",
    "an4": "train.fraction=0.3 model.iterations=4",
}


def _against_release(name: str, work: str = "", less: str = "") -> dict[str, Row]:
    return {name: Row(work or RUNS[name].settings, (name, "old"), (name, "new"), less=less)}


def _on_the_clock(work: str, above: str, below: str) -> Row:
    return Row(work, (above, "new"), (below, "new"), clock="wall_s")


AGAINST_RELEASE = {
    **_against_release("digits"),
    **_against_release("auto"),
    **_against_release("an4"),
    **_against_release("sentences"),
    **_against_release("grid", "A further grid method on the sentences: ms-ml", less="cached"),
    **_against_release("oracle", "An oracle on the sentences: ls-oracle at six points", less="cached"),
}
FURTHER = {
    "digits-jobs": _on_the_clock("jobs=1 over jobs=2: the digits, none and ls-ml", "digits", "digits-jobs"),
    "auto-jobs": _on_the_clock("jobs=1 over jobs=2: the digits, auto", "auto", "auto-jobs"),
    "dask": _on_the_clock("dask over threads, jobs=2: the digits, none and ls-ml", "dask", "digits-jobs"),
    **_against_release("first", f"{RELEASE} over this code, compiling included: the demo"),
    **_against_release("first-digits", f"{RELEASE} over this code, compiling included: the digits, none and ls-ml"),
}


@dataclass(frozen=True)
class Timer:
    code: Code
    blas: str
    options: argparse.Namespace

    def measure(self, name: str) -> None:
        known = read_timings(self._log).get((name, self.code.side, self.blas))
        if self.options.again or not known or (known.code, known.processor) != (self.code.key, processor()):
            self._record(name)

    @property
    def _log(self) -> Path:
        return self.options.out / "command_speed.csv"

    def _kept_cache(self, name: str) -> Path:
        return work_folder() / f"cache-{name}-{self.code.key}-{self.blas}"

    def _record(self, name: str) -> None:
        run, code = RUNS[name], self.code
        if run.after and not self._kept_cache(run.after).exists():
            self._record(run.after)
        if run.compiled:
            self._compile(run)
        kernels, kept = code.kernels(), name if any(each.after == name for each in RUNS.values()) else ""
        found = self._time(run, keep_as=kept)
        if code.kernels() != kernels:
            print(f"{name}, {code.side}: it compiled a kernel, and is timed again.", flush=True)
            found = self._time(run, keep_as=kept)
        print(f"{name}, {code.side}, {self.blas}: {found.processor_s} s, {found.wall_s} s on the clock.", flush=True)
        identity = {"commit": code.commit, "code": code.key, "processor": processor()}
        add_timing(Timing(name, code.side, self.blas, **asdict(found), **identity), self._log)

    def _compile(self, run: Run) -> None:
        done = work_folder() / f"compiled-{self.code.key}-{run.settings}"
        if not (done.exists() and self.code.kernels()):
            self._time(Run(f"{run.settings} {SMALL[_corpus(run)]}"))
            done.touch()

    def _time(self, run: Run, *, keep_as: str = "") -> Time:
        with TemporaryDirectory(dir=work_folder()) as folder:
            cache = Path(folder, "cache")
            if run.after:
                copytree(self._kept_cache(run.after), cache)
            arguments = [*run.settings.split(), *run.machine.split(), f"out={folder}/out", f"cache={cache}"]
            if corpus := _corpus(run):
                arguments.append(f"corpus.root={getattr(self.options, corpus.partition('-')[0]).resolve()}")
            environment = {} if self.blas == blas_kernel() else {"OPENBLAS_CORETYPE": self.blas}
            found = self.code.time(arguments, environment | ({} if run.compiled else {"NUMBA_CACHE_DIR": folder}))
            if keep_as:
                cache.rename(emptied(self._kept_cache(keep_as)))
        return found


def _corpus(run: Run) -> str:
    return dict(setting.split("=") for setting in run.settings.split()).get("corpus", "")


def tables(timings: Timings) -> Iterator[Table]:
    notes = (
        "From an empty cache, with compiled kernels and jobs=1. Processor time; each run is timed once.",
        "A further method starts from the cache of the sentences' run, less the time of that run from its cache alone.",
    )
    yield from _table(f"Whole commands: times as fast as commit {RELEASE}", AGAINST_RELEASE, timings, notes)
    notes = (
        "The ratios of jobs and runners are of wall time, and those with an empty Numba cache of processor time.",
        "scaling.md has the time and memory for ten times the audio.",
    )
    yield from _table("Cores, dask and the first run", FURTHER, timings, notes)


def _table(title: str, rows: Mapping[str, Row], timings: Timings, notes: Sequence[str]) -> Iterator[Table]:
    """None if nothing of it has been timed."""
    lines, used = [], {}
    for blas in dict.fromkeys(blas for _, _, blas in timings):
        for row in rows.values():
            if own := {run: timings[*run, blas] for run in row.runs if (*run, blas) in timings}:
                lines.append({"Work": row.work, "BLAS": blas, **_cells(row, own)})
                used |= dict.fromkeys(own.values())
    if not lines:
        return
    new = [each for each in used if each.side == "new"]
    stages = [f"Seconds of {each.run}, {each.blas}: {each.stages}." for each in new if not RUNS[each.run].after]
    commits = ", ".join(dict.fromkeys(each.commit for each in new)) or "not timed"
    processors = ", ".join(dict.fromkeys(each.processor for each in used))
    last = f"This code: {commits}. Processor: {processors}. Command: {COMMAND}"
    yield Table(title, {heading: [line[heading] for line in lines] for heading in lines[0]}, (*notes, *stages, last))


def _cells(row: Row, timings: Mapping[tuple[str, str], Timing]) -> dict[str, str]:
    def seconds(clock: str) -> list[float | None]:
        times = {run: getattr(timing, clock) for run, timing in timings.items()}
        pairs = ((times.get(run), times.get((row.less, run[1])) if row.less else 0) for run in (row.above, row.below))
        return [None if whole is None or less is None else whole - less for whole, less in pairs]

    def both(clock: str) -> str:
        return " over ".join("–" if each is None else f"{each:.1f}" for each in seconds(clock))

    above, below = seconds(row.clock)
    ratio = above / below if above and below else None
    return {
        "Ratio": "–" if ratio is None else f"{ratio:.2f}",
        "Processor seconds": both("processor_s"),
        "Wall seconds": both("wall_s"),
    }


def main() -> None:
    rows = AGAINST_RELEASE | FURTHER
    parser = option_parser(__doc__, "speechocean", "an4")
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"such as '*-jobs'; by default {' '.join(rows)}")
    parser.add_argument("--side", choices=["old", "new", "none"], help="only that one; none only writes the tables")
    parser.add_argument("--own-blas", action="store_true", help=f"no second measurement with OPENBLAS_CORETYPE={AVX2}")
    parser.add_argument("--again", action="store_true", help="also the runs that have been timed with this code")
    options = parser.parse_intermixed_args()
    chosen = []
    for pattern in options.rows or ["*"]:
        if not (names := [name for name in rows if fnmatch(name, pattern)]):
            parser.error(f"there is no row {pattern}")
        chosen += names
    codes = {"old": Code.at(RELEASE), "new": Code.here()}
    for code in codes.values():
        code.prepare()
    for blas in dict.fromkeys([blas_kernel(), blas_kernel() if options.own_blas else AVX2]):
        names = [name for name in chosen if name in AGAINST_RELEASE or blas == blas_kernel()]
        for run, side in dict.fromkeys(run for name in names for run in rows[name].runs):
            if options.side in (None, side):
                Timer(codes[side], blas, options).measure(run)
    keep(list(tables(read_timings(options.out / "command_speed.csv"))), options.out / "command_speed.md")


if __name__ == "__main__":
    main()

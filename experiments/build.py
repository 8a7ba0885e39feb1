"""Build results/ with one commit of the package, a job on each core. Started again, it goes on where it stopped."""

import argparse
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter

from benchmarks.recording import hardware
from kept import RESULTS, ROOT, WORK
from tasks import CORPORA, RUNS

from asrnorm.report.cells import Table
from asrnorm.report.markup import markdown
from asrnorm.runtime.digest import digest, file_digest
from asrnorm.runtime.workers import cores

PACKAGE = ("asrnorm", "configs")
# Each script, with the corpora that it reads and its further arguments.
STUDIES = {
    "ablation": (("hillenbrand",), "--jobs=1"),
    "tutorial": (("hillenbrand",), ""),
    "noise": (("hillenbrand",), "--jobs=1"),
    "ubm": (("hillenbrand", "speechocean"), ""),
    "resonances": (("hillenbrand", "speechocean"), ""),
    "simplex": (("hillenbrand",), ""),
    "scale_recovery": ((), ""),
    "formants": (("hillenbrand",), ""),
}
LAST = ("variants/", "papers/dognin2003-vowels", "ablation")  # no claim or headline waits for these
SUMMARIES = ("leaderboard", "claims")

_started: list[subprocess.Popen[bytes]] = []


@dataclass(frozen=True)
class Job:
    name: str  # its folder in results/
    script: str
    arguments: list[str]
    recipe: str  # its command, configs or script

    def build(self, commit: str) -> bool:
        """Whether it is done, now or earlier."""
        log, done = (WORK / "log" / f"{self.name}{suffix}" for suffix in (".txt", ".done"))
        if done.exists() and done.read_text(encoding="utf-8") == self._stamp(commit):
            return True
        log.parent.mkdir(parents=True, exist_ok=True)
        done.unlink(missing_ok=True)
        began = perf_counter()
        with log.open("wb") as output:
            command = [sys.executable, script_path(self.script), *self.arguments]
            _started.append(process := subprocess.Popen(command, stdout=output, stderr=output))
        if process.wait():
            print(f"{self.name} failed: see {log.relative_to(ROOT)}", file=sys.stderr, flush=True)
            return False
        if package_commit() != commit:
            raise SystemExit("The package changed while the tables were built. Start again.")
        done.write_text(self._stamp(commit), encoding="utf-8")
        print(f"{(perf_counter() - began) / 60:5.1f} min  {self.name}", flush=True)
        return True

    def _stamp(self, commit: str) -> str:
        """With the tables themselves, so that those from a checkout or another run do not pass for this job's."""
        files = sorted(path for path in (RESULTS / self.name).rglob("*") if path.is_file())
        return digest(commit, self.recipe, [file_digest(path) for path in files])


def script_path(name: str) -> Path:
    return ROOT / "experiments" / f"{name}.py"


def package_commit() -> str:
    """The last one that changed the package."""

    def git(*arguments: str) -> str:
        return subprocess.check_output(["git", *arguments, "--", *PACKAGE], cwd=ROOT, text=True).strip()

    if changed := git("status", "--porcelain"):
        raise SystemExit(f"The tables name the package's commit, so commit these changes first:\n{changed}")
    return git("log", "-1", "--format=%h")


def all_jobs(options: argparse.Namespace) -> list[Job]:
    def folders(corpora: tuple[str, ...]) -> list[str]:
        return [f"--{corpus}={getattr(options, corpus).absolute()}" for corpus in corpora]

    def recipe(command: str) -> str:
        own = (ROOT / "experiments/configs/experiment").glob("*.yaml")
        return (
            command
            + script_path("kept").read_text("utf-8")
            + "".join(path.read_text("utf-8") for path in own if f"experiment={path.stem}" in command.split())
        )

    runs = [Job(name, "tasks", [name, *folders(CORPORA), "--jobs=1"], recipe(each)) for name, each in RUNS.items()]
    studies = [
        Job(name, name, [*folders(corpora), *more.split()], script_path(name).read_text("utf-8"))
        for name, (corpora, more) in STUDIES.items()
    ]
    return sorted(runs + studies, key=lambda job: job.name.startswith(LAST))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for corpus in CORPORA:
        parser.add_argument(f"--{corpus}", type=Path, required=True, help="its unpacked folder")
    parser.add_argument("--cores", type=int, default=cores())
    options = parser.parse_args()
    for corpus in CORPORA:
        if not getattr(options, corpus).is_dir():
            parser.error(f"--{corpus}: {getattr(options, corpus)} is no folder")
    commit, jobs = package_commit(), all_jobs(options)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("Stopped."))
    pool = ThreadPoolExecutor(options.cores)
    try:
        built = list(pool.map(lambda job: job.build(commit), jobs))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for process in _started:
            process.terminate()
    if not all(built):
        raise SystemExit("Some jobs failed. The others are kept, and will not be run again.")
    for name in SUMMARIES:
        subprocess.run([sys.executable, script_path(name)], check=True, stdout=subprocess.DEVNULL)
    notes = (
        f"Processor: {hardware()}. Seconds in the tables are on the clock, with {options.cores} jobs at a time.",
        f"{' and '.join(SUMMARIES)} are made from these. benchmarks and calibration are built apart.",
    )
    columns = {"Folder": [job.name for job in jobs], "Script": [f"experiments/{job.script}.py" for job in jobs]}
    index = Table(f"Built by make results, with the package of commit {commit}", columns, notes)
    (RESULTS / "README.md").write_text(markdown(index), encoding="utf-8")


if __name__ == "__main__":
    main()

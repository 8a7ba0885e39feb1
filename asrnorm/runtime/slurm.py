"""The Slurm jobs of a run: submitted, watched, submitted again when they end, and cancelled."""

import re
import shlex
import subprocess
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import ceil
from pathlib import Path
from time import monotonic
from typing import Any

from asrnorm.errors import InputError
from asrnorm.wording import Say

_ATTEMPTS = 3  # jobs in a row that end while no task is finished
_PAUSES_S = (2.0, 30.0)  # between questions to Slurm: at first, and after a long wait
_JOINING_S = 60.0  # what a job gets where squeue cannot say whether it is still waiting
_REJOINING_S = 10.0  # and likewise a worker that is being restarted
_COMMAND_S = 120
_LOG_LINES = 5
_ENDED = re.compile("BOOT_FAIL|CANCELLED|COMPLET|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT")


@dataclass
class _Job:
    name: str  # of its workers
    id: str
    spec: Any  # dask-jobqueue's, whose files last as long as it does
    failures: int  # of the jobs that it replaces
    seen_at: float  # when it was submitted, or last had a worker
    finished_before: int | None = None  # tasks, when its first worker joined


class SlurmJobs:
    """dask-jobqueue writes the job's script. It would also submit it, but never asks what became of it."""

    def __init__(self, cluster: Any, say: Say) -> None:
        self._cluster, self._say = cluster, say
        self._jobs: list[_Job] = []
        self._submitted = 0
        self._asked_at, self._pause_s = monotonic(), _PAUSES_S[0]

    def start(self, cores: int) -> None:
        self._jobs.append(self._submit(failures=0))
        for _ in range(ceil(cores / self._jobs[0].spec.worker_cores) - 1):
            self._jobs.append(self._submit(failures=0))

    def watch(self, workers: Collection[str], finished: int) -> None:
        """Replace the jobs that have ended, given the workers' names and the count of finished tasks so far."""
        now, idle = monotonic(), []
        for job in self._jobs:
            if any(name == job.name or name.startswith(f"{job.name}-") for name in workers):
                job.seen_at = now
                job.finished_before = finished if job.finished_before is None else job.finished_before
            else:
                idle.append(job)
        if not idle:
            self._pause_s = _PAUSES_S[0]
        elif now - self._asked_at >= self._pause_s:
            self._asked_at, self._pause_s = now, min(1.2 * self._pause_s, _PAUSES_S[1])
            for job in _ended(idle, now):
                self._replace(job, finished)

    def cancel(self) -> None:
        for job in self._jobs:
            _output([*shlex.split(job.spec.cancel_command), job.id])
        self._jobs.clear()

    def _replace(self, job: _Job, finished: int) -> None:
        cause, joined = _cause(job), job.finished_before is not None
        self._jobs.remove(job)
        _output([*shlex.split(job.spec.cancel_command), job.id])
        failures = 0 if job.finished_before is not None and finished > job.finished_before else job.failures + 1
        ending = f"Slurm job {job.id} ended{'' if joined else ' before any of its workers joined'}{cause}"
        if failures < _ATTEMPTS and (joined or _queue([job]) is not None):
            self._say(f"{ending}\nAnother is submitted in its place.")
            self._jobs.append(self._submit(failures=failures))
            self._pause_s = _PAUSES_S[0]
        elif self._jobs:
            self._say(f"{ending}\nThe run goes on without it.")
        else:
            raise InputError(
                f"cluster.slurm: no job is left, and the last did no work. {ending}\nCheck the jobs' time limit "
                "(cluster.slurm.walltime, by default 30 minutes), their memory, and that they can reach this node. "
                "The same command then resumes from the cache."
            )

    def _submit(self, *, failures: int) -> _Job:
        self._submitted += 1
        name, scheduler, new = f"job{self._submitted}", self._cluster.scheduler, self._cluster.new_spec
        spec = new["cls"](getattr(scheduler, "contact_address", None) or scheduler.address, name=name, **new["options"])
        with spec.job_file() as script:
            done = _output([*shlex.split(spec.submit_command), script])
        if not (done and done.returncode == 0 and (found := re.search(spec.job_id_regexp, done.stdout))):
            said = " ".join((done.stderr or done.stdout).split())[:500] if done else "it gave no answer"
            raise InputError(f"cluster.slurm: sbatch did not take the job ({said}). Check the settings.")
        return _Job(name, found["job_id"], spec, failures, monotonic())


def _ended(jobs: Sequence[_Job], now: float) -> list[_Job]:
    """Of jobs that have no worker."""
    if (lines := _queue(jobs)) is None:
        return [
            job for job in jobs if now - job.seen_at > (_JOINING_S if job.finished_before is None else _REJOINING_S)
        ]
    over = {job.id for job in jobs for line in lines if job.id in line.split() and _ENDED.search(line)}
    present = {job.id for job in jobs for line in lines if job.id in line.split()}
    return [job for job in jobs if job.id in over or job.id not in present]


def _queue(jobs: Sequence[_Job]) -> list[str] | None:
    """A line of id and state for each of the jobs that Slurm still lists. None if there is no squeue."""
    done = _output(["squeue", "-h", "-o", "%i %T", "-j", ",".join(job.id for job in jobs)])
    if done is None:
        return None
    if done.returncode and "invalid job id" not in done.stderr.lower():
        return [job.id for job in jobs]  # a controller that does not answer has not lost them
    return done.stdout.splitlines()


def _cause(job: _Job) -> str:
    """Its state in Slurm's accounts, and the end of its log, as far as they can be had."""
    done = _output(["sacct", "-n", "-X", "-P", "-o", "State,ExitCode", "-j", job.id])
    state = done.stdout.strip().replace("|", ", exit code ") if done and not done.returncode else ""
    cause = f" ({state})." if state else "."
    folder = job.spec.log_directory
    log = Path(folder, f"{job.spec.job_name or 'worker'}-{job.id}.err") if folder else Path(f"slurm-{job.id}.out")
    with suppress(OSError), log.open("rb") as file:
        file.seek(max(0, log.stat().st_size - 2000))
        lines = file.read().decode(errors="replace").splitlines()[-_LOG_LINES:]
        cause += f" {log} ends:" + "".join(f"\n  {line}" for line in lines) if lines else ""
    return cause


def _output(command: list[str]) -> subprocess.CompletedProcess[str] | None:
    """None if there is no such command."""
    try:
        return subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace", timeout=_COMMAND_S
        )
    except subprocess.TimeoutExpired:
        return subprocess.CompletedProcess(command, 1, "", f"{command[0]} gave no answer in {_COMMAND_S} s")
    except OSError:
        return None

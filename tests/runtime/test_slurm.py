"""The watch over Slurm's jobs, against scripts that stand in for its commands and run nothing."""

import os
from types import SimpleNamespace

import pytest

from asrnorm.errors import InputError
from asrnorm.runtime import slurm
from asrnorm.runtime.slurm import SlurmJobs

SLURMJob = pytest.importorskip("dask_jobqueue.slurm", reason="dask is an extra").SLURMJob
pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs shell scripts")

SCRIPTS = {
    "sbatch": 'read n < count; n=$((n+1)); echo $n > count; echo "$n PENDING" >> queue; echo "Submitted batch job $n"',
    "squeue": 'while read line; do echo "$line"; done < queue',
    "sacct": "echo 'TIMEOUT|0:15'",
    "scancel": 'echo "$1" >> cancelled',
}


@pytest.fixture
def jobs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(slurm, "_PAUSES_S", (0, 0))
    (tmp_path / "count").write_text("0\n")
    for name, body in SCRIPTS.items():
        command(tmp_path, name, body)
    spec = {"cls": SLURMJob, "options": {"cores": 2, "processes": 2, "memory": "1GB"}}
    said = []
    found = SlurmJobs(
        SimpleNamespace(scheduler=SimpleNamespace(address="tcp://127.0.0.1:1"), new_spec=spec), said.append
    )
    found.said = said
    return found


def command(folder, name, body):
    (folder / name).write_text(f"#!/bin/sh\n{body}\n")
    (folder / name).chmod(0o755)


def test_a_job_that_waits_is_left_alone_and_one_that_worked_is_replaced_again_and_again(jobs, tmp_path):
    jobs.start(cores=3)
    jobs.watch([], finished=0)
    assert (tmp_path / "count").read_text() == "2\n" and not jobs.said
    for number in range(2, 8):
        jobs.watch([f"job{number}-0"], finished=number)
        (tmp_path / "queue").write_text(f"1 PENDING\n{number} COMPLETING\n")
        jobs.watch([], finished=number + 1)
    assert jobs.said[-1] == "Slurm job 7 ended (TIMEOUT, exit code 0:15).\nAnother is submitted in its place."
    jobs.cancel()
    assert sorted((tmp_path / "cancelled").read_text().split()) == list("12345678")


@pytest.mark.parametrize("joins", [False, True])
def test_jobs_that_do_no_work_stop_the_run_with_the_cause(jobs, tmp_path, joins):
    jobs.start(cores=1)
    (tmp_path / "slurm-3.out").write_text("starting\nNo module named 'distributed'\n")
    command(tmp_path, "squeue", "echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1")
    with pytest.raises(InputError, match=r"(?s)no job is left.*job 3 ended.*TIMEOUT.*No module named.*walltime"):
        for number in (1, 2, 3):
            if joins:
                jobs.watch([f"job{number}-1"], finished=5)
            jobs.watch([], finished=5)
    assert len(jobs.said) == 2


def test_a_silent_controller_loses_no_job_and_without_squeue_time_decides(jobs, tmp_path, monkeypatch):
    jobs.start(cores=1)
    monkeypatch.setattr(slurm, "_JOINING_S", -1)
    command(tmp_path, "squeue", "echo 'Socket timed out' >&2; exit 1")
    jobs.watch([], finished=0)
    (tmp_path / "squeue").unlink()
    with pytest.raises(InputError, match="job 1 ended before any of its workers joined"):
        jobs.watch([], finished=0)


def test_a_job_that_is_refused(jobs, tmp_path):
    command(tmp_path, "sbatch", "echo 'sbatch: error: invalid partition' >&2; exit 1")
    with pytest.raises(InputError, match=r"sbatch did not take the job .*invalid partition"):
        jobs.start(cores=1)

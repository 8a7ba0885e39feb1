"""Threads, clusters on loopback, launchers, and runs that are cut short."""

import os
import signal
import socket
import subprocess
import sys
import time

import pytest
from rich.console import Console

from asrnorm.cli import main
from asrnorm.errors import InputError
from asrnorm.runtime.cluster import start_cluster
from asrnorm.runtime.settings import ClusterSettings
from tests.runs import RunFolder

distributed = pytest.importorskip("distributed", reason="dask is an extra")
psutil = pytest.importorskip("psutil", reason="dask is an extra")
pytestmark = [
    pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and shell scripts"),
    pytest.mark.report("none"),
]

FILES = ("hypotheses.csv", "warps.csv", "likelihoods.csv")
ROWS = "split == 'train' or id.str.contains('(?:girl|boy|dev1)-[01]')"
# The first worker that searches with this family dies at once.
FATAL = """
import multiprocessing, os, signal
from dataclasses import dataclass
from pathlib import Path
from asrnorm.warps import Linear

@dataclass(frozen=True)
class Fatal(Linear):
    def inverse(self, model_hz):
        if multiprocessing.parent_process():
            try:
                Path(__file__).with_name("killed").touch(exist_ok=False)
                os.kill(os.getpid(), signal.SIGKILL)
            except FileExistsError:
                pass
        return super().inverse(model_hz)
"""


@pytest.fixture(scope="module")
def task(digits):
    rows = digits.few(7).query(ROWS)
    return [*digits.task(rows), "model.iterations=3", "methods=[none,ls-ml,ls-f3]", "train.normalized=true"]


@pytest.fixture(scope="module")
def expected(run, task):
    found = run(*task, "jobs=1")
    return [found.text(name) for name in FILES]


def files(folder):
    return [RunFolder(folder / "out").text(name) for name in FILES]


def places(folder):
    return [f"cache={folder / 'cache'}", f"out={folder / 'out'}"]


def start(*arguments, **options):
    command = [sys.executable, "-m", "asrnorm", *arguments]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, **options)


def wait_for(process, stage):
    assert any(stage in line for line in process.stderr)


def test_auto_pools_the_same_in_the_same_noise_on_a_cluster(run, digits, tmp_path):
    task = digits.task(digits.few(4).query(ROWS))
    auto = [*task, "model.iterations=3", "methods=auto", "noise.source=babble", "noise.snr_db=20"]
    assert main([*auto, *places(tmp_path), "runner=dask", "jobs=2"]) == 0
    assert files(tmp_path) == [run(*auto, "jobs=1").text(name) for name in FILES]


def test_a_local_cluster_gives_the_same_although_a_worker_is_killed(task, expected, tmp_path, monkeypatch):
    (tmp_path / "fatal.py").write_text(FATAL)
    arguments = [*task, *places(tmp_path), "runner=dask", "jobs=2", "methods.ls-ml.family._target_=fatal.Fatal"]
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    process = start(*arguments)
    printed = process.communicate()[1]
    assert process.returncode == 0, printed
    assert (tmp_path / "killed").exists()
    assert files(tmp_path) == expected


def test_a_scheduler_serves_by_its_address_and_stays(task, expected, tmp_path):
    options = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster:
        assert main([*task, *places(tmp_path), "runner=dask", f"cluster.address={cluster.scheduler_address}"]) == 0
        assert len(cluster.scheduler.workers) == 1
    assert files(tmp_path) == expected


@pytest.mark.parametrize(("batch_s", "enclosed_bytes", "batches"), [(600, 2**24, 2), (600, 0, 2), (-1, 2**24, 9)])
def test_a_stage_takes_one_batch_a_thread_unless_their_time_is_up(monkeypatch, batch_s, enclosed_bytes, batches):
    monkeypatch.setattr("asrnorm.runtime.cluster._BATCH_S", batch_s)
    monkeypatch.setattr("asrnorm.runtime.cluster._ENCLOSED_BYTES", enclosed_bytes)
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(processes=False, protocol="tcp://", **options) as cluster,
        start_cluster(ClusterSettings(cluster.scheduler_address), 1, Console()) as share,
    ):
        assert list(share(sum, [(n, n) for n in range(9)])) == list(range(0, 18, 2))
        assert cluster.scheduler.n_tasks == batches + (enclosed_bytes == 0 or batch_s < 0)  # the one that loads
        assert list(share(sum, [])) == []
        with pytest.raises(TypeError, match="not iterable"):
            list(share(sum, [(1, 2), 3]))


def test_a_task_that_ends_every_worker_is_an_error_and_no_endless_loop(monkeypatch):
    monkeypatch.setattr("asrnorm.runtime.cluster._MOST_DEATHS", 1)
    with start_cluster(ClusterSettings(), 1, Console()) as share, pytest.raises(InputError, match="ended several"):
        list(share(os._exit, [1]))


def test_slurm_jobs_are_submitted_used_replaced_and_cancelled(task, expected, tmp_path, monkeypatch, capsys):
    """Against scripts that stand in for Slurm's commands, and run the job on this machine.

    The first job is killed, as at its time limit, once a model is being trained.
    """
    limit = f"until ls {tmp_path}/cache/scratch/*/*; do sleep 0.1; done; mkdir {tmp_path}/killed && kill -9 -$job"
    scripts = {
        "sbatch": f'cp "$1" {tmp_path}/job.sh\nsetsid bash {tmp_path}/job.sh >/dev/null 2>&1 &\njob=$!\n'
        f'[ -e {tmp_path}/killed ] || timeout 300 sh -c "{limit}" >/dev/null 2>&1 &\n'
        'echo "Submitted batch job $job"',
        "squeue": 'for id; do :; done; grep -qs "^State:.[^Z]" /proc/$id/status && echo "$id RUNNING"; true',
        "scancel": f"touch {tmp_path}/cancelled",  # the worker ends with its scheduler
    }
    for name, body in scripts.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    slurm = "cores=1 memory=2GB queue=short scheduler_options.host=127.0.0.1"
    loopback = ["scheduler_options.dashboard_address='127.0.0.1:0'", "worker_extra_args=['--host=127.0.0.1']"]
    settings = [f"cluster.slurm.{each}" for each in (*slurm.split(), *loopback)]
    assert main([*task, *places(tmp_path), "runner=dask", "jobs=1", *settings]) == 0
    assert "#SBATCH -p short" in (tmp_path / "job.sh").read_text()
    assert (tmp_path / "cancelled").exists()
    assert "Another is submitted" in capsys.readouterr().err
    assert files(tmp_path) == expected


def test_an_absent_scheduler_is_named(task, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("asrnorm.runtime.cluster._CONNECTING_S", 0.2)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        assert main([*task, *places(tmp_path), "runner=dask", f"cluster.address={address}"]) == 2
    assert address in capsys.readouterr().err


@pytest.mark.parametrize("runner", ["local", "dask"])
def test_ctrl_c_ends_a_run_of_hours_and_all_its_processes(task, tmp_path, runner):
    endless = ["methods=bpt-oracle", "methods.bpt-oracle.grid.alpha=[-0.5,0.5,0.0025]", "train.normalized=false"]
    process = start(*task, *places(tmp_path), *endless, f"runner={runner}", "jobs=2", start_new_session=True)
    try:
        wait_for(process, "word boundaries on test")
        time.sleep(1)
        children = psutil.Process(process.pid).children(recursive=True)
        os.killpg(process.pid, signal.SIGINT)
        printed = process.communicate(timeout=60)[1]
    finally:
        process.kill()
    assert process.returncode == 130
    assert "Traceback" not in printed
    assert [each for each in psutil.wait_procs(children, timeout=10)[1] if each.status() != "zombie"] == []
    assert not (tmp_path / "out").exists()


def test_a_killed_run_resumes_and_ends_the_same(task, expected, tmp_path, capsys):
    with start(*task, *places(tmp_path), "jobs=2") as process:
        wait_for(process, "ls-ml: GridSearch on train")
        process.kill()
    assert main([*task, *places(tmp_path)]) == 0
    printed = capsys.readouterr().err
    assert "training monophones" not in printed
    assert "first pass" not in printed
    assert files(tmp_path) == expected
    assert not list((tmp_path / "cache" / "scratch").glob("*/*"))


@pytest.mark.parametrize("launcher", ["joblib", "submitit_local"])
def test_a_parallel_sweep_trains_once_and_ends_with_one_table(task, tmp_path, launcher):
    sweep = ["-m", f"hydra/launcher={launcher}", "enroll.words=1,4", "methods=ls-ml", "train.normalized=false"]
    process = start(*task, *places(tmp_path), *sweep, "jobs=2")
    printed = process.communicate()[1]
    assert process.returncode == 0, printed
    logs = printed + "".join(path.read_text() for path in tmp_path.rglob("*log.err"))
    assert logs.count("training monophones") == 1
    assert list(RunFolder(tmp_path / "out").table("results")["enroll_words"]) == ["1", "4"]

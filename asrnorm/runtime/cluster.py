"""Running tasks on dask.distributed: on processes of this machine, at a scheduler's address, or through Slurm."""

import logging
import pickle
import sys
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from time import monotonic, sleep
from typing import Any, TypeVar

from rich.console import Console
from threadpoolctl import threadpool_limits

from asrnorm.errors import InputError
from asrnorm.hmm.training import Map
from asrnorm.runtime.digest import file_digest, package_digest, users_modules
from asrnorm.runtime.settings import ClusterSettings
from asrnorm.runtime.slurm import SlurmJobs
from asrnorm.wording import Say

Item = TypeVar("Item")
Result = TypeVar("Result")

_CONNECTING_S = 10
_JOINING_PAUSE_S, _LOOKING_PAUSE_S = 0.1, 1.0
# A terminal sends Ctrl-C to the workers too, and each would print a traceback. The run ends them itself.
_DEAF_TO_CTRL_C = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\n"


@contextmanager
def start_cluster(settings: ClusterSettings, cores: int, console: Console) -> Iterator[Map]:
    """What this starts it also ends. A scheduler that was only given by its address is left running."""
    if not (find_spec("distributed") and find_spec("dask_jobqueue")):
        raise InputError('runner=dask needs the extra of that name: in a clone of asrnorm, run pip install ".[dask]".')
    from distributed import Client

    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", "Sending large graph|Large object")  # it is a model, sent once a stage
        try:
            target = settings.address or stack.enter_context(_own_cluster(settings, cores))
            client = stack.enter_context(Client(target, timeout=_CONNECTING_S, set_as_default=False))
        except (OSError, TypeError, ValueError, RuntimeError) as error:
            key = "cluster.address" if settings.address else "cluster.slurm" if settings.slurm else "runner=dask"
            raise InputError(f"{key}: there is no cluster to be had ({error}). Check the settings.") from error
        watch = _Watch(client, partial(console.print, markup=False))
        if settings.slurm and not settings.address:
            watch.jobs = SlurmJobs(target, watch.say)
            stack.callback(watch.jobs.cancel)
            watch.jobs.start(cores)
        while not watch.look():
            sleep(_JOINING_PAUSE_S)
        yield partial(_share, watch)


@dataclass
class _Watch:
    """dask waits for ever for a task that no worker is left to run."""

    client: Any
    say: Say
    jobs: SlurmJobs | None = None
    finished: int = 0  # tasks
    waiting: bool = False
    looked_at: float = 0.0

    def look(self) -> bool:
        """Whether there is a worker."""
        self.looked_at = monotonic()
        workers = self.client.run_on_scheduler(_worker_names) if self.jobs else self.client.nthreads()
        if not workers and not self.waiting:
            self.say(f"Waiting for workers to join {self.client.scheduler.address}.")
        self.waiting = not workers
        if self.jobs:
            self.jobs.watch(workers, self.finished)
        return bool(workers)

    def result(self, future: Any) -> Any:
        while True:
            if monotonic() - self.looked_at > _LOOKING_PAUSE_S:
                self.look()
            with suppress(TimeoutError):
                future.exception(timeout=_LOOKING_PAUSE_S)  # only waits
            if future.done():
                self.finished += 1
                return future.result()


def _worker_names(dask_scheduler: Any) -> list[str]:
    return [str(worker.name) for worker in dask_scheduler.workers.values()]


def _own_cluster(settings: ClusterSettings, cores: int) -> Any:
    if not settings.slurm:
        from distributed import LocalCluster

        return LocalCluster(
            n_workers=cores,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            memory_limit=0,
            preload=[_DEAF_TO_CTRL_C],
            silence_logs=logging.CRITICAL,
        )
    from shutil import which

    from dask_jobqueue import SLURMCluster

    if not which("sbatch"):
        raise OSError("sbatch is not on the PATH")
    return SLURMCluster(**{"processes": settings.slurm.get("cores"), **settings.slurm})


def _share(watch: _Watch, task: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """The task travels once, as the result of a task of its own, which the scheduler repeats if a worker dies.

    Items go as bytes, since dask would take a tuple for a task.
    """
    from distributed import KilledWorker

    client = watch.client
    loaded = client.submit(_load, pickle.dumps(task), package_digest(), users_modules(), pure=False)
    futures = deque(client.map(_run, [pickle.dumps(item) for item in items], task=loaded, pure=False))
    try:
        while futures:
            yield watch.result(futures.popleft())
    except KilledWorker as error:
        remedy = "Give them more memory" + (", or more time with cluster.slurm.walltime" if watch.jobs else "")
        raise InputError(f"runner=dask: one task has ended several workers. {remedy}.") from error


def _load(task: bytes, sender: str, modules: dict[str, str]) -> tuple[str, Any]:
    _prepare(sender)
    try:
        function = pickle.loads(task)
    except ImportError as error:
        raise InputError(f"A worker cannot import {error.name}. Install it there, or set PYTHONPATH.") from error
    for name, expected in modules.items():
        if (
            (file := getattr(sys.modules.get(name), "__file__", None))
            and name != "__main__"
            and _as_loaded(file) != expected
        ):
            raise InputError(f"A worker has another version of your module {name}. Start the workers again.")
    return sender, function


@cache
def _as_loaded(file: str) -> str:
    """A worker that outlives a run keeps a module as it first imported it."""
    return file_digest(Path(file))


def _run(item: bytes, *, task: tuple[str, Callable[[Any], Any]]) -> Any:
    sender, function = task
    _prepare(sender)
    return function(pickle.loads(item))


@cache
def _prepare(sender: str) -> None:
    if sender != package_digest():
        raise InputError("A worker has another version of asrnorm or its libraries. Start it from this environment.")
    threadpool_limits(1)

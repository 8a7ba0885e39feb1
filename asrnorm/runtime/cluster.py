"""Running tasks on dask.distributed: on processes of this machine, at a scheduler's address, or through Slurm."""

import logging
import pickle
import warnings
from asyncio import run_coroutine_threadsafe
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cached_property, partial
from importlib.util import find_spec
from math import ceil
from time import monotonic, sleep
from typing import Any, TypeVar

from rich.console import Console

from asrnorm.errors import InputError
from asrnorm.hmm.training import Map
from asrnorm.runtime.batches import PackedTask, load, run_batch
from asrnorm.runtime.forkserver import START_METHOD, start_forkserver
from asrnorm.runtime.settings import ClusterSettings
from asrnorm.runtime.slurm import SlurmJobs
from asrnorm.wording import Say

Item = TypeVar("Item")
Result = TypeVar("Result")

_CONNECTING_S = 10
_JOINING_PAUSE_S, _LOOKING_PAUSE_S = 0.1, 1.0
_BATCH_S = 1.0
_MOST_DEATHS = 3  # of workers that one item may outlive
_ENCLOSED_BYTES = 2**24  # of a task's copies, if it goes to each worker with their first batch
_LOCAL_CONFIG: dict[str, object] = {
    "distributed.worker.multiprocessing-method": START_METHOD,
    # Its limit on malloc's free memory has every large array fetched from the system anew.
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None,
    # These serve the dashboard.
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "500ms",
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
}
# A terminal sends Ctrl-C to the workers too, and each would print a traceback. The run ends them itself.
_DEAF_TO_CTRL_C = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\n"


@contextmanager
def start_cluster(settings: ClusterSettings, cores: int, console: Console) -> Iterator[Map]:
    """What this starts it also ends. A scheduler that was only given by its address is left running."""
    if not (find_spec("distributed") and find_spec("dask_jobqueue")):
        raise InputError('runner=dask needs the extra of that name: in a clone of asrnorm, run pip install ".[dask]".')
    with ExitStack() as stack:
        if settings.is_local:
            start_forkserver()
        import dask
        from distributed import Client

        stack.enter_context(dask.config.set(_LOCAL_CONFIG if settings.is_local else {}))
        stack.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", "Sending large graph|Large object")  # it is a model, sent once a stage
        try:
            target = settings.address or stack.enter_context(_own_cluster(settings, cores))
            client = stack.enter_context(
                Client(target, timeout=_CONNECTING_S, set_as_default=False, direct_to_workers=settings.is_local)
            )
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
    threads: Mapping[str, int] = field(default_factory=dict)  # by the worker's address
    finished: int = 0  # tasks
    waiting: bool = False
    looked_at: float = 0.0

    def look(self) -> bool:
        """Whether there is a worker."""
        self.looked_at = monotonic()
        self.threads = self.client.nthreads()
        workers = self.client.run_on_scheduler(_worker_names) if self.jobs else self.threads
        if not workers and not self.waiting:
            self.say(f"Waiting for workers to join {self.client.scheduler.address}.")
        self.waiting = not workers
        if self.jobs:
            self.jobs.watch(workers, self.finished)
        return bool(workers)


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
    from distributed import KilledWorker

    stage = _Stage(watch, PackedTask.of(task), [pickle.dumps(item) for item in items])
    try:
        for place in range(len(stage.items)):
            while place not in stage.results:
                stage.advance()
            yield stage.results.pop(place)
    except KilledWorker as error:
        raise _deadly_task(watch) from error
    finally:
        stage.cancel()


def _deadly_task(watch: _Watch) -> InputError:
    remedy = "Give them more memory" + (", or more time with cluster.slurm.walltime" if watch.jobs else "")
    return InputError(f"runner=dask: one task has ended several workers. {remedy}.")


class _Stage:
    """A task of dask's costs as much as many of ours take, so each thread gets its share of the items as one batch.

    A batch ends after a moment, and what it has left is shared anew. So a worker that dies loses little, and one that
    joins gets work.
    """

    def __init__(self, watch: _Watch, task: PackedTask, items: list[bytes]) -> None:
        self.watch, self.task, self.items = watch, task, items
        self.results: dict[int, Any] = {}
        self._waiting = list(range(len(items)))  # in order
        self._running: dict[Future[bytes], tuple[str, list[int]]] = {}  # the worker, and the items' places
        self._deaths: Counter[int] = Counter()  # of the workers that held each item
        self._most: int | None = None  # items in a batch, once one has been cut short

    def advance(self) -> None:
        """Give work to the idle threads, and wait a little for a batch."""
        if monotonic() - self.watch.looked_at > _LOOKING_PAUSE_S:
            self.watch.look()
            self._take_back()
        threads = self.watch.threads
        idle = Counter(threads) - Counter(worker for worker, _ in self._running.values())
        # Each worker's first thread, and then each one's second.
        turns = sorted((turn, worker) for worker, count in idle.items() for turn in range(count))
        size = ceil(len(self._waiting) / max(sum(threads.values()), 1))
        for _, worker in turns:
            if self._waiting:
                self._submit(worker, min(size, self._most or size))
        if not self._running:
            sleep(_JOINING_PAUSE_S)
        for future in wait(self._running, _LOOKING_PAUSE_S, FIRST_COMPLETED).done:
            (_, places), results = self._running.pop(future), pickle.loads(future.result())
            self.results.update(zip(places, results, strict=False))
            self.watch.finished += len(results)
            if left := places[len(results) :]:
                self._waiting, self._most = sorted(left + self._waiting), 2 * len(results)

    def cancel(self) -> None:
        for future in self._running:
            future.cancel()

    def _take_back(self) -> None:
        """The batches of workers that are gone. dask would not give them to one that joins later."""
        for future, (worker, places) in list(self._running.items()):
            if worker not in self.watch.threads and future.cancel():
                del self._running[future]
                self._waiting = sorted(places + self._waiting)
                self._deaths.update(places)
        if max(self._deaths.values(), default=0) > _MOST_DEATHS:
            raise _deadly_task(self.watch)

    def _submit(self, worker: str, size: int) -> None:
        client, places, self._waiting = self.watch.client, self._waiting[:size], self._waiting[size:]
        small = self._most is None and len(self.task.function) * len(self.watch.threads) < _ENCLOSED_BYTES
        task, items = self.task if small else self._loaded, [self.items[place] for place in places]
        # Without a named worker, all would queue where the task was loaded.
        batch = client.submit(run_batch, task, items, _BATCH_S, pure=False, workers=[worker])
        # Fetching may block too, if the worker dies just then.
        fetched = run_coroutine_threadsafe(client.gather(batch, asynchronous=True), client.loop.asyncio_loop)
        self._running[fetched] = worker, places

    @cached_property
    def _loaded(self) -> Any:
        """The task then travels once and keeps what it builds. The scheduler loads it again if its worker dies."""
        return self.watch.client.submit(load, self.task, pure=False)

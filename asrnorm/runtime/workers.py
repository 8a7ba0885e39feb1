"""Sharing tasks among threads or a cluster, and the progress that the terminal shows of them."""

import os
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from time import perf_counter
from typing import TypeVar

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from threadpoolctl import threadpool_limits

from asrnorm.hmm.training import Map
from asrnorm.runtime.settings import ClusterSettings

Item = TypeVar("Item")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Workers:
    """A task can be pickled, changes nothing that another sees, and may run twice.

    Results come in the order of the items, so neither the runner nor the number of workers changes a sum.
    """

    share: Map
    progress: Progress
    label: str = ""  # ends the title of each stage

    @contextmanager
    def stage(self, title: str, steps: int) -> Iterator[Callable[[], None]]:
        """Show a bar, which the yielded function advances, and leave a line when it is done."""
        title += self.label
        task, began = self.progress.add_task(title, total=steps), perf_counter()
        try:
            yield lambda: self.progress.advance(task)
        finally:
            self.progress.remove_task(task)
        self.progress.console.print(f"{perf_counter() - began:6.1f} s  {title}", style="dim", markup=False)

    def map(self, title: str, task: Callable[[Item], Result], items: Collection[Item]) -> list[Result]:
        results = []
        with self.stage(title, len(items)) as advance:
            for result in self.share(task, items):
                results.append(result)
                advance()
        return results


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def start_workers(console: Console, *, jobs: int | None, dask: ClusterSettings | None = None) -> Iterator[Workers]:
    """Threads of this process, unless there are settings for dask. With no `jobs`, on all cores."""
    if dask:
        from asrnorm.runtime.cluster import start_cluster

        runner = start_cluster(dask, jobs or cores(), console)
    else:
        runner = _start_threads(jobs or cores())
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    progress = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    # The threads are ours alone: BLAS would start as many again in each of them.
    with threadpool_limits(1), runner as share, progress:
        yield Workers(share, progress)


@contextmanager
def _start_threads(count: int) -> Iterator[Map]:
    if count == 1:
        yield map
        return
    pool = ThreadPoolExecutor(count)
    try:
        yield pool.map
    finally:
        pool.shutdown(wait=False, cancel_futures=True)  # after Ctrl-C, nobody wants what is still running

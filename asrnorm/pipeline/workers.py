"""Threads that share the work, and the progress that the terminal shows of it."""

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

Item = TypeVar("Item")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Workers:
    """Results come in the order of the items, so the number of threads changes no sum."""

    pool: ThreadPoolExecutor
    progress: Progress

    @contextmanager
    def stage(self, title: str, steps: int) -> Iterator[Callable[[], None]]:
        """Show a bar, which the yielded function advances, and leave a line when it is done."""
        task, began = self.progress.add_task(title, total=steps), perf_counter()
        try:
            yield lambda: self.progress.advance(task)
        finally:
            self.progress.remove_task(task)
        self.progress.console.print(f"{perf_counter() - began:6.1f} s  {title}", style="dim", markup=False)

    def map(self, title: str, function: Callable[[Item], Result], items: Collection[Item]) -> list[Result]:
        results = []
        with self.stage(title, len(items)) as advance:
            for result in self.pool.map(function, items):
                results.append(result)
                advance()
        return results


@contextmanager
def start_workers(jobs: int | None, console: Console) -> Iterator[Workers]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    pool = ThreadPoolExecutor(jobs or cores)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    progress = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    # The threads are ours alone: BLAS would start as many again in each of them.
    with threadpool_limits(1), progress:
        try:
            yield Workers(pool, progress)
        finally:
            pool.shutdown(cancel_futures=True)

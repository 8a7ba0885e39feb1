"""What was learnt from a file, kept for as long as the file is unchanged."""

import os
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock
from typing import Generic, TypeVar

Value = TypeVar("Value")

SETTLED_S = 2.0  # the tick of the coarsest file system's clock
RECORDINGS_KEPT = 2 + (os.cpu_count() or 1)  # each thread reads one conversation's segments in a row


def version_of(status: os.stat_result) -> Hashable | None:
    """What changes with a file's content. None for a file so new that its next change might get the same times."""
    if abs(time.time() - status.st_ctime) < SETTLED_S:
        return None
    return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


class Memo(Generic[Value]):
    """The values that were used last. Threads may share it. It holds `size` of them, or of their weight."""

    def __init__(self, size: int, *, weigh: Callable[[Value], int] = lambda value: 1) -> None:
        self._room, self._weigh, self._lock = size, weigh, Lock()
        self._values: OrderedDict[Hashable, Value] = OrderedDict()

    def known(self, key: Hashable | None) -> Value | None:
        with self._lock:
            if key in self._values:
                self._values.move_to_end(key)
            return self._values.get(key)

    def get(self, key: Hashable | None, compute: Callable[[], Value]) -> Value:
        """Nothing is kept under the key None."""
        if (value := self.known(key)) is not None:
            return value
        value = compute()
        if key is not None:
            with self._lock:
                if key not in self._values:  # another thread may have been faster
                    self._values[key] = value
                    self._room -= self._weigh(value)
                while self._room < 0:
                    self._room += self._weigh(self._values.popitem(last=False)[1])
        return value

"""A part of the training data, in a folder that every worker can reach."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any
from uuid import uuid4

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.corpus.data import Words

Arrays = dict[str, np.typing.NDArray[Any]]


@dataclass(frozen=True)
class Shard:
    """A small handle on some utterances. Nothing of them stays in memory between tasks.

    A file gets its name only once it is whole and never changes, so a task that was cut short can be run again.
    """

    folder: Path
    frames: int

    @classmethod
    def write(cls, folder: Path, examples: Iterable[tuple[Words, FloatArray]]) -> "Shard":
        """Store utterances that can be aligned. With none, the shard has no frames and a trainer passes it by."""
        transcripts, utterances = tuple(zip(*examples, strict=True)) or ((), ())
        bounds = np.cumsum([0, *map(len, utterances)])
        shard = cls(folder, int(bounds[-1]))
        folder.mkdir(parents=True, exist_ok=True)
        if shard.frames:
            shard.save_rows("features", np.concatenate(utterances, dtype=np.float32))
            shard.save("utterances", {"bounds": bounds, "transcripts": np.array(json.dumps(transcripts).encode())})
        return shard

    def features(self) -> FloatArray:
        """The utterances end to end, mapped from their file for as long as the array lives."""
        return self.rows("features")

    def rows(self, name: str) -> FloatArray:
        return np.asarray(np.load(self.folder / f"{name}.npy", mmap_mode="c"))

    def save_rows(self, name: str, rows: FloatArray) -> None:
        self._publish(name, rows)

    def bounds(self) -> IntArray:
        """Utterance i has the frames `bounds[i]:bounds[i + 1]`."""
        return self.load("utterances")["bounds"]

    def utterances(self) -> list[FloatArray]:
        return np.split(self.features(), self.bounds()[1:-1])

    def transcripts(self) -> list[Words]:
        return [tuple(words) for words in json.loads(self.load("utterances")["transcripts"].item())]

    def save(self, name: str, arrays: Arrays) -> None:
        """As the fields of one record, which loads many times faster than an archive."""
        record = np.zeros((), np.dtype([(key, each.dtype, each.shape) for key, each in arrays.items()], align=True))
        for key, array in arrays.items():
            record[key] = array
        self._publish(name, record)

    def load(self, name: str, only: Iterable[str] | None = None) -> Arrays:
        record = np.load(self.folder / f"{name}.npy")
        return {key: record[key] for key in only or record.dtype.names or ()}

    def remove(self, name: str) -> None:
        (self.folder / f"{name}.npy").unlink(missing_ok=True)

    def _publish(self, name: str, array: np.typing.NDArray[Any]) -> None:
        unfinished = self.folder / f"{uuid4().hex}.part"
        with unfinished.open("wb") as file:
            # Given a real file, NumPy writes past Python and misses a disk that fills in the last block.
            np.lib.format.write_array(SimpleNamespace(write=file.write), array)
        unfinished.replace(self.folder / f"{name}.npy")

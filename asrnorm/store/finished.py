"""All that an experiment hands over to be written."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from asrnorm.normalize.method import Method
from asrnorm.report.record import RunRecord
from asrnorm.store.systems import ModelStore
from asrnorm.store.warps import Row


@dataclass(frozen=True, eq=False)
class FinishedRun:
    record: RunRecord  # the tables
    n_best: Sequence[Row]
    transforms: Sequence[Row]  # the entries of warps.json
    stores: Sequence[ModelStore]  # one for each fold
    methods: Mapping[str, Method]
    sample_rate: int
    fingerprint: str  # of the corpus
    noise_fingerprint: str | None = None  # of the recordings that were added to it

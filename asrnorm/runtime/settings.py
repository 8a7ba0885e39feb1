"""The settings of a cluster."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class ClusterSettings:
    """Where runner=dask finds its workers. With neither, it starts them on this machine."""

    address: str | None = None  # of a scheduler that is running
    slurm: Mapping[str, Any] = field(default_factory=dict)  # the arguments of dask_jobqueue.SLURMCluster

    @property
    def is_local(self) -> bool:
        return not (self.address or self.slurm)

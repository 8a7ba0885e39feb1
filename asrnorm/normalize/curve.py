"""What a search found at each of the warps that it tried."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import add

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.asr.speaker import Segment
from asrnorm.warps import Warp

# Nats a frame. Digital silence, the same under every warp but for rounding, stays well below.
_FLAT = 1e-2


@dataclass(frozen=True, eq=False)
class ObjectiveCurve:
    """Sums over some segments, one for each warp. Only an oracle counts errors."""

    warps: Sequence[Warp]
    log_likelihoods: FloatArray
    segments: tuple[Segment, ...]
    errors: IntArray | None = None
    is_path: bool = False  # the warps are a simplex's, in the order that it tried them
    by_speaker: Mapping[str, "ObjectiveCurve"] = field(default_factory=dict)  # its terms, with the scope `all`

    @classmethod
    def joined(cls, parts: Sequence["ObjectiveCurve"]) -> "ObjectiveCurve":
        """The same speech under one set of warps after another."""
        errors = [part.errors for part in parts if part.errors is not None]
        return cls(
            [warp for part in parts for warp in part.warps],
            np.concatenate([part.log_likelihoods for part in parts]),
            parts[0].segments,
            np.concatenate(errors) if errors else None,
        )

    def __add__(self, other: "ObjectiveCurve") -> "ObjectiveCurve":
        """Other speech under the same warps."""
        return replace(
            self,
            log_likelihoods=self.log_likelihoods + other.log_likelihoods,
            segments=self.segments + other.segments,
            errors=None if self.errors is None or other.errors is None else self.errors + other.errors,
        )

    @property
    def frames(self) -> int:
        return sum(each.stop - each.start for each in self.segments)

    def best(self) -> Warp | None:
        """The likeliest among those with the fewest errors; None if the speech prefers no warp to another."""
        if self.frames and self.errors is not None:
            return self.warps[int(np.lexsort((-self.log_likelihoods, self.errors))[0])]
        return best_warp(self.warps, self.log_likelihoods, self.frames)


def best_warp(warps: Sequence[Warp], log_likelihoods: FloatArray, frames: int) -> Warp | None:
    if not frames or (len(warps) > 1 and np.ptp(log_likelihoods) < _FLAT * frames):
        return None
    return warps[int(log_likelihoods.argmax())]


def total(curves: Iterable[ObjectiveCurve | None]) -> ObjectiveCurve | None:
    terms = [curve for curve in curves if curve]
    return reduce(add, terms) if terms else None

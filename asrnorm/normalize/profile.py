"""What a search found at each of the warps that it tried."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.warps import Warp

# Nats a frame. Digital silence, the same under every warp but for rounding, stays well below.
_FLAT = 1e-2


@dataclass(frozen=True, eq=False)
class Profile:
    """Sums over some speech, one for each warp. Only an oracle counts errors."""

    warps: Sequence[Warp]
    log_likelihoods: FloatArray
    frames: int
    errors: IntArray | None = None

    @classmethod
    def in_turn(cls, parts: Sequence["Profile"]) -> "Profile":
        """The same speech under one set of warps after another."""
        if len(parts) == 1:
            return parts[0]
        errors = [part.errors for part in parts if part.errors is not None]
        return cls(
            [warp for part in parts for warp in part.warps],
            np.concatenate([part.log_likelihoods for part in parts]),
            parts[0].frames,
            np.concatenate(errors) if errors else None,
        )

    def __add__(self, other: "Profile") -> "Profile":
        """Other speech under the same warps."""
        return replace(
            self,
            log_likelihoods=self.log_likelihoods + other.log_likelihoods,
            frames=self.frames + other.frames,
            errors=None if self.errors is None or other.errors is None else self.errors + other.errors,
        )

    def best(self) -> Warp | None:
        """The likeliest among those with the fewest errors; None if the speech prefers no warp to another."""
        if not self.frames:
            return None
        if self.errors is not None:
            return self.warps[int(np.lexsort((-self.log_likelihoods, self.errors))[0])]
        if len(self.warps) > 1 and np.ptp(self.log_likelihoods) < _FLAT * self.frames:
            return None
        return self.warps[int(self.log_likelihoods.argmax())]

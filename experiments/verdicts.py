"""The one rule by which a paper's claim is judged."""

from dataclasses import dataclass, replace
from math import ceil
from typing import Literal

from asrnorm.arrays import FloatArray
from asrnorm.evaluate.repeats import Mean, mean_rate

Kind = Literal["better", "no worse", "equal"]  # what the claim says of the method, against its rival
UNDECIDED, TOO_SMALL = "undecided", "too small to matter"


@dataclass(frozen=True)
class Judgement:
    kind: Kind
    margin: float  # in per cent of the rival's errors
    change: Mean  # likewise; below 0 the method is better
    speakers: int

    @classmethod
    def of(
        cls, kind: Kind, margin: float, ours: FloatArray, theirs: FloatArray, among: int | None = None
    ) -> "Judgement":
        """From both systems' errors, as (trainings, speakers). The speakers may have been picked `among` more.

        A ratio of two sums varies as what the ratio leaves of each term, over the second sum.
        """
        ratio = ours.sum() / theirs.sum()
        change = replace(mean_rate(ours - ratio * theirs, theirs.mean(axis=0)), value=100 * (ratio - 1))
        return cls(kind, margin, change, ours.shape[1] if among is None else among)

    @property
    def verdict(self) -> str:
        low, high = self.change.interval
        if self.kind == "better":
            if high < 0:
                return "confirmed" if low <= -self.margin else "confirmed, but smaller"
            return "contradicted" if low > 0 else TOO_SMALL if low > -self.margin else UNDECIDED
        if high < self.margin and (self.kind == "no worse" or low > -self.margin):
            return "confirmed"
        return "contradicted" if low > 0 or (self.kind == "equal" and high < 0) else UNDECIDED

    @property
    def speakers_to_decide(self) -> int:
        """An interval that is shorter than the margin decides, wherever it lies. It shrinks as the speakers' root."""
        low, high = self.change.interval
        return ceil(self.speakers * ((high - low) / self.margin) ** 2)

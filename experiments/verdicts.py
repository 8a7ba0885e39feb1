"""The one rule by which a paper's claim is judged."""

from dataclasses import dataclass
from math import ceil
from typing import Literal

from asrnorm.arrays import FloatArray
from asrnorm.evaluate.repeats import Mean, mean_rate

Kind = Literal["better", "no worse", "equal"]  # what the claim says of the method, against its rival
UNDECIDED = "undecided"


@dataclass(frozen=True)
class Judgement:
    kind: Kind
    margin: float  # in per cent of the rival's errors
    change: Mean  # likewise; below 0 the method is better
    speakers: int

    @classmethod
    def of(cls, kind: Kind, margin: float, ours: FloatArray, theirs: FloatArray) -> "Judgement":
        """From both systems' errors, as (trainings, speakers).

        With the rival's errors in the place of words, the rate of the differences is the relative change, and its
        variance is that of a ratio of two sums.
        """
        return cls(kind, margin, mean_rate(ours - theirs, theirs.mean(axis=0)), ours.shape[1])

    @property
    def verdict(self) -> str:
        low, high = self.change.interval
        if self.kind == "better":
            if high < 0:
                return "confirmed" if low <= -self.margin else "confirmed, but smaller"
            return "contradicted" if low > 0 else "too small to matter" if low > -self.margin else UNDECIDED
        if high < self.margin and (self.kind == "no worse" or low > -self.margin):
            return "confirmed"
        return "contradicted" if low > 0 or (self.kind == "equal" and high < 0) else UNDECIDED

    @property
    def speakers_to_decide(self) -> int:
        """An interval that is shorter than the margin decides, wherever it lies. It shrinks as the speakers' root."""
        low, high = self.change.interval
        return ceil(self.speakers * ((high - low) / self.margin) ** 2)

"""What a method has found so far."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from asrnorm.asr.speaker import Segment
from asrnorm.asr.transform import FeatureTransform, Transforms
from asrnorm.normalize.curve import ObjectiveCurve
from asrnorm.warps import Warp


@dataclass(frozen=True, eq=False)
class Estimate:
    """For all of a speaker's utterances, or with the scope `utterance` for one. It begins as the identity."""

    utterances: tuple[int, ...]  # their places among the speaker's
    segments: tuple[Segment, ...]  # the parts of them that steps may use
    transform: FeatureTransform
    limited_enrolment: bool = False  # the segments are so many words, as `enroll.words` asks
    found: bool | None = None  # None until a step has tried; False once one has found no warp
    on_edge: bool = False  # of the range that was allowed
    curve: ObjectiveCurve | None = None  # of the search that chose the warp
    measured_hz: Mapping[str, float] = field(default_factory=dict)
    child: bool = False  # the measured voice is a child's
    rule: str = ""  # what gave Sg2

    @property
    def warp(self) -> Warp:
        """Where there is one for each region, the first."""
        return self.transform.warps[0]

    def with_warp(self, warp: Warp, *, on_edge: bool = False, curve: ObjectiveCurve | None = None) -> "Estimate":
        """This warp in place of all that was found before."""
        if isinstance(warp, Warp) and any(type(value) is not float for value in warp.parameters.values()):
            warp = warp.with_parameters({name: float(value) for name, value in warp.parameters.items()})  # for JSON
        transform = FeatureTransform((warp,), apply=self.transform.apply)
        return replace(self, transform=transform, found=True, on_edge=on_edge, curve=curve)

    def without_warp(self, identity: Warp) -> "Estimate":
        transform = FeatureTransform((replace(identity, band=self.warp.band),))
        return replace(self, transform=transform, found=False, on_edge=False, curve=None, rule="")


Estimates = Mapping[str, Sequence[Estimate]]  # by speaker: together they cover the speaker's utterances


def transforms_of(estimates: Estimates) -> dict[str, Transforms]:
    return {
        name: {index: each.transform for each in own for index in each.utterances} for name, own in estimates.items()
    }

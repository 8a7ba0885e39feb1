"""Pitch, F3 or subglottal resonances, taken to their references (Wang 2009, Eq. 15; Arsikere 2013, Eq. 1)."""

from dataclasses import dataclass, replace
from typing import Annotated, ClassVar

from annotated_types import MinLen

from asrnorm.normalize.estimate import Estimate
from asrnorm.normalize.measurement import Measurement
from asrnorm.normalize.meter import Frequency, Voice
from asrnorm.normalize.speech import Speech


@dataclass(frozen=True)
class MeasureVoice(Measurement):
    measure: Annotated[tuple[Frequency, ...], MinLen(1)]

    skips_silence: ClassVar[bool] = True

    def __post_init__(self) -> None:
        if len(set(self.measure)) < len(self.measure):
            raise ValueError("`measure` names a frequency twice")
        if self.reference_hz is not None and len(self.reference_hz) != len(self.measure):
            raise ValueError("reference_hz needs one value for each of `measure`")

    def __call__(self, speech: Speech, start: Estimate) -> Estimate | None:
        if not (voice := self._voice(speech)):
            return None
        return replace(self.fit(voice.hz, speech.system.reference_hz, start), child=voice.child, rule=voice.rule)

    def frequencies(self, speech: Speech) -> dict[str, float] | None:
        return voice.hz if (voice := self._voice(speech)) else None

    def _voice(self, speech: Speech) -> Voice | None:
        return speech.system.meter.measure(speech.speaker, speech.tracks(), self.measure)

"""Pitch, F3 or subglottal resonances, taken to their references (Wang 2009, Eq. 15; Arsikere 2013, Eq. 1)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, ClassVar

from annotated_types import MinLen

from asrnorm.asr.speaker import SpeakerData
from asrnorm.normalize.estimate import Estimate
from asrnorm.normalize.measurement import Measurement
from asrnorm.normalize.meter import Frequency, Voice, VoiceMeter
from asrnorm.normalize.objective import Objective
from asrnorm.normalize.speech import SpeakerSpeech, Speech
from asrnorm.normalize.system import System


@dataclass(frozen=True)
class MeasureVoice(Measurement):
    measure: Annotated[tuple[Frequency, ...], MinLen(1)]
    per_speaker: bool = False  # even with the scope `utterance`: one word shows its vowel more than its speaker

    skips_silence: ClassVar[bool] = True

    def __post_init__(self) -> None:
        if len(set(self.measure)) < len(self.measure):
            raise ValueError("`measure` names a frequency twice")
        if self.reference_hz is not None and len(self.reference_hz) != len(self.measure):
            raise ValueError("reference_hz needs one value for each of `measure`")

    def __call__(self, speech: Speech, start: Estimate) -> Estimate | None:
        if not (voice := self._voice(speech)):
            return None
        references, count = speech.system.reference_hz, len(self.measure)  # the children's last, if they have their own
        fitted = self.fit(voice.hz, references[-count:] if voice.child else references[:count], start)
        return replace(fitted, child=voice.child, rule=voice.rule)

    @property
    def adults_only(self) -> bool:
        return "sg3" in self.measure

    def reference_meters(self, meter: VoiceMeter) -> list[VoiceMeter]:
        """Adults' and children's resonances have estimators with other biases, so each needs its own references."""
        if {"sg1", "sg2", "sg3"}.isdisjoint(self.measure):
            return [meter]
        classes = ("adult",) if self.adults_only else ("adult", "child")
        return [replace(meter, settings=replace(meter.settings, age_class=each)) for each in classes]  # type: ignore[arg-type]

    def _run_speaker(
        self, system: System, speaker: SpeakerData, draws: Sequence[Sequence[Estimate]]
    ) -> list[list[Estimate]]:
        if not self.per_speaker:
            return super()._run_speaker(system, speaker, draws)
        objective, found = Objective(system, speaker), []
        for own in draws:
            speech = SpeakerSpeech(system, objective, [segment for each in own for segment in each.segments])
            common = self._improve(speech, own[0])
            found.append([replace(common, utterances=each.utterances, segments=each.segments) for each in own])
        return found

    def frequencies(self, speech: Speech) -> dict[str, float] | None:
        return voice.hz if (voice := self._voice(speech)) else None

    def _voice(self, speech: Speech) -> Voice | None:
        return speech.system.meter.measure(speech.speaker, speech.tracks(), self.measure)

"""The frequencies of a voice that a method fits its warp to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from asrnorm.normalize.method import Measure
from asrnorm.normalize.speech import Excerpt, Speech
from asrnorm.voice.measures import measure_voice
from asrnorm.voice.settings import VoiceSettings

_RESONANCES = ("sg1", "sg2", "sg3", "detected-sg2")


@dataclass(frozen=True)
class Reading:
    hz: tuple[float, ...]
    child: bool
    rule: str  # what gave Sg2; empty if no resonance was asked for


@dataclass(frozen=True)
class Meter:
    settings: VoiceSettings = field(default_factory=VoiceSettings)
    given_hz: Mapping[str, Mapping[str, float]] = field(default_factory=dict)  # by speaker, then sg1, sg2, sg3

    def read(self, speech: Speech, excerpts: Sequence[Excerpt], wanted: Sequence[Measure]) -> Reading | None:
        """None if one of the wanted frequencies is neither given nor to be found in the voice."""
        voice = measure_voice([speech.tracks(excerpt) for excerpt in excerpts], self.settings)
        given = self.given_hz.get(speech.speaker, {})
        values, rule = [], ""
        for name in wanted:
            measured_hz = getattr(voice, f"{name.replace('-', '_')}_hz") if voice else None
            hz = given.get(name.removeprefix("detected-"), measured_hz)
            if hz is None:
                return None
            values.append(hz)
        if any(name in _RESONANCES for name in wanted):
            measured = voice and (voice.detected_rule if "detected-sg2" in wanted else voice.sg2_rule)
            rule = measured if measured and "sg2" not in given else "given"
        return Reading(tuple(values), bool(voice and voice.child), rule)

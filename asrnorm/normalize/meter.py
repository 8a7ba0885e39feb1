"""The frequencies of a voice that a method fits its warp to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from asrnorm.voice.measures import measure_voice
from asrnorm.voice.settings import VoiceSettings
from asrnorm.voice.tracks import Tracks

Frequency = Literal["f0", "f3", "sg1", "sg2", "sg3", "detected-sg2"]

_RESONANCES = ("sg1", "sg2", "sg3", "detected-sg2")


@dataclass(frozen=True)
class Voice:
    hz: dict[str, float]
    child: bool
    rule: str  # what gave Sg2; empty if no resonance was asked for


@dataclass(frozen=True)
class VoiceMeter:
    """The run's `voice.` settings, and its file of `resonances`."""

    settings: VoiceSettings = field(default_factory=VoiceSettings)
    given_hz: Mapping[str, Mapping[str, float]] = field(default_factory=dict)  # by speaker, then sg1, sg2, sg3

    def measure(self, speaker: str | None, tracks: Sequence[Tracks], wanted: Sequence[Frequency]) -> Voice | None:
        """None if one of the wanted frequencies is neither given nor to be found in the voice."""
        voice, given = measure_voice(tracks, self.settings), self.given_hz.get(speaker or "", {})
        values, rule = dict[str, float](), ""
        for name in wanted:
            measured_hz = getattr(voice, f"{name.replace('-', '_')}_hz") if voice else None
            if (hz := given.get(name.removeprefix("detected-"), measured_hz)) is None:
                return None
            values[name] = hz
        if any(name in _RESONANCES for name in wanted):
            measured = voice and (voice.detected_rule if "detected-sg2" in wanted else voice.sg2_rule)
            rule = measured if measured and "sg2" not in given else "given"
        return Voice(values, bool(voice and voice.child), rule)

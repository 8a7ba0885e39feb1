"""A step that measures frequencies in the speech, and warps them to their references (Wang 2009, Eq. 15)."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Annotated, ClassVar

import numpy as np
from annotated_types import Interval

from asrnorm.errors import InputError
from asrnorm.normalize.estimate import Estimate
from asrnorm.normalize.meter import VoiceMeter
from asrnorm.normalize.speech import NoSpeechError, Speech
from asrnorm.normalize.step import Step
from asrnorm.warps import Warp

if TYPE_CHECKING:
    from asrnorm.normalize.method import Method


@dataclass(frozen=True)
class Measurement(Step):
    # None: the training speakers' means. They are measured in the same way, so a detector's bias cancels.
    reference_hz: tuple[Annotated[float, Interval(gt=0, lt=np.inf)], ...] | None = field(default=None, kw_only=True)

    skips_silence: ClassVar[bool] = False  # by itself, so the training speakers need no alignment

    @abstractmethod
    def frequencies(self, speech: Speech) -> Mapping[str, float] | None:
        """In Hz, by name and always in the same order. None if they are not to be found."""

    def __call__(self, speech: Speech, start: Estimate) -> Estimate | None:
        measured_hz = self.measure_hz(speech)
        return self.fit(measured_hz, speech.system.reference_hz, start) if measured_hz else None

    @property
    def adults_only(self) -> bool:
        return False

    def reference_meters(self, meter: VoiceMeter) -> list[VoiceMeter]:
        """The training speakers are measured with each, and the references are their means in a row."""
        return [meter]

    def measure_hz(self, speech: Speech) -> dict[str, float] | None:
        """The frequencies, if all of them are numbers above 0."""
        try:
            found = self.frequencies(speech)
        except NoSpeechError:
            return None
        if not isinstance(found, Mapping | None):
            raise InputError(f"{type(self).__name__}.frequencies must return a dictionary of Hz by name, or None.")
        usable = found and all(0 < hz < np.inf for hz in found.values())
        return {name: float(hz) for name, hz in found.items()} if found and usable else None

    def fit(self, measured_hz: Mapping[str, float], reference_hz: tuple[float, ...], start: Estimate) -> Estimate:
        if len(measured_hz) != len(reference_hz):
            raise InputError(f"{type(self).__name__}: reference_hz needs a value for each of {', '.join(measured_hz)}.")
        fitted = start.warp.fitted(list(measured_hz.values()), reference_hz)
        # The family's default grid spans all human voices, so a fit beyond it is an error of measurement.
        limits = fitted.default_grid()
        held = {name: float(np.clip(value, *limits[name][:2])) for name, value in fitted.parameters.items()}
        warp = fitted.with_parameters(held)
        return replace(start.with_warp(warp, on_edge=warp != fitted), measured_hz=measured_hz)

    def check(self, method: "Method", identity: Warp) -> Iterable[str]:
        if method.measurement is not self:
            raise InputError("a second measurement would only undo the first. Measure all frequencies in one step.")
        return ["steps: those before the measurement have no effect."] * (method.steps[0] is not self)

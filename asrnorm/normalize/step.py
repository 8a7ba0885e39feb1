"""A step of a method: it takes the last step's estimate and gives a better one.

A step is a dataclass whose fields are its settings. Most derive from `Step`, and define `__call__` alone.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import Field, replace
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

from asrnorm.asr.passes import Hypotheses
from asrnorm.asr.speaker import SpeakerData
from asrnorm.asr.speaker_set import SpeakerSet
from asrnorm.corpus.data import Utterance
from asrnorm.errors import InputError
from asrnorm.hmm.decoder import Weights
from asrnorm.normalize.estimate import Estimate, Estimates
from asrnorm.normalize.objective import Objective
from asrnorm.normalize.speech import NoSpeechError, PooledSpeech, SpeakerSpeech, Speech
from asrnorm.warps import Warp

if TYPE_CHECKING:
    from asrnorm.normalize.method import Method
    from asrnorm.normalize.system import System


class BaseStep(ABC):
    """A step as `two_pass` sees it: over all speakers of a split at once."""

    __dataclass_fields__: ClassVar[dict[str, Field[Any]]]
    __pydantic_config__: ClassVar = {"extra": "forbid", "ser_json_inf_nan": "constants"}

    finds_warp: ClassVar[bool] = True  # such a step is skipped once another has found no warp
    needs_sat: ClassVar[bool] = False  # the model is trained with this step on the training speakers
    needs_whole_grid: ClassVar[bool] = False  # a grid search before it skips no point
    uses_other_speakers: ClassVar[bool] = False  # every table says so

    @abstractmethod
    def run(self, system: "System", speakers: SpeakerSet, draws: Sequence[Estimates]) -> list[Estimates]:
        """Improve the estimates of each draw of enrolment words."""

    def check(self, method: "Method", identity: Warp) -> Iterable[str]:
        """Raise InputError if the step cannot serve the method, and give warnings that each begin with a key."""
        return ()

    def check_training(self, identity: Warp, utterances: Sequence[Utterance]) -> Iterable[str]:
        """Warnings like those of `check`, about the speech that the model is trained on."""
        return ()

    def for_training(self) -> "BaseStep | None":
        """What takes its place on the training speakers, whose references are known."""
        return self

    def missing_warps(
        self, method: "Method", identity: Warp, utterances: Sequence[Utterance], person_of: Mapping[str, str]
    ) -> list[str]:
        """Those among the speakers, or the utterances, for whom it is known to have no warp."""
        return []

    @property
    def oracle(self) -> bool:
        """Whether it counts word errors against the references."""
        return False

    @property
    def needs_n_best(self) -> bool:
        return False

    @property
    def needs_ubm(self) -> bool:
        return False

    @property
    def needs_first_pass(self) -> bool:
        """Whether it goes by the words, or by where they begin and end."""
        return True

    @property
    def whole_utterances(self) -> bool:
        """Whether it finds the speech for itself, and so must not lose what the first pass took for silence."""
        return False


class ModelAdaptation(BaseStep):
    """A last step that changes no estimate, but the model of the second pass."""

    finds_warp: ClassVar[bool] = False

    @abstractmethod
    def decode(
        self, system: "System", speakers: SpeakerSet, estimates: Estimates, weights: tuple[Weights, ...]
    ) -> Hypotheses:
        """Adapt the model, and make the second pass with it."""

    def run(self, system: "System", speakers: SpeakerSet, draws: Sequence[Estimates]) -> list[Estimates]:
        return list(draws)

    def check(self, method: "Method", identity: Warp) -> Iterable[str]:
        if method.steps[-1] is not self:
            raise InputError(f"{type(self).__name__} makes the second pass, so it must be the last step.")
        return ()

    def for_training(self) -> None:
        return None


class SpeakerStep(BaseStep):
    """Works on one estimate of one speaker at a time."""

    @abstractmethod
    def __call__(self, speech: SpeakerSpeech, start: Estimate) -> Estimate | None:
        """None if the speech gives no warp. The warp is then the identity, and is counted as no estimate."""

    def run(self, system: "System", speakers: SpeakerSet, draws: Sequence[Estimates]) -> list[Estimates]:
        starts = {name: [draw[name] for draw in draws] for name in speakers.speakers}
        title = f"{system.name}: {type(self).__name__}"
        found = speakers.map(title, partial(self._run_speaker, system), starts)
        return [{name: found[name][place] for name in found} for place in range(len(draws))]

    def _run_speaker(
        self, system: "System", speaker: SpeakerData, draws: Sequence[Sequence[Estimate]]
    ) -> list[list[Estimate]]:
        objective = Objective(system, speaker)
        return [[self._improve(SpeakerSpeech(system, objective, each.segments), each) for each in own] for own in draws]

    def _improve(self, speech: Any, start: Estimate) -> Estimate:
        if self.finds_warp and start.found is False:
            return start
        try:
            found = self(speech, start)
        except NoSpeechError:
            found = None
        if found is None:
            return start.without_warp(speech.system.method.family(band=start.warp.band))
        if not (isinstance(found, Estimate) and isinstance(found.warp, Warp)):
            raise InputError(f"{type(self).__name__} must return start.with_warp(a warp), or None.")
        return found


class Step(SpeakerStep):
    """Finds one warp from the speech that it is given, whoever's that is. So it serves every scope."""

    @abstractmethod
    def __call__(self, speech: Speech, start: Estimate) -> Estimate | None:
        """Give `start.with_warp(…)`, or None if the speech gives no warp."""

    def run(self, system: "System", speakers: SpeakerSet, draws: Sequence[Estimates]) -> list[Estimates]:
        if system.method.scope != "all":
            return super().run(system, speakers, draws)
        found = []
        with speakers.workers.stage(f"{system.name}: {type(self).__name__} on {speakers.split}", len(draws)) as advance:
            for draw in draws:
                found.append(self._run_together(system, speakers, {name: only for name, (only,) in draw.items()}))
                advance()
        return found

    def _run_together(self, system: "System", speakers: SpeakerSet, starts: Mapping[str, Estimate]) -> Estimates:
        speech = PooledSpeech(system, speakers, {name: start.segments for name, start in starts.items()})
        common = self._improve(speech, first := next(iter(starts.values())))
        if common is first:
            return {name: [start] for name, start in starts.items()}
        curves = common.curve.by_speaker if common.curve else {}
        return {
            name: [
                replace(
                    common,
                    utterances=start.utterances,
                    segments=start.segments,
                    curve=curves.get(name) if curves else common.curve,
                )
            ]
            for name, start in starts.items()
        }

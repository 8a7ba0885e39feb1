"""A method with all that was trained for it: an entry of systems.json, ready to run."""

from collections.abc import Callable
from dataclasses import dataclass, field

from asrnorm.asr.recogniser import Recogniser
from asrnorm.corpus.data import Words
from asrnorm.hmm.decoder import Weights
from asrnorm.normalize.meter import VoiceMeter
from asrnorm.normalize.method import Method
from asrnorm.normalize.ubm import Ubm


@dataclass(frozen=True, eq=False)
class System:
    name: str
    method: Method
    baseline: Recogniser  # makes the first pass
    weights: Weights  # of the first pass, and of whatever a step decodes
    recogniser: Recogniser  # judges the warps and makes the second pass; it may be the baseline itself
    reference_hz: tuple[float, ...] = ()  # where a measurement takes a voice's frequencies
    ubm: Ubm | None = None  # of the training speakers, if a step needs it
    meter: VoiceMeter = field(default_factory=VoiceMeter)
    as_scored: Callable[[Words], Words] = tuple  # the corpus's scoring rules, by which an oracle counts
    sclite: bool = False  # whether it counts as NIST's scorer does

"""Every setting of a run, with its default. The YAML files hold only what differs from these."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Literal

from annotated_types import Ge, Interval, MinLen

from asrnorm.corpus.settings import CorpusSettings
from asrnorm.features.settings import FeatureSettings
from asrnorm.hmm.settings import DecodeSettings, ModelSettings
from asrnorm.noise.settings import NoiseSettings
from asrnorm.normalize.method import Method
from asrnorm.report.paper import Paper
from asrnorm.runtime.settings import ClusterSettings
from asrnorm.voice.settings import VoiceSettings
from asrnorm.warps.base import Range


@dataclass(frozen=True)
class EnrollSettings:
    words: Annotated[int, Ge(1)] | Literal["all"] = "all"
    draws: Annotated[int, Interval(ge=1, le=1000)] = 1
    phones: tuple[str, ...] = ()  # one of the words has one of these phones, if the speaker said such a word


@dataclass(frozen=True)
class TrainSettings:
    fraction: Annotated[float, Interval(gt=0, le=1)] = 1.0  # of the training speakers
    normalized: bool = False


@dataclass(frozen=True)
class Grids:
    """Ranges that the packaged methods of one unit share. None is the family's default."""

    linear: Range | None = None
    mel: Range | None = None
    bark: Range | None = None
    coarse_to_fine: bool = True  # or else their searches try every point


@dataclass(frozen=True)
class Settings:
    __pydantic_config__ = {"extra": "forbid", "allow_inf_nan": False}  # noqa: RUF012

    corpus: CorpusSettings = field(default_factory=CorpusSettings)
    noise: NoiseSettings = field(default_factory=NoiseSettings)
    features: FeatureSettings = field(default_factory=FeatureSettings)
    model: ModelSettings = field(default_factory=ModelSettings)
    train: TrainSettings = field(default_factory=TrainSettings)
    decode: DecodeSettings = field(default_factory=DecodeSettings)
    methods: Annotated[Mapping[str, Method], MinLen(1)] = field(default_factory=dict)
    baseline: str | None = None  # the method that p-values are against; None: `none`, if that is run
    repeats: Annotated[int, Interval(ge=1, le=1000)] = 1  # trainings, with the seeds from `seed` on
    grids: Grids = field(default_factory=Grids)
    enroll: EnrollSettings = field(default_factory=EnrollSettings)
    voice: VoiceSettings = field(default_factory=VoiceSettings)
    resonances: Path | None = None
    experiment: Paper | None = None
    engine: Literal["native", "hmmlearn", "pomegranate"] = "native"
    runner: Literal["local", "dask"] = "local"
    cluster: ClusterSettings = field(default_factory=ClusterSettings)
    jobs: Annotated[int, Interval(ge=1, le=100_000)] | None = None  # None: all cores
    out: Path | None = None  # None: a new folder under runs/
    cache: Path | None = None  # None: the user's cache folder
    seed: Annotated[int, Ge(0)] = 0

    def __post_init__(self) -> None:
        if self.baseline not in (None, *self.methods):
            raise ValueError(f"baseline={self.baseline} is not among the methods: {', '.join(self.methods)}")
        if self.decode.nbest and self.engine != "native":
            raise ValueError("decode.nbest needs engine=native")
        if self.engine != "native" and any(step.needs_n_best for each in self.methods.values() for step in each.steps):
            raise ValueError("a method with criterion=nbest needs engine=native")
        if self.cluster != ClusterSettings() and self.runner != "dask":
            raise ValueError("cluster.address and cluster.slurm need runner=dask")
        if self.cluster.address and self.cluster.slurm:
            raise ValueError("give cluster.address or cluster.slurm, not both")
        if self.cluster.slurm and not self.jobs:
            raise ValueError("cluster.slurm needs jobs, the number of cores to ask for")

    def before_methods(self) -> "Settings":
        """Without what cannot change a first pass: the methods, their conditions, and where the work is done."""
        usual = Settings()
        later = ("methods", "baseline", "repeats", "grids", "enroll", "train", "voice", "resonances", "experiment")
        machine = ("runner", "cluster", "jobs", "out", "cache")
        idle = ("noise",) if self.noise.snr_db is None else ()
        return replace(self, **{name: getattr(usual, name) for name in (*later, *machine, *idle)})

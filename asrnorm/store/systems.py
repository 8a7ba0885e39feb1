"""The entries of systems.json: the models and weights that serve each row of the results."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from asrnorm.asr.recogniser import Models
from asrnorm.corpus.data import Lexicon, Probabilities
from asrnorm.evaluate.columns import KEY_COLUMNS
from asrnorm.hmm.decoder import Weights
from asrnorm.hmm.language.model import LanguageModel
from asrnorm.hmm.model import AcousticModel
from asrnorm.normalize.system import System
from asrnorm.normalize.ubm import Ubm
from asrnorm.normalize.ubm_file import UBM_FILE
from asrnorm.store.files import of_fold


@dataclass(frozen=True)
class Pass:
    models: dict[str, str]  # the files, by the models' names
    weights: Weights


@dataclass(frozen=True)
class StoredSystem:
    """A row of the results: what was learnt for it besides the settings."""

    method: str
    features: Literal["mfcc", "plp"]
    enroll_words: str
    train_fraction: str
    training: str
    first_pass: Pass
    second_pass: Pass
    reference_hz: tuple[float, ...]
    fold: int | None = None  # in a cross-validation, counted from 1
    ubm: str | None = None  # the file, if a step needs one

    def as_data(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}

    @property
    def key(self) -> dict[str, str]:
        return {name: getattr(self, name) for name in KEY_COLUMNS}


@dataclass(frozen=True, eq=False)
class ModelStore:
    """Collects the systems of a run or of one fold, and names their models' files."""

    lm: LanguageModel
    lexicon: Lexicon
    probabilities: Probabilities
    one_baseline: bool
    fold: int | None
    systems: list[StoredSystem] = field(default_factory=list)
    models: dict[str, AcousticModel] = field(default_factory=dict)  # by the name of the file
    ubms: dict[str, Ubm] = field(default_factory=dict)

    def add(self, system: System, rows: Sequence[Mapping[str, Any]]) -> None:
        """An entry for each of a method's conditions, whose rows hold their key columns and `weights`."""
        if not rows:
            return
        stem = f"model-{rows[0]['features']}-{rows[0]['train_fraction']}"
        own = f"{stem}-method{len(self.systems) + 1}"  # a method's name need not be fit for a file
        general = f"{own}-vtlp" if system.method.vtlp else "model" if self.one_baseline else stem
        first = second = self._files(system.baseline.models, stem, general=general)
        if system.recogniser is not system.baseline:
            second = self._files(system.recogniser.models, own, general=own)
        ubm = None
        if system.ubm:
            ubm = of_fold(UBM_FILE if self.one_baseline else f"{stem}-{UBM_FILE}", self.fold)
            self.ubms[ubm] = system.ubm
        self.systems.extend(
            StoredSystem(
                **{name: row[name] for name in KEY_COLUMNS},
                first_pass=Pass(first, system.weights),
                second_pass=Pass(second, Weights(*row["weights"])),
                reference_hz=system.reference_hz,
                fold=self.fold,
                ubm=ubm,
            )
            for row in rows
        )

    def _files(self, models: Models, stem: str, *, general: str) -> dict[str, str]:
        files = {name: of_fold(f"{stem}-{name}.npz" if name else f"{general}.npz", self.fold) for name in models}
        self.models.update({files[name]: model for name, model in models.items()})
        return files

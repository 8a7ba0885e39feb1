"""Collecting the models and weights that a run's folder keeps."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from asrnorm.evaluate.columns import KEY_COLUMNS
from asrnorm.hmm.decoder import Weights
from asrnorm.hmm.model import AcousticModel
from asrnorm.pipeline.conditions import Setup, Use
from asrnorm.pipeline.normalized import models_for
from asrnorm.pipeline.records import Row
from asrnorm.pipeline.stored import Pass, StoredSystem
from asrnorm.pipeline.system import Models
from asrnorm.pipeline.trials import Bench


@dataclass(frozen=True, eq=False)
class Shelf:
    one_baseline: bool
    systems: list[StoredSystem] = field(default_factory=list)
    models: dict[str, AcousticModel] = field(default_factory=dict)  # by the name of the file

    def add(self, bench: Bench, setup: Setup, use: Use, conditions: Sequence[Row]) -> None:
        """A system for each of a method's conditions, whose rows hold their key columns and `weights`."""
        training, stem = bench.training, f"model-{setup.features}-{setup.train_fraction:g}"
        first = second = self._files(training.models, stem)
        if (own := models_for(training, use)) is not training.models:
            # Numbered, since a method's name need not be fit for a file.
            second = self._files(own, f"{stem}-method{len(self.systems) + 1}", baseline=False)
        reference_hz = training.estimator(training.lab.settings.methods[use.method]).reference_hz
        self.systems.extend(
            StoredSystem(
                **{name: row[name] for name in KEY_COLUMNS},
                first_pass=Pass(first, bench.test.weights),
                second_pass=Pass(second, Weights(*row["weights"])),
                reference_hz=reference_hz,
            )
            for row in conditions
        )

    def _files(self, models: Models, stem: str, *, baseline: bool = True) -> dict[str, str]:
        general = "model.npz" if baseline and self.one_baseline else f"{stem}.npz"
        files = {gender: f"{stem}-{gender}.npz" if gender else general for gender in models}
        self.models.update({files[gender]: model for gender, model in models.items()})
        return files

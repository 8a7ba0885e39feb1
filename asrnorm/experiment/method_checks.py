"""Whether each method can be run on this corpus."""

from collections.abc import Iterator
from typing import get_args

from asrnorm.config.settings import Settings
from asrnorm.corpus.data import Corpus
from asrnorm.errors import InputError
from asrnorm.evaluate.columns import KEY_COLUMNS
from asrnorm.experiment.conditions import Variant, make_plan
from asrnorm.normalize.meter import Frequency
from asrnorm.normalize.method import Method
from asrnorm.warps import Band, Warp
from asrnorm.wording import listed

# The columns of warps.csv and surfaces.csv that a family's parameter would overwrite, or be overwritten by.
_TAKEN_COLUMNS = frozenset(
    (
        *(
            *KEY_COLUMNS,
            "corpus",
            "synthetic",
            "draw",
            "repeat",
            "speaker",
            "utterance",
            "step",
            "log_likelihood",
            "wer",
        ),
        *("estimated", "on_edge", "words_heard", "evaluations", "rule"),
        *(f"{name.replace('-', '_')}_hz" for name in get_args(Frequency)),
    )
)


def check_methods(settings: Settings, corpus: Corpus, band: Band) -> Iterator[str]:
    """Gives the warnings."""
    variants = {variant for own in make_plan(settings).values() for variant in own}
    for name, method in settings.methods.items():
        try:
            identity = method.family(band=band)
            _check_family(method, identity)
            warnings = [*method.warnings, *(each for step in method.steps for each in step.check(method, identity))]
            warnings += [each for step in method.steps for each in step.check_training(identity, corpus.train)]
            yield from (f"methods.{name}.{warning}" for warning in warnings)
            normalized = Variant(name, "normalized") in variants
            yield from (
                f"methods.{name} {each}" for each in _check_speakers(method, corpus, band, normalized=normalized)
            )
        except (InputError, TypeError, ValueError) as error:
            raise InputError(f"methods.{name}: {str(error).replace(' select.', f' methods.{name}.select.')}") from error


def _check_family(method: Method, identity: Warp) -> None:
    if not identity.is_valid():
        raise InputError("the family does not increase even without a warp. Check its settings.")
    if method.finds_warps and not identity.parameters:
        raise InputError("the family has nothing to estimate. Declare a field with asrnorm.warps.parameter.")
    if taken := sorted(_TAKEN_COLUMNS.intersection(identity.parameters)):
        raise InputError(f"the parameter {taken[0]} has the name of a column of the run's files. Rename it.")


def _check_speakers(method: Method, corpus: Corpus, band: Band, *, normalized: bool) -> Iterator[str]:
    if missing := method.missing_warps(corpus.test, band, corpus.person_of):
        raise InputError(f"there is no warp for {listed(missing)} of the test split. Add them, or select others.")
    if (normalized or method.needs_sat) and (missing := method.missing_warps(corpus.train, band, {})):
        if normalized:
            raise InputError(f"normalized training needs a warp for {listed(missing)} too. Add them, or train plainly.")
        yield f"has no warp for these training speakers, who stay unwarped: {listed(missing)}."
    if missing := method.missing_warps(corpus.dev, band, corpus.person_of):
        yield f"has no warp for {listed(missing, limit=3)} of dev, so it takes the first pass's decoder weights."

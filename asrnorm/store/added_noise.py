"""Adding a stored run's noise to its test speech again."""

from collections.abc import Iterable

import yaml

from asrnorm.corpus.data import Corpus, Utterance
from asrnorm.errors import InputError
from asrnorm.noise.source import NoiseSource
from asrnorm.report.noise import NoiseLevel
from asrnorm.store.files import CONFIG_FILE
from asrnorm.store.run import StoredRun
from asrnorm.wording import Say


def noisy_test_speech(run: StoredRun, folds: Iterable[Corpus], say: Say) -> list[Utterance]:
    """As the run heard it, since its warps and words belong to that. Refuses recordings of noise that have changed."""
    settings, config = run.settings, run.folder / CONFIG_FILE
    if not (level := NoiseLevel.of_settings(settings.noise)):
        return [utterance for fold in folds for utterance in fold.test]
    rate = settings.features.sample_rate
    assert rate, "checked on opening"
    remedy = f"The run's noise is needed again. If it has moved, correct noise.source in {config}."
    try:
        source = NoiseSource.open(settings.noise, settings.features, sample_rate=rate, seed=settings.seed, say=say)
    except InputError as error:
        raise InputError(f"{error}\n{remedy}") from error
    if source.fingerprint != yaml.safe_load(config.read_bytes())["provenance"].get("noise_fingerprint"):
        raise InputError(f"The recordings in {level.source} are not those that {run.folder} was made with.\n{remedy}")
    say(f"As in the run, the speech gets {level}.")
    return [utterance for fold in folds for utterance in source.added_to(fold, say).test]

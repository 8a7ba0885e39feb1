"""Writing a finished run into its folder."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from platform import python_version
from typing import Any

import pandas as pd
import yaml

from asrnorm.config.methods import method_as_config
from asrnorm.errors import InputError
from asrnorm.normalize.ubm_file import UBM_FILE, write_ubm
from asrnorm.report.files import write_report
from asrnorm.report.record import write_run
from asrnorm.report.storage import write_table
from asrnorm.report.voices import VOICE_FILES
from asrnorm.runtime.cache import writable_folder
from asrnorm.runtime.digest import engine_versions, versions
from asrnorm.store import files
from asrnorm.store.finished import FinishedRun
from asrnorm.store.folders import replacing_run
from asrnorm.store.systems import ModelStore

# Files that only some runs write. Those of an earlier run in the folder would pass for this one's.
_MODELS = ("model.npz", "model-mfcc-*.npz", "model-plp-*.npz", UBM_FILE, f"model-*-{UBM_FILE}")
_OF_FOLDS = (*_MODELS, files.LANGUAGE_FILE, files.LEXICON_FILE, files.PROBABILITIES_FILE)
_OPTIONAL = (*_OF_FOLDS, *(f"fold[0-9]*-{name}" for name in _OF_FOLDS), "nbest.csv", *VOICE_FILES)


@contextmanager
def output_folder(out: Path) -> Iterator[Path]:
    """Made before the long work, and removed again if nothing comes of that."""
    existed = out.expanduser().exists()
    folder = writable_folder(out, key="out")
    try:
        yield folder
    finally:
        if not existed and not any(folder.iterdir()):
            folder.rmdir()


def write_output(run: FinishedRun, config: Mapping[str, Any], folder: Path) -> None:
    """`config` is the settings as plain data. A run that fails leaves an earlier one whole."""
    try:
        with replacing_run(folder, optional=_OPTIONAL) as aside:
            _write_files(run, config, aside)
    except OSError as error:
        remedy = "Free some space or name another folder."
        raise InputError(f"out: cannot write into {folder} ({error.strerror or error}). {remedy}") from error


def _write_files(run: FinishedRun, config: Mapping[str, Any], folder: Path) -> None:
    source: dict[str, Any] = {"corpus": run.record.corpus, "synthetic": run.record.synthetic}
    record = replace(run.record, command=tuple(config.get("provenance", {}).get("command", ())))
    write_run(record, folder)
    write_report(record, folder)
    if run.n_best:
        write_table(pd.DataFrame(run.n_best), folder / "nbest.csv", **source)
    for store in run.stores:
        _write_recognisers(store, folder)
    systems = [each.as_data() for store in run.stores for each in store.systems]
    files.write_list(folder / files.SYSTEMS_FILE, "systems", systems, **source)
    files.write_list(folder / files.WARPS_FILE, "warps", run.transforms, **source)
    packages = {"python": python_version()} | versions() | engine_versions(config["engine"])
    noise = {"noise_fingerprint": run.noise_fingerprint} if run.noise_fingerprint else {}
    resolved = {
        **config,
        "features": {**config["features"], "sample_rate": run.sample_rate},
        "methods": {name: method_as_config(method) for name, method in run.methods.items()},
        "provenance": {"corpus_fingerprint": run.fingerprint, **noise, "versions": packages},
    }
    # By way of JSON, since YAML would write an anchor for each list that two methods share.
    text = yaml.safe_dump(json.loads(json.dumps(resolved)), sort_keys=False, allow_unicode=True)
    (folder / files.CONFIG_FILE).write_text(text, encoding="utf-8", newline="\n")


def _write_recognisers(store: ModelStore, folder: Path) -> None:
    for name, model in store.models.items():
        model.save(folder / name)
    for name, ubm in store.ubms.items():
        write_ubm(ubm, folder / name)
    store.lm.save(folder / files.of_fold(files.LANGUAGE_FILE, store.fold))
    for name, entries in ((files.LEXICON_FILE, store.lexicon), (files.PROBABILITIES_FILE, store.probabilities)):
        if used := {word: entries[word] for word in store.lm.words if word in entries}:
            (folder / files.of_fold(name, store.fold)).write_text(
                json.dumps(used, ensure_ascii=False), encoding="utf-8"
            )

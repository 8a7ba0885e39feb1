"""A run's folder opened again, to apply its warps or to recognise new recordings."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import yaml

from asrnorm.asr.build import build_recogniser, load_model
from asrnorm.asr.extractor import FeatureExtractor
from asrnorm.asr.recogniser import Recogniser
from asrnorm.asr.speaker import ANY_GENDER
from asrnorm.asr.transform import FeatureTransform
from asrnorm.config.load import checked
from asrnorm.config.settings import Settings
from asrnorm.config.validation import adapter
from asrnorm.corpus.data import Lexicon, Probabilities
from asrnorm.errors import InputError
from asrnorm.features.frontend import FrontEnd
from asrnorm.hmm.language.model import LanguageModel
from asrnorm.hmm.phones import Dictionary
from asrnorm.normalize.system import System
from asrnorm.normalize.ubm import Ubm
from asrnorm.normalize.ubm_file import UBM_FILE, read_ubm
from asrnorm.report.storage import reading
from asrnorm.store.files import (
    CONFIG_FILE,
    LANGUAGE_FILE,
    LEXICON_FILE,
    PROBABILITIES_FILE,
    SYSTEMS_FILE,
    WARPS_FILE,
    of_fold,
    read_versioned,
)
from asrnorm.store.systems import Pass, StoredSystem
from asrnorm.store.warps import transform_from_data


@dataclass(frozen=True)
class _Owner:
    draw: int
    speaker: str
    utterances: tuple[str, ...]


@dataclass(frozen=True)
class SavedTransform:
    speaker: str
    utterances: tuple[str, ...]
    transform: FeatureTransform


@dataclass(frozen=True)
class _Head:
    corpus: str
    synthetic: bool


@dataclass(frozen=True, eq=False)
class StoredRun:
    folder: Path
    settings: Settings
    fingerprint: str  # of the corpus
    systems: tuple[StoredSystem, ...]
    corpus: str
    synthetic: bool
    released: bool = False  # by 0.1.0, whose readers differ
    verifiable: bool = True  # whether today's readers can arrive at its fingerprint

    @classmethod
    def open(cls, folder: Path) -> "StoredRun":
        folder = folder.expanduser()
        with reading(path := folder / SYSTEMS_FILE):
            if not path.exists():
                if (folder / UBM_FILE).exists() and not (folder / CONFIG_FILE).exists():
                    raise InputError(f"{folder} has no recogniser. Give it to find_warps as the reference.")
                inner = next(iter(sorted(folder.glob(f"*/{SYSTEMS_FILE}"))), None)
                hint = f"one run's folder, such as {inner.parent}" if inner else "the folder that was a run's `out`"
                raise InputError(f"{folder} is not a finished run: there is no {SYSTEMS_FILE} in it. Give {hint}.")
            content = read_versioned(path)
            head = adapter(_Head).validate_python(content)
            systems = adapter(tuple[StoredSystem, ...]).validate_python(content.get("systems"))
        settings, fingerprint, released, commands = _read_config(folder / CONFIG_FILE)
        with reading(path):
            _check_systems(systems, settings)
        # 0.1.0 hashed the text of these two as it scored it, and the output of commands that are now understood.
        reread = commands or not {"wsj", "hub5"}.isdisjoint((settings.corpus.name, settings.corpus.train_name))
        return cls(
            folder, settings, fingerprint, systems, head.corpus, head.synthetic, released, not (released and reread)
        )

    def in_fold(self, stored: StoredSystem, fold: int | None) -> StoredSystem:
        return next((each for each in self.systems if (each.key, each.fold) == (stored.key, fold)), stored)

    def system(self, stored: StoredSystem, *, audio_key: str) -> System:
        recogniser = baseline = self.recogniser(stored, stored.first_pass, audio_key=audio_key)
        if stored.second_pass.models != stored.first_pass.models:
            recogniser = self.recogniser(stored, stored.second_pass, audio_key=audio_key)
        method, weights = self.settings.methods[stored.method], stored.first_pass.weights
        return System(stored.method, method, baseline, weights, recogniser, stored.reference_hz, self.ubm(stored))

    def ubm(self, stored: StoredSystem) -> Ubm | None:
        if not stored.ubm:
            return None
        with reading(path := self.folder / Path(stored.ubm).name):
            if (ubm := read_ubm(path)).features != replace(self.settings.features, kind=stored.features):
                raise ValueError(f"it is for other features than those of {CONFIG_FILE}")
        return ubm

    def recogniser(self, stored: StoredSystem, which: Pass, *, audio_key: str) -> Recogniser:
        features, models = replace(self.settings.features, kind=stored.features), {}
        assert features.sample_rate, "checked on opening"
        extractor = FeatureExtractor(FrontEnd(features, sample_rate=features.sample_rate), audio_key)
        for name, file in which.models.items():
            with _reading_arrays(path := self.folder / Path(file).name):
                models[name] = load_model(name, path)
                if (dimension := models[name].mixtures.means.shape[1]) != extractor.front_end.dimension:
                    raise ValueError(f"the model has {dimension} dimensions, unlike the features of {CONFIG_FILE}")
        with _reading_arrays(path := self.folder / of_fold(LANGUAGE_FILE, stored.fold)):
            lm = LanguageModel.load(path)
        with reading(path := self.folder / of_fold(LEXICON_FILE, stored.fold)):
            lexicon: Lexicon = adapter(Lexicon).validate_json(path.read_bytes())
            if lacking := [word for word in lm.words if not (lexicon.get(word) and all(lexicon[word]))]:
                raise ValueError(f"there is no pronunciation of {lacking[0]}")
        probabilities = _read_probabilities(self.folder / of_fold(PROBABILITIES_FILE, stored.fold), lexicon)
        dictionary, settings = Dictionary(lexicon, models[ANY_GENDER].phones, probabilities), self.settings
        return build_recogniser(extractor, models, dictionary, lm, engine=settings.engine, settings=settings.decode)

    def transforms(self, stored: StoredSystem, *, draw: int = 1) -> list[SavedTransform]:
        """Empty for a method that estimates nothing."""
        found, key = [], stored.key.items()
        with reading(path := self.folder / WARPS_FILE):
            for entry in adapter(list[dict[str, Any]]).validate_python(read_versioned(path).get("warps")):
                if entry.items() >= key and (owner := adapter(_Owner).validate_python(entry)).draw == draw:
                    transform = transform_from_data(entry, origin=str(path))
                    if 2 * transform.warps[0].band.nyquist_hz != self.settings.features.sample_rate:
                        raise ValueError(f"the warp of {owner.speaker} is for another sample rate than the run's")
                    found.append(SavedTransform(owner.speaker, owner.utterances, transform))
            if not found and self.settings.methods[stored.method].steps:
                raise ValueError(f"there are no warps of {stored.method} in draw {draw}")
        return found


def _read_config(path: Path) -> tuple[Settings, str, bool, bool]:
    """Also the fingerprint, whether the run is of 0.1.0, and whether it was allowed to run commands."""
    with reading(path):
        try:
            config = dict(yaml.safe_load(path.read_text(encoding="utf-8")))
            fingerprint = str(config.pop("provenance")["corpus_fingerprint"])
            # The folder may be a stranger's: it has no say in what is run, or where.
            commands = bool(config["corpus"].pop("run_commands", None))
            released = "case" not in config["corpus"]  # every run since states all its keys, and so this one
            settings = checked({key: config[key] for key in config if key not in ("runner", "cluster", "jobs")})
        except (yaml.YAMLError, TypeError, KeyError, AttributeError, RecursionError) as error:
            raise ValueError("these are not a run's settings") from error
        except InputError as error:
            raise InputError(f"{path}: {error}") from error
        if not settings.features.sample_rate:
            raise ValueError("there is no features.sample_rate")
    return settings, fingerprint, released, commands


def _read_probabilities(path: Path, lexicon: Lexicon) -> Probabilities:
    """A run whose pronunciations are equally likely has no such file."""
    with reading(path):
        found: Probabilities = adapter(Probabilities).validate_json(path.read_bytes()) if path.exists() else {}
        for word, chances in found.items():
            if len(chances) != len(lexicon.get(word, ())) or not all(0 < chance <= 1 for chance in chances):
                raise ValueError(f"the probabilities of {word} do not suit its pronunciations")
    return found


def _check_systems(systems: Sequence[StoredSystem], settings: Settings) -> None:
    if not systems:
        raise ValueError("there is no system")
    for each in systems:
        if each.method not in settings.methods:
            raise ValueError(f"the method {each.method} is not among those of {CONFIG_FILE}")
        if ANY_GENDER not in each.first_pass.models.keys() & each.second_pass.models.keys():
            raise ValueError(f"{each.method} lacks a model")
        if bool(each.reference_hz) != bool(settings.methods[each.method].measurement):
            raise ValueError(f"{each.method} needs a reference_hz for each frequency that it measures")
        if settings.methods[each.method].needs_ubm and not each.ubm:
            raise ValueError(f"{each.method} lacks its UBM")
        if not (float(each.train_fraction) > 0 and (each.enroll_words == "all" or int(each.enroll_words) > 0)):
            raise ValueError(f"{each.method} has a condition that no run has")


@contextmanager
def _reading_arrays(path: Path) -> Iterator[None]:
    with reading(path):
        try:
            yield
        except (KeyError, TypeError, IndexError, RuntimeError, BadZipFile) as error:
            raise ValueError(f"the file is damaged or of another kind ({error})") from error

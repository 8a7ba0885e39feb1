"""What a run keeps so that its warps can be applied again and new recordings recognised."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from functools import cache
from inspect import isabstract
from pathlib import Path
from typing import Any, Literal
from zipfile import BadZipFile

import numpy as np
import yaml
from pydantic import FiniteFloat, TypeAdapter

from asrnorm import warps
from asrnorm.corpus.data import Lexicon
from asrnorm.errors import InputError
from asrnorm.evaluate.columns import KEY_COLUMNS
from asrnorm.features.frontend import FrontEnd
from asrnorm.hmm.decoder import Weights
from asrnorm.hmm.language.model import LanguageModel
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.phones import Dictionary
from asrnorm.normalize.speech import Apply, Warping
from asrnorm.pipeline.config import checked, family_class
from asrnorm.pipeline.settings import Settings
from asrnorm.pipeline.system import ANY_GENDER, Reader, System
from asrnorm.report.storage import reading

FORMAT_VERSION = 1
CONFIG_FILE = "config.yaml"
SYSTEMS_FILE, WARPS_FILE, LANGUAGE_FILE, LEXICON_FILE = (
    "systems.json",
    "warps.json",
    "language.npz",
    "pronunciations.json",
)


@dataclass(frozen=True)
class Pass:
    models: dict[str, str]  # the files, by gender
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

    @property
    def key(self) -> dict[str, str]:
        return {name: getattr(self, name) for name in KEY_COLUMNS}


@dataclass(frozen=True)
class _WarpingData:
    family: str
    warps: tuple[dict[str, Any], ...]
    apply: Apply
    regions: tuple[int, ...] = ()
    affine: tuple[tuple[FiniteFloat, ...], ...] = ()


@dataclass(frozen=True)
class _Owner:
    draw: int
    speaker: str
    utterances: tuple[str, ...]


@dataclass(frozen=True)
class SavedWarping:
    speaker: str
    utterances: tuple[str, ...]
    warping: Warping


@dataclass(frozen=True)
class _Head:
    corpus: str
    synthetic: bool


def warping_as_data(warping: Warping) -> dict[str, Any]:
    family = type(warping.warps[0])
    module = warps.__name__ if getattr(warps, family.__name__, None) is family else family.__module__
    data: dict[str, Any] = {"family": f"{module}.{family.__qualname__}", "warps": list(map(asdict, warping.warps))}
    data["apply"] = warping.apply
    data |= {"regions": list(warping.regions)} if warping.regions else {}
    # As text, a float32 has just the digits that give it back.
    data |= {"affine": transform.rows.astype(str).astype(float).tolist()} if (transform := warping.transform) else {}
    return data


def warping_from_data(data: Mapping[str, Any], *, origin: str) -> Warping:
    entry = _adapter(_WarpingData).validate_python(data)
    if isabstract(family := family_class(entry.family, key=origin)):
        raise ValueError(f"{entry.family} is not a family")
    if lacking := [name for each in entry.warps for name in family.default_grid() if name not in each]:
        raise ValueError(f"a warp has no {lacking[0]}")  # it would pass for the identity
    found = tuple(map(_adapter(family).validate_python, entry.warps))
    if not all(warp.is_valid() for warp in found):
        raise ValueError("a warp does not increase")
    if max(entry.regions, default=0) >= len(found) or (len(found) > 1 and not entry.regions):
        raise ValueError("the regions do not match the warps")
    if any(len(row) != len(entry.affine) + 1 for row in entry.affine):
        raise ValueError("each row of a transform needs one number more than there are rows")
    return Warping(found, bytes(entry.regions), entry.apply, np.array(entry.affine, np.float32).tobytes())


def write_list(path: Path, name: str, entries: Sequence[Any], *, corpus: str, synthetic: bool) -> None:
    """A JSON object with the format's version and a list, an entry a line."""
    head = json.dumps({"format_version": FORMAT_VERSION, "corpus": corpus, "synthetic": synthetic})[:-1]
    lines = ",\n".join(json.dumps(entry, ensure_ascii=False) for entry in entries)
    path.write_text(f'{head}, "{name}": [\n{lines}\n]}}\n', encoding="utf-8", newline="\n")


@dataclass(frozen=True, eq=False)
class StoredRun:
    folder: Path
    settings: Settings
    fingerprint: str  # of the corpus
    systems: tuple[StoredSystem, ...]
    corpus: str
    synthetic: bool

    @classmethod
    def open(cls, folder: Path) -> "StoredRun":
        folder = folder.expanduser()
        with reading(path := folder / SYSTEMS_FILE):
            if not path.exists():
                inner = next(iter(sorted(folder.glob(f"*/{SYSTEMS_FILE}"))), None)
                hint = f"one run's folder, such as {inner.parent}" if inner else "the folder that was a run's `out`"
                raise InputError(f"{folder} is not a finished run: there is no {SYSTEMS_FILE} in it. Give {hint}.")
            content = read_versioned(path)
            head = _adapter(_Head).validate_python(content)
            systems = _adapter(tuple[StoredSystem, ...]).validate_python(content.get("systems"))
        settings, fingerprint = _read_config(folder / CONFIG_FILE)
        with reading(path):
            _check_systems(systems, settings)
        return cls(folder, settings, fingerprint, systems, head.corpus, head.synthetic)

    def system(self, stored: StoredSystem, which: Pass, *, audio_key: str) -> System:
        features, models = replace(self.settings.features, kind=stored.features), {}
        assert features.sample_rate, "checked on opening"
        reader = Reader(FrontEnd(features, sample_rate=features.sample_rate), audio_key)
        for gender, name in which.models.items():
            with _reading_arrays(path := self.folder / Path(name).name):
                models[gender] = AcousticModel.load(path)
                if (dimension := models[gender].mixtures.means.shape[1]) != reader.front_end.dimension:
                    raise ValueError(f"the model has {dimension} dimensions, unlike the features of {CONFIG_FILE}")
        with _reading_arrays(path := self.folder / LANGUAGE_FILE):
            lm = LanguageModel.load(path)
        with reading(path := self.folder / LEXICON_FILE):
            lexicon: Lexicon = _adapter(Lexicon).validate_json(path.read_bytes())
            if lacking := [word for word in lm.words if not (lexicon.get(word) and all(lexicon[word]))]:
                raise ValueError(f"there is no pronunciation of {lacking[0]}")
        return System.build(reader, models, Dictionary(lexicon, models[ANY_GENDER].phones), lm, self.settings)

    def warpings(self, stored: StoredSystem, *, draw: int = 1) -> list[SavedWarping]:
        """Empty for a method that estimates nothing."""
        found, key = [], stored.key.items()
        with reading(path := self.folder / WARPS_FILE):
            for entry in _adapter(list[dict[str, Any]]).validate_python(read_versioned(path).get("warps")):
                if entry.items() >= key and (owner := _adapter(_Owner).validate_python(entry)).draw == draw:
                    warping = warping_from_data(entry, origin=str(path))
                    if 2 * warping.warps[0].band.nyquist_hz != self.settings.features.sample_rate:
                        raise ValueError(f"the warp of {owner.speaker} is for another sample rate than the run's")
                    found.append(SavedWarping(owner.speaker, owner.utterances, warping))
            if not found and self.settings.methods[stored.method].estimates:
                raise ValueError(f"there are no warps of {stored.method} in draw {draw}")
        return found


def read_versioned(path: Path) -> dict[str, Any]:
    """What `write_list` wrote."""
    content: dict[str, Any] = _adapter(dict[str, Any]).validate_json(path.read_bytes())
    if not isinstance(version := content.get("format_version"), int):
        raise ValueError("there is no format_version")
    if version != FORMAT_VERSION:
        raise InputError(
            f"{path}: the format version is {version}, and this release reads {FORMAT_VERSION}. Upgrade asrnorm."
        )
    return content


def _read_config(path: Path) -> tuple[Settings, str]:
    with reading(path):
        try:
            config = dict(yaml.safe_load(path.read_text(encoding="utf-8")))
            fingerprint = str(config.pop("provenance")["corpus_fingerprint"])
            # The folder may be a stranger's: it has no say in what is run, or where.
            config["corpus"].pop("run_commands", None)
            settings = checked({key: config[key] for key in config if key not in ("runner", "cluster", "jobs")})
        except (yaml.YAMLError, TypeError, KeyError, AttributeError, RecursionError) as error:
            raise ValueError("these are not a run's settings") from error
        except InputError as error:
            raise InputError(f"{path}: {error}") from error
        if not settings.features.sample_rate:
            raise ValueError("there is no features.sample_rate")
    return settings, fingerprint


def _check_systems(systems: Sequence[StoredSystem], settings: Settings) -> None:
    if not systems:
        raise ValueError("there is no system")
    for each in systems:
        if each.method not in settings.methods:
            raise ValueError(f"the method {each.method} is not among those of {CONFIG_FILE}")
        if ANY_GENDER not in each.first_pass.models.keys() & each.second_pass.models.keys():
            raise ValueError(f"{each.method} lacks a model")
        if len(each.reference_hz) != len(settings.methods[each.method].measure):
            raise ValueError(f"{each.method} needs a reference_hz for each frequency that it measures")
        if not (float(each.train_fraction) > 0 and (each.enroll_words == "all" or int(each.enroll_words) > 0)):
            raise ValueError(f"{each.method} has a condition that no run has")


@contextmanager
def _reading_arrays(path: Path) -> Iterator[None]:
    with reading(path):
        try:
            yield
        except (KeyError, TypeError, IndexError, RuntimeError, BadZipFile) as error:
            raise ValueError(f"the file is damaged or of another kind ({error})") from error


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)

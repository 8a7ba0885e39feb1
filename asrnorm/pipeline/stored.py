"""What a run keeps so that its warps can be applied again and new recordings recognised."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, Literal

import yaml
from pydantic import TypeAdapter

from asrnorm import warps
from asrnorm.corpus.data import Lexicon
from asrnorm.errors import InputError
from asrnorm.evaluate.columns import KEY_COLUMNS
from asrnorm.features.frontend import FrontEnd
from asrnorm.hmm.decoder import Weights
from asrnorm.hmm.language.model import LanguageModel
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.phones import Dictionary
from asrnorm.normalize.speech import Warping
from asrnorm.pipeline.config import checked, family_class
from asrnorm.pipeline.settings import Settings
from asrnorm.pipeline.system import Reader, System
from asrnorm.report.storage import reading

FORMAT_VERSION = 1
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


def warping_as_data(warping: Warping) -> dict[str, Any]:
    family = type(warping.warps[0])
    module = warps.__name__ if getattr(warps, family.__name__, None) is family else family.__module__
    data = {"family": f"{module}.{family.__qualname__}", "warps": list(map(asdict, warping.warps))}
    return data | {"apply": warping.apply} | ({"regions": list(warping.regions)} if warping.regions else {})


def warping_from_data(data: Mapping[str, Any], *, origin: str) -> Warping:
    adapter = TypeAdapter(family_class(data["family"], key=origin))
    regions = bytes(data.get("regions", ()))
    return Warping(tuple(map(adapter.validate_python, data["warps"])), regions, data["apply"])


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

    @classmethod
    def open(cls, folder: Path) -> "StoredRun":
        with reading(folder / SYSTEMS_FILE):
            entries = _read_list(folder / SYSTEMS_FILE, "systems")
            systems = TypeAdapter(tuple[StoredSystem, ...]).validate_python(entries)
        with reading(folder / "config.yaml"):
            try:
                config = dict(yaml.safe_load((folder / "config.yaml").read_text(encoding="utf-8")))
            except (yaml.YAMLError, TypeError) as error:
                raise ValueError("is not a run's settings") from error
            fingerprint = config.pop("provenance")["corpus_fingerprint"]
        return cls(folder, checked(config), fingerprint, systems)

    def system(self, stored: StoredSystem, which: Pass, *, audio_key: str) -> System:
        features, models = replace(self.settings.features, kind=stored.features), {}
        assert features.sample_rate, "a run stores the rate that it used"
        for gender, name in which.models.items():
            with reading(path := self.folder / Path(name).name):
                models[gender] = AcousticModel.load(path)
        with reading(path := self.folder / LANGUAGE_FILE):
            lm = LanguageModel.load(path)
        with reading(path := self.folder / LEXICON_FILE):
            lexicon: Lexicon = TypeAdapter(Lexicon).validate_json(path.read_bytes())
        reader = Reader(FrontEnd(features, sample_rate=features.sample_rate), audio_key)
        return System.build(reader, models, Dictionary(lexicon, next(iter(models.values())).phones), lm, self.settings)

    def warpings(self, stored: StoredSystem, *, draw: int = 1) -> dict[str, Warping]:
        """By utterance id; empty for a method that estimates nothing."""
        found: dict[str, Warping] = {}
        with reading(path := self.folder / WARPS_FILE):
            for entry in _read_list(path, "warps"):
                if entry["draw"] == draw and all(entry[name] == getattr(stored, name) for name in KEY_COLUMNS):
                    found |= dict.fromkeys(entry["utterances"], warping_from_data(entry, origin=str(path)))
        return found


def _read_list(path: Path, name: str) -> Any:
    content = TypeAdapter(dict[str, Any]).validate_json(path.read_bytes())
    if (version := content["format_version"]) != FORMAT_VERSION:
        raise InputError(f"{path}: the format version is {version}, and this release reads up to 1. Upgrade asrnorm.")
    return content[name]

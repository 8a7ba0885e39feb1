"""The folder that `asrnorm warps` writes. It serves as a later reference, and for `asrnorm export`."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from os.path import exists
from pathlib import Path

import pandas as pd

from asrnorm.arrays import FloatArray
from asrnorm.asr.extractor import FeatureExtractor
from asrnorm.asr.transform import FeatureTransform
from asrnorm.corpus.data import Utterance
from asrnorm.errors import InputError
from asrnorm.export import kaldi
from asrnorm.export.names import safe_keys
from asrnorm.features.frontend import FrontEnd
from asrnorm.normalize.speaker_factors import METHOD, SpeakerFactors
from asrnorm.normalize.ubm import Ubm
from asrnorm.normalize.ubm_file import UBM_FILE, read_ubm, write_ubm
from asrnorm.normalize.warp_file import read_warp_file
from asrnorm.report.factors import factors_page
from asrnorm.report.storage import read_table, reading, write_csv
from asrnorm.store.files import CONFIG_FILE, SYSTEMS_FILE
from asrnorm.store.source_audio import NEW_RECORDINGS, RECORDINGS_FILE, read_recordings, speakers_in, write_recordings
from asrnorm.store.warped_speech import WarpedSpeech
from asrnorm.warps import Warp
from asrnorm.wording import listed

_TABLE_FILE = "warps.csv"


def factor_rows(found: SpeakerFactors) -> pd.DataFrame:
    """Every row names the reference, so that the file cannot be mistaken once it has left the folder."""
    counts, reference = Counter(each.speaker for each in found.utterances), found.ubm.reference
    return pd.DataFrame(
        {"method": METHOD, "speaker": name, "alpha": each.alpha, "estimated": each.estimated, "on_edge": each.on_edge}
        | {"recordings": counts[name], "speech_s": round(each.speech_s, 2)}
        for name, each in found.by_speaker.items()
    ).assign(reference=reference.description, reference_id=reference.fingerprint)


def write_factors(found: SpeakerFactors, notes: Sequence[str], folder: Path, *, lasting_audio: bool = True) -> None:
    rows, keys = factor_rows(found), safe_keys(found.by_speaker)
    write_csv(rows, folder / _TABLE_FILE)
    kaldi.write_map(folder / "spk2warp", {keys[name]: each.alpha for name, each in found.by_speaker.items()})
    (folder / "report.html").write_text(factors_page(rows, notes), encoding="utf-8", newline="\n")
    if lasting_audio:
        write_recordings(folder, found.utterances, corpus=NEW_RECORDINGS, synthetic=False)
    write_ubm(found.ubm, folder / UBM_FILE)


def holds_factors(folder: Path) -> bool:
    """A run may have a UBM too, but it has settings as well."""
    return exists(folder.expanduser() / UBM_FILE) and not exists(folder.expanduser() / CONFIG_FILE)  # noqa: PTH110


def stored_reference(paths: Sequence[Path]) -> Ubm | None:
    """The UBM that is named by its file or its folder. None if the paths are recordings."""
    for path in (each.expanduser() for each in paths):
        file = path if path.name.endswith(UBM_FILE) else path / UBM_FILE
        if exists(file):  # noqa: PTH110, since Path.exists raises on a name that is too long
            if len(paths) > 1:
                raise InputError(f"{path} is a whole reference, which takes no further recordings. Name it alone.")
            with reading(file):
                return read_ubm(file)
        if exists(path / SYSTEMS_FILE):  # noqa: PTH110
            several = [each.name for each in sorted(path.glob(f"*-{UBM_FILE}"))]
            remedy = (
                f"Name one of its files: {listed(several)}" if several else f"Run it with {METHOD} among its methods"
            )
            raise InputError(f"The run {path} has no {UBM_FILE} to serve as the reference. {remedy}.")
    return None


@dataclass(frozen=True, eq=False)
class StoredFactors(WarpedSpeech):
    folder: Path
    root: Path | None = None  # where the recordings have moved

    @classmethod
    def open(
        cls, folder: Path, method: str | None, condition: Mapping[str, object], root: Path | None = None
    ) -> "StoredFactors":
        if method not in (None, METHOD) or condition:
            raise InputError(f"{folder} holds one set of warps, by {METHOD}. Name no other method and no condition.")
        return cls(folder.expanduser(), root)

    @property
    def method(self) -> str:
        return METHOD

    @property
    def labels(self) -> dict[str, object]:
        return {"method": METHOD, "reference_id": self.ubm.reference.fingerprint, "corpus": NEW_RECORDINGS}

    @cached_property
    def ubm(self) -> Ubm:
        with reading(path := self.folder / UBM_FILE):
            return read_ubm(path)

    @property
    def front_end(self) -> FrontEnd:
        return self.ubm.front_end

    @cached_property
    def warps(self) -> dict[str, Warp]:
        """By speaker."""
        identity = self.front_end.identity
        given = read_warp_file(self.folder / _TABLE_FILE, identity, {}).by_speaker
        return {name: given[name] or identity for name in read_table(self.folder / _TABLE_FILE, ["speaker"])["speaker"]}

    @cached_property
    def speakers(self) -> dict[str, str]:
        if not (path := self.folder / RECORDINGS_FILE).exists():
            raise InputError(f"{self.folder} has no {RECORDINGS_FILE}, as when it was made from arrays. Use files.")
        return speakers_in(path)

    @cached_property
    def transforms(self) -> dict[str, FeatureTransform]:
        if missing := [name for name in dict.fromkeys(self.speakers.values()) if name not in self.warps]:
            raise InputError(f"{self.folder / _TABLE_FILE} has no row for {listed(missing)}. Find the warps again.")
        return {name: FeatureTransform((self.warps[speaker],)) for name, speaker in self.speakers.items()}

    @cached_property
    def utterances(self) -> Sequence[Utterance]:
        return read_recordings(self.folder / RECORDINGS_FILE, self.root)

    def features(self) -> Iterator[tuple[Utterance, FloatArray]]:
        for own in self._each_speakers():
            transforms = {index: self.transforms[each.id] for index, each in enumerate(own)}
            found = FeatureExtractor(self.front_end, "").read(own).transformed(transforms)
            yield from self._in_order(own, [found[index] for index in transforms])

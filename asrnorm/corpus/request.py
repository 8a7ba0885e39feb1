"""What a recipe is asked to read."""

from dataclasses import dataclass
from pathlib import Path

from asrnorm.corpus.download import local_folder
from asrnorm.corpus.settings import CorpusSettings, Split, values_of
from asrnorm.errors import InputError


@dataclass(frozen=True)
class Request:
    settings: CorpusSettings
    data_dir: Path  # for downloads, unpacked archives and generated audio
    splits: tuple[Split, ...] = ("train", "dev", "test")  # those that this corpus serves
    seed: int = 0
    released: bool = False  # for a run of 0.1.0, which must find the utterances that it found then

    def named_parts(self, *splits: Split) -> tuple[str, ...]:
        """The corpus's parts that the settings name for these splits, by default for all that it serves."""
        asked = [split for split in self.splits if split in splits or not splits]
        return tuple(part for split in asked for part in values_of(getattr(self.settings, split).part))

    @property
    def parts(self) -> set[str]:
        """Those that must be read. A split that names none takes its namesake."""
        return {part for split in self.splits for part in self.named_parts(split) or (split,)}

    def folder(self) -> Path:
        """`corpus.root`, for a corpus that is not downloaded. An archive is unpacked."""
        if self.settings.root is None:
            raise InputError(f"corpus.root is not set, and {self.settings.name} is not downloaded. Give its folder.")
        return local_folder(self.settings.root, data_dir=self.data_dir)

"""Kaldi's archives of matrices, and its tables."""

import struct
from collections.abc import Mapping
from pathlib import Path

from asrnorm.arrays import FloatArray
from asrnorm.export.folder import write_lines


def append_matrix(archive: Path, key: str, matrix: FloatArray) -> int:
    """Add a binary matrix of floats, and give the offset by which an scp file finds it."""
    rows, columns = matrix.shape if len(matrix) else (0, 0)  # Kaldi knows no other empty matrix
    with archive.open("ab") as file:
        file.write(f"{key} ".encode())
        offset = file.tell()
        file.write(b"\0BFM " + struct.pack("<bibi", 4, rows, 4, columns) + matrix.astype("<f4").tobytes())
    return offset


def write_map(path: Path, values: Mapping[str, object]) -> None:
    """Sorted as in the C locale, which Kaldi expects."""
    write_lines(path, (f"{key} {values[key]}" for key in sorted(values)))


def write_speakers(folder: Path, speaker_of: Mapping[str, str]) -> None:
    utterances: dict[str, list[str]] = {}
    for key in sorted(speaker_of):
        utterances.setdefault(speaker_of[key], []).append(key)
    write_map(folder / "utt2spk", speaker_of)
    write_map(folder / "spk2utt", {speaker: " ".join(keys) for speaker, keys in utterances.items()})

"""NumPy's file of one array."""

import io
from pathlib import Path

import numpy as np

from asrnorm.arrays import FloatArray


def write_npy(path: Path, array: FloatArray) -> None:
    content = io.BytesIO()  # given a file, NumPy does not notice a disk that fills up in the last block
    np.save(content, array)
    path.write_bytes(content.getvalue())

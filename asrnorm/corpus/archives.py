"""Unpacking archives, and finding a corpus under their top folders."""

import hashlib
import shutil
import tarfile
import zipfile
import zlib
from pathlib import Path

from filelock import FileLock

from asrnorm.corpus import limits
from asrnorm.errors import InputError

MAX_DEPTH = 3
# zipfile raises a RuntimeError for a password or a method that it lacks.
_UNPACKING_ERRORS = (OSError, EOFError, ValueError, RuntimeError, tarfile.TarError, zipfile.BadZipFile, zlib.error)


def is_archive(path: Path) -> bool:
    return path.name.lower().endswith((".zip", ".tar", ".tar.gz", ".tgz"))


def unpack(archive: Path, *, data_dir: Path) -> Path:
    """A folder in `data_dir` with the archive's content. It is made once, and appears only when complete."""
    status = archive.stat()
    identity = repr((archive.resolve(), status.st_size, status.st_mtime_ns))
    name = f"{archive.name.partition('.')[0]}-{hashlib.sha256(identity.encode()).hexdigest()[:12]}"
    folder = data_dir / "unpacked" / name
    if folder.exists():
        return folder
    partial = folder.with_suffix(".partial")
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(folder.with_suffix(".lock")):
            if not folder.exists():
                shutil.rmtree(partial, ignore_errors=True)
                partial.mkdir()
                try:
                    _extract(archive, partial)
                    partial.rename(folder)
                finally:
                    shutil.rmtree(partial, ignore_errors=True)
    except _UNPACKING_ERRORS as error:
        raise InputError(
            f"{archive}: cannot be unpacked into {folder.parent} ({error}). "
            "Check the free space there, or delete the archive and fetch it again."
        ) from error
    return folder


def find(root: Path, pattern: str) -> list[Path]:
    """What matches a glob pattern in `root` or else, at the least depth, in the folders below it."""
    for depth in range(MAX_DEPTH + 1):
        # macOS adds a hidden twin of every file to the archives that it makes.
        if found := sorted(p for p in root.glob("*/" * depth + pattern) if not p.name.startswith("._")):
            return found
    return []


def find_top(root: Path, landmark: str, *, corpus: str) -> Path:
    """The folder, `root` or one below it, that holds the file `landmark`."""
    if found := find(root, landmark):
        return found[0].parents[landmark.count("/")]
    raise InputError(f"corpus.root: {root} holds no {landmark}. Give the folder of {corpus}.")


def _extract(archive: Path, folder: Path) -> None:
    if archive.suffix.lower() == ".zip":
        with zipfile.ZipFile(archive) as zipped:
            members = zipped.infolist()
            _check_size(archive, files=len(members), size=sum(member.file_size for member in members))
            if not all(member.filename for member in members):
                raise zipfile.BadZipFile("a member has no name")
            zipped.extractall(folder)  # drops `..` and roots from the names, and makes no links
        return
    # tarfile's own safe filter is missing from Python before 3.11.4.
    with tarfile.open(archive) as tarred:
        size = 0
        for files, member in enumerate(tarred, 1):
            size += tarfile.BLOCKSIZE + member.size
            _check_size(archive, files=files, size=size)
            if member.isdir():
                continue
            target = (folder / member.name).resolve()
            content = tarred.extractfile(member) if member.isfile() else None
            if content is None or not target.is_relative_to(folder.resolve()):
                raise InputError(
                    f"{archive}: {member.name} is not a plain file inside the archive's folder. "
                    "Unpack what you trust of it yourself, and give that folder as corpus.root."
                )
            target.parent.mkdir(parents=True, exist_ok=True)
            with target.open("wb") as file:
                shutil.copyfileobj(content, file)


def _check_size(archive: Path, *, files: int, size: int) -> None:
    """By the sizes that the archive states, to which both of Python's readers keep."""
    allowed = max(limits.UNPACKED_BYTES_AT_ANY_RATIO, limits.UNPACKED_RATIO * archive.stat().st_size)
    allowed = min(allowed, limits.UNPACKED_BYTES)
    if size > allowed or files > limits.UNPACKED_FILES:
        raise InputError(
            f"{archive}: unpacks to more than its limit of {allowed:,} bytes or {limits.UNPACKED_FILES:,} files. "
            "If you trust it, unpack it yourself and give that folder as corpus.root."
        )

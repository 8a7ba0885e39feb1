"""Free corpora, fetched once and verified."""

from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from asrnorm.corpus.archives import is_archive, unpack
from asrnorm.errors import InputError


@dataclass(frozen=True)
class Download:
    url: str
    checksum: str  # "algorithm:digest"

    @property
    def name(self) -> str:
        return self.url.rpartition("/")[2]


def corpus_folder(root: Path | None, download: Download, *, data_dir: Path) -> Path:
    """The user's folder, the content of the user's archive or, without either, that of the download."""
    if root is None:
        root = fetch(download, data_dir=data_dir, instead="its path as corpus.root")
    return local_folder(root, data_dir=data_dir)


def local_folder(root: Path, *, data_dir: Path) -> Path:
    if root.is_dir():
        return root
    if root.is_file() and is_archive(root):
        return unpack(root, data_dir=data_dir)
    cause = "is neither a folder nor a .zip or .tar.gz archive" if root.exists() else "does not exist"
    raise InputError(f"corpus.root: {root} {cause}. Give the corpus's folder.")


def fetch(download: Download, *, data_dir: Path, instead: str) -> Path:
    """The downloaded file. `instead` is what a user who is offline should give."""
    # A file only gets this name once its checksum is right, so it need not be verified again.
    path = data_dir / "downloads" / download.checksum.partition(":")[2][:12] / download.name
    if path.exists():
        return path
    advice = f"Fetch it by other means, and give {instead}."
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(path.parent / "lock"):
            _retrieve(download, path)
    except OSError as error:
        raise InputError(f"Could not download {download.url} ({error}). {advice}") from error
    except ValueError as error:
        raise InputError(
            f"{download.url} does not have the checksum {download.checksum}, and was discarded. {advice}"
        ) from error
    return path


def _retrieve(download: Download, path: Path) -> None:
    import pooch
    from rich.console import Console
    from rich.progress import DownloadColumn, Progress

    pooch.get_logger().setLevel("WARNING")
    columns = (*Progress.get_default_columns(), DownloadColumn())
    with Progress(*columns, console=Console(stderr=True)) as progress:
        task = progress.add_task(f"Downloading {download.name}", total=None)

        class Bar:
            """The part of tqdm's interface that pooch calls."""

            total = 0

            def update(self, size: int) -> None:
                progress.update(task, advance=size, total=self.total or None)

            def reset(self) -> None:
                progress.update(task, completed=0)

            def close(self) -> None:
                progress.refresh()

        downloader = pooch.HTTPDownloader(progressbar=Bar(), chunk_size=2**16)
        pooch.retrieve(download.url, download.checksum, fname=path.name, path=path.parent, downloader=downloader)

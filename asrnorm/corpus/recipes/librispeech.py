"""LibriSpeech (Panayotov and others 2015): adults who read audiobooks."""

from pathlib import Path

from asrnorm.corpus.archives import find, unpack
from asrnorm.corpus.data import Speaker, Utterance
from asrnorm.corpus.download import Download, fetch, local_folder
from asrnorm.corpus.request import Request
from asrnorm.corpus.source import Source, speaker_from
from asrnorm.corpus.text.table import read_table
from asrnorm.corpus.text.textfile import read_lines
from asrnorm.errors import InputError
from asrnorm.wording import listed

ARCHIVES = {
    "train-clean-5": Download(
        "https://www.openslr.org/resources/31/train-clean-5.tar.gz", "md5:5df7d4e78065366204ca6845bb08f490"
    ),
    "dev-clean-2": Download(
        "https://www.openslr.org/resources/31/dev-clean-2.tar.gz", "md5:6d7ab67ac6a1d2c993d050e16d61080d"
    ),
}
_TRANSCRIPTS = "*/*/*.trans.txt"  # in a part's folder: speaker, chapter, file


def read(request: Request) -> Source:
    """Reads only the parts that are wanted: the whole corpus is a thousand hours."""
    speakers: dict[str, Speaker] = {}
    transcripts: dict[str, str] = {}
    parts = {}
    for part in sorted(set(request.named_parts())):
        folder = _part_folder(part, request.settings.root, data_dir=request.data_dir)
        transcribed = _read_part(folder)
        genders = _read_genders(folder.parent / "SPEAKERS.TXT")
        parts[part] = tuple(transcribed)
        transcripts |= {utterance.id: text for utterance, text in transcribed.items()}
        speakers |= {u.speaker: speaker_from(u.speaker, genders.get(u.speaker, ""), adult=True) for u in transcribed}
    return Source(speakers, parts, transcripts, needs_cmudict=True)


def _part_folder(part: str, root: Path | None, *, data_dir: Path) -> Path:
    top = _download(part, data_dir=data_dir) if root is None else local_folder(root, data_dir=data_dir)
    folders = _parts_in(top)
    if part not in folders and (archive := top / f"{part}.tar.gz").is_file():
        folders = _parts_in(unpack(archive, data_dir=data_dir))
    if part not in folders:
        raise InputError(
            f"corpus.root: {top} holds no part {part} of LibriSpeech. Give the folder above the parts, and "
            f"name them in corpus.train.part and corpus.test.part. Parts there: {listed(folders) or 'none'}."
        )
    return folders[part]


def _download(part: str, *, data_dir: Path) -> Path:
    if part not in ARCHIVES:
        raise InputError(
            f"LibriSpeech's part {part} is not one that is downloaded ({listed(ARCHIVES)}). "
            "Fetch it yourself, and give the folder that holds all the parts as corpus.root."
        )
    archive = fetch(ARCHIVES[part], data_dir=data_dir, instead="the folder of all the parts as corpus.root")
    return unpack(archive, data_dir=data_dir)


def _parts_in(top: Path) -> dict[str, Path]:
    return {path.parents[2].name: path.parents[2] for path in find(top, f"*/{_TRANSCRIPTS}")}


def _read_part(folder: Path) -> dict[Utterance, str]:
    transcribed = {}
    for path in find(folder, _TRANSCRIPTS):
        text = read_table(path)
        for name, line in text.values.items():
            audio = path.parent / f"{name}.flac"
            transcribed[Utterance(name, path.parents[1].name, audio, origin=text.origin(name))] = line
    return transcribed


def _read_genders(path: Path) -> dict[str, str]:
    """From lines like `19 | F | train-clean-100 | 25.19 | name`. Without the file, genders are unknown."""
    lines = read_lines(path) if path.exists() else []
    rows = (line.split("|") for line in lines if "|" in line and not line.startswith(";"))
    return {row[0].strip(): row[1].strip() for row in rows}

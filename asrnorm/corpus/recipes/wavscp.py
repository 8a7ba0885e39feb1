"""What a line of Kaldi's `wav.scp` stands for. The usual commands are understood without being run."""

import re
import shlex
from dataclasses import dataclass
from pathlib import Path

from asrnorm.corpus.paths import locate
from asrnorm.errors import InputError

# A stage's arguments are joined by tabs, which no file's name here may hold. Each pattern takes all of them.
_FILE = r"(?P<file>[^-\t][^\t]*|-)"
_FLAC_FLAGS = r"-[cdsf]+|--(?:decode|stdout|silent|totally-silent|force)"
_SOX_TYPE = r"(?:(?:-t|--type)\t?(?:wav|sph|nist|flac|mp3|ogg)\t)?"
_SOX_FORMAT = (
    r"(?:-t|--type)\t?wav|(?:-r|--rate)\t?\d+k?|(?:-b|--bits)\t?(?:16|24|32)|(?:-c|--channels)\t?1"
    r"|(?:-e|--encoding)\t?signed(?:-integer)?|-s|-2|-L"
)
_SOX_EFFECT = r"remix\t(?:(?P<channel>[1-9])|-)|channels\t1|rate\t(?:-[mhv]\t)?\d+k?"
_STAGES = {
    "sph2pipe": re.compile(rf"(?:(?:-f\t?(?:wav|rif|sph)|-p|-c\t?(?P<channel>[12]))\t)*{_FILE}\t"),
    "flac": re.compile(rf"(?=(?:.*\t)?(?:-[csf]*d|--decode))(?:(?:{_FLAC_FLAGS})\t)*{_FILE}\t(?:(?:{_FLAC_FLAGS})\t)*"),
    "sox": re.compile(
        rf"(?:(?:-q|-R|-D|-G|-V\d)\t)*{_SOX_TYPE}{_FILE}\t(?:(?:{_SOX_FORMAT})\t)*-\t(?:(?:{_SOX_EFFECT})\t)*"
    ),
}
_QUOTED = re.compile(r"'[^']*'|\"[^\"$`]*\"")
_SHELL_SIGNS = re.compile(r"[;&<>`()]")
_MAX_COMMAND = 10_000  # characters
_FOLDERS_ABOVE = 3


@dataclass(frozen=True)
class AudioSource:
    path: Path
    channel: int | None = None
    command: str = ""


def audio_file(name: str, *, folder: Path) -> AudioSource:
    """A relative path starts from the working folder, as in Kaldi, or else from `folder` or one above it."""
    return AudioSource(locate(name, Path.cwd(), folder, *folder.parents[:_FOLDERS_ABOVE]))


def audio_of_command(command: str, *, recording: str, folder: Path, run_commands: bool) -> AudioSource:
    """The file and channel that a command merely converts or, where that is allowed, the command itself."""
    if plain := _converted(command):
        return AudioSource(audio_file(plain[0], folder=folder).path, plain[1])
    if not run_commands:
        raise InputError(
            f"`{' '.join(command.split())[:200]}` is not a plain sph2pipe, flac or sox conversion. "
            "If you trust the file, corpus.run_commands=true runs it."
        )
    # A worker may have another working folder.
    return AudioSource(folder / f"{recording}.wav", command=f"cd {shlex.quote(str(Path.cwd()))} && {command}")


def _converted(command: str) -> tuple[str, int | None] | None:
    if len(command) > _MAX_COMMAND or _SHELL_SIGNS.search(bare := _QUOTED.sub("", command)):
        return None
    name, channel = None, None
    for stage in command.split("|"):
        try:
            program, *arguments = shlex.split(stage)
        except ValueError:
            return None
        pattern = _STAGES.get(program.rpartition("/")[2])
        match = pattern and pattern.fullmatch("".join(f"{argument}\t" for argument in arguments))
        # The first stage reads a file, and each further one the stage before it.
        if not match or (match["file"] == "-") != (name is not None):
            return None
        name, channel = name or match["file"], channel or match.groupdict().get("channel")
    if name is None or any(sign in name and sign in bare for sign in "$*?") or name.startswith("~"):
        return None  # only a shell can tell which file is meant
    return name, int(channel) if channel else None

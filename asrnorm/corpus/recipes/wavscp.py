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
_SOX_TYPE = r"(?:(?:-t|--type)\t?\.?(?:wav|wavpcm|sph|nist|flac|mp3|ogg|vorbis|opus|aiff?)\t)?"
_SOX_FORMAT = (
    r"(?:-t|--type)\t?\.?wav(?:pcm)?|(?:-r|--rate)\t?[\d.]+k?|(?:-b|--bits)\t?(?:16|24|32)|(?:-c|--channels)\t?[12]"
    r"|(?:-e|--encoding)\t?signed(?:-integer)?|-s|-2|-L|--endian\tlittle"
)
_SOX_EFFECT = r"remix\t(?:(?P<channel>[1-9])|-)|channels\t1|rate\t(?:-[mhvs]\t)*[\d.]+k?|dither"
_SOX_QUIET = r"-[qRDG]|-V\d?|--no-dither|--ignore-length"
_FFMPEG_QUIET = r"-(?:y|n|nostdin|nostats|hide_banner|vn|bitexact)|-(?:v|loglevel)\t[\w+-]+|-threads\t\d+"
_FFMPEG_INPUT = r"-f\t(?:wav|mp3|flac|ogg|aac|mp4|m4a|webm|matroska)"
_FFMPEG_FORMAT = (
    r"-f\twav|-(?:ar|ab|b:a)\t\d+[kK]?|-ac\t[12]|-(?:acodec|c|c:a|codec:a)\tpcm_(?:s16|s24|s32|f32)le|-sample_fmt\ts16"
    r"|-map_metadata\t-1|-f?flags(?::a)?\t\+?bitexact"
    r"|-map\t0:a(?::0)?|(?:-map_channel\t0\.0\.|-(?:af|filter:a)\tpan=(?:mono|1c)\|c0=c)(?P<from_zero>\d)"
)
_STAGES = {
    "cat": re.compile(rf"{_FILE}\t"),
    "ffmpeg": re.compile(
        rf"(?:(?:{_FFMPEG_QUIET}|{_FFMPEG_INPUT})\t)*-i\t(?:pipe:0?|(?!\w\w+:){_FILE})\t"
        rf"(?!(?:.*?(?<=\t)(?:-map_channel|-af|-filter:a)\t){{2}})"  # two of them would be two channels
        rf"(?:(?:{_FFMPEG_QUIET}|{_FFMPEG_FORMAT})\t)*(?:-|pipe:1?|/dev/stdout)\t"
    ),
    "sph2pipe": re.compile(rf"(?:(?:-f\t?(?:wav|rif|sph)|-p|-c\t?(?P<channel>[12]))\t)*{_FILE}\t"),
    "flac": re.compile(rf"(?=(?:.*\t)?(?:-[csf]*d|--decode))(?:(?:{_FLAC_FLAGS})\t)*{_FILE}\t(?:(?:{_FLAC_FLAGS})\t)*"),
    "sox": re.compile(
        rf"(?:(?:{_SOX_QUIET})\t)*{_SOX_TYPE}{_FILE}\t(?:(?:{_SOX_FORMAT}|{_SOX_QUIET})\t)*-\t(?:(?:{_SOX_EFFECT})\t)*"
    ),
}
_QUOTED = re.compile(r"'[^']*'|\"[^\"$`]*\"")
_STAGE = re.compile(r"""((?:'[^']*'|"[^"]*"|[^|])*+)\|""")
_SILENCED = re.compile(r" (?:2>|<) ?/dev/null(?![^ |])")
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
            f"`{' '.join(command.split())[:200]}` is not a plain sph2pipe, flac, sox or ffmpeg conversion. "
            "If you trust the file, corpus.run_commands=true runs it."
        )
    # A worker may have another working folder.
    return AudioSource(folder / f"{recording}.wav", command=f"cd {shlex.quote(str(Path.cwd()))} && {command}")


def _converted(command: str) -> tuple[str, int | None] | None:
    if len(command) > _MAX_COMMAND:
        return None
    command = _SILENCED.sub(" ", command)
    if _SHELL_SIGNS.search(bare := _QUOTED.sub("", command)):
        return None
    name: str | None = None
    channel: int | None = None
    for stage in _STAGE.findall(f"{command}|"):
        try:
            program, *arguments = shlex.split(stage)
        except ValueError:
            return None
        pattern = _STAGES.get(program.rpartition("/")[2])
        match = pattern and pattern.fullmatch("".join(f"{argument}\t" for argument in arguments))
        # The first stage reads a file, and each further one the stage before it.
        if not match or (match["file"] in ("-", None)) != (name is not None):
            return None
        found = match.groupdict()
        own = int(found["from_zero"]) + 1 if found.get("from_zero") else int(found.get("channel") or 0)
        name, channel = name or match["file"], channel or own or None
    if name is None or any(sign in name and sign in bare for sign in "$*?") or name.startswith("~"):
        return None  # only a shell can tell which file is meant
    return name, channel

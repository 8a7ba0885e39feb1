"""CMU's AN4: adults who spell names and say numbers and dates."""

import re
from pathlib import Path

from asrnorm.corpus.archives import find_top
from asrnorm.corpus.data import Language, Utterance
from asrnorm.corpus.download import Download, corpus_folder
from asrnorm.corpus.request import Request
from asrnorm.corpus.source import Source, speaker_from
from asrnorm.corpus.text.lexicon import read_lexicon
from asrnorm.corpus.text.textfile import read_lines
from asrnorm.errors import InputError

ARCHIVE = Download(
    "https://dldata-public.s3.us-east-2.amazonaws.com/an4_sphere.tar.gz",
    "sha256:a0525579493735d32b60fb6fa5975dd0eaacde087b0a4eeb7f13b7ef33077b12",
)
_AUDIO_FOLDERS = {"train": "an4_clstk", "test": "an4test_clstk"}
_AUDIO_SUFFIXES = (".sph", ".flac", ".wav")
_LINE = re.compile(r"(?P<text>.*)\((?P<id>\w+-(?P<speaker>\w+)-\w+)\)\s*")


def read(request: Request) -> Source:
    folder = corpus_folder(request.settings.root, ARCHIVE, data_dir=request.data_dir)
    top = find_top(folder, "etc/an4.dic", corpus="AN4")
    parts = {part: _read_part(top, part) for part in _AUDIO_FOLDERS}
    transcribed = parts["train"] | parts["test"]
    # Releases name the language model an4.lm or an4.ug.lm.
    model = min(top.glob("etc/an4*.lm"), default=None)
    return Source(
        speakers={u.speaker: speaker_from(u.speaker, u.speaker[0], adult=True) for u in transcribed},
        parts={name: tuple(part) for name, part in parts.items()},
        transcripts={utterance.id: text for utterance, text in transcribed.items()},
        lexicon=read_lexicon(top / "etc/an4.dic"),
        language=Language("arpa", path=model) if model else None,
    )


def _read_part(top: Path, part: str) -> dict[Utterance, str]:
    path = top / f"etc/an4_{part}.transcription"
    transcribed = {}
    for number, line in enumerate(read_lines(path), 1):
        if not line.strip():
            continue
        if not (match := _LINE.fullmatch(line)):
            raise InputError(f"{path}:{number}: the line does not end in an id like (an251-fash-b). Add it.")
        stem = top / "wav" / _AUDIO_FOLDERS[part] / match["speaker"].lower() / match["id"].lower()
        files = [stem.with_suffix(suffix) for suffix in _AUDIO_SUFFIXES]
        audio = next(filter(Path.exists, files), files[0])
        utterance = Utterance(stem.name, stem.parent.name, audio, origin=f"{path}:{number}")
        transcribed[utterance] = match["text"]
    return transcribed

"""Hillenbrand, Getty, Clark and Wheeler (1995): twelve h-vowel-d words by men, women and children."""

import re
from pathlib import Path

from asrnorm.corpus.archives import find, unpack
from asrnorm.corpus.data import Language, Speaker, Utterance
from asrnorm.corpus.download import Download, corpus_folder
from asrnorm.corpus.request import Request
from asrnorm.corpus.settings import Gender
from asrnorm.corpus.source import WHOLE, Source
from asrnorm.errors import InputError

ARCHIVE = Download(
    "https://github.com/santiagobarreda/hillenbrand_et_al_1995/raw/"
    "6dd44decc8ef5b537cbb54732a3b00c8fa652e65/h95-alldata.zip",
    "sha256:2560548591e3a726c88549b6dc9d226995616c26874d601c69fee8b9eee9d730",
)
_VOWELS = {  # by the code in the file's name: the word, and its vowel in ARPAbet
    "ae": ("had", "AE"),
    "ah": ("hod", "AA"),
    "aw": ("hawed", "AO"),
    "eh": ("head", "EH"),
    "ei": ("hayed", "EY"),
    "er": ("heard", "ER"),
    "ey": ("hayed", "EY"),  # as the corpus's readme spells it
    "ih": ("hid", "IH"),
    "iy": ("heed", "IY"),
    "oa": ("hoed", "OW"),
    "oo": ("hood", "UH"),
    "uh": ("hud", "AH"),
    "uw": ("who'd", "UW"),
}
_TALKERS: dict[str, tuple[Gender, str]] = {
    "m": ("m", "men"),
    "w": ("f", "women"),
    "b": ("m", "children"),
    "g": ("f", "children"),
}
_FILE_NAME = re.compile(rf"([mwbg]\d\d)({'|'.join(_VOWELS)})\.wav")


def read(request: Request) -> Source:
    folder = corpus_folder(request.settings.root, ARCHIVE, data_dir=request.data_dir)
    # The official archive holds a further archive for each group.
    inner = [path for name in ("men.zip", "women.zip", "kids.zip") for path in find(folder, name)]
    recordings = _recordings([folder, *(unpack(path, data_dir=request.data_dir) for path in inner)])
    if not recordings:
        raise InputError(f"corpus.root: {folder} holds no file like m01ae.wav. Give Hillenbrand's folder.")
    lexicon = {word: (("HH", vowel, "D"),) for word, vowel in _VOWELS.values()}
    return Source(
        speakers={u.speaker: _speaker(u.speaker) for u in recordings},
        parts={WHOLE: recordings},
        transcripts={u.id: _VOWELS[u.id[-2:]][0] for u in recordings},
        lexicon=lexicon,
        language=Language("one-word", words=tuple(sorted(lexicon))),
    )


def _recordings(folders: list[Path]) -> tuple[Utterance, ...]:
    found: dict[str, Utterance] = {}
    for folder in folders:
        for path in sorted(folder.rglob("*")):
            if match := _FILE_NAME.fullmatch(path.name.lower()):
                name = path.stem.lower()
                found.setdefault(name, Utterance(name, match[1], path))
    return tuple(found[name] for name in sorted(found))


def _speaker(name: str) -> Speaker:
    gender, group = _TALKERS[name[0]]
    return Speaker(name, gender, group=group)

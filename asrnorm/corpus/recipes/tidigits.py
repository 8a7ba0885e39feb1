"""TIDIGITS (Leonard 1984): strings of digits by men, women, boys and girls."""

import re
from collections import Counter
from pathlib import Path

from asrnorm.corpus.data import Language, Speaker, Utterance
from asrnorm.corpus.paths import files_below
from asrnorm.corpus.request import Request
from asrnorm.corpus.settings import Gender
from asrnorm.corpus.source import Source
from asrnorm.corpus.text.textfile import read_lines
from asrnorm.errors import InputError

_DIGITS = {  # by the character in the file's name: the word, and its pronunciations in ARPAbet
    "1": ("one", "W AH N"),
    "2": ("two", "T UW"),
    "3": ("three", "TH R IY"),
    "4": ("four", "F AO R"),
    "5": ("five", "F AY V"),
    "6": ("six", "S IH K S"),
    "7": ("seven", "S EH V AH N"),
    "8": ("eight", "EY T"),
    "9": ("nine", "N AY N"),
    "z": ("zero", "Z IH R OW", "Z IY R OW"),
    "o": ("oh", "OW"),
}
_TALKERS: dict[str, tuple[Gender, str]] = {
    "man": ("m", "men"),
    "woman": ("f", "women"),
    "boy": ("m", "children"),
    "girl": ("f", "children"),
}
_FILE = re.compile(rf"(train|test)/({'|'.join(_TALKERS)})/([a-z]{{2}})/([1-9zo]+[ab])\.(?:wav|sph|flac)")
_AGE_LINE = re.compile(r"\s*([a-z]{2})\s+(?:([a-z])[a-z]*\s+)?(\d{1,2})(?:\s|$)")


def read(request: Request) -> Source:
    root, encoding = request.folder(), request.settings.encoding
    files: dict[tuple[str, ...], Path] = {}
    ages: dict[tuple[str, str], float] = {}
    for path in files_below(root):
        if match := _FILE.fullmatch("/".join(path.parts[-4:]).lower()):
            files.setdefault(match.groups(), path)
        elif path.name.lower() == "spkrinfo.txt":
            ages |= read_ages(path, encoding=encoding)
    if not files:
        raise InputError(f"corpus.root: {root} holds no file like train/man/ae/12a.wav. Give the folder of TIDIGITS.")

    uses = Counter(letters for _, _, letters in {key[:3] for key in files})
    speakers: dict[str, Speaker] = {}
    parts: dict[str, list[Utterance]] = {"train": [], "test": []}
    transcripts = {}
    for (part, talker, letters, stem), path in sorted(files.items()):
        name = letters if uses[letters] == 1 else f"{part}-{talker}-{letters}"
        gender, group = _TALKERS[talker]
        # The table gives a speaker's kind, the gender or neither. The folder decides the group: a woman may be 17.
        age = next((ages[letters, mark] for mark in (talker[0], gender, "") if (letters, mark) in ages), None)
        speakers[name] = Speaker(name, gender, age, group)
        parts[part].append(Utterance(f"{name}-{stem}", name, path))
        transcripts[f"{name}-{stem}"] = " ".join(_DIGITS[digit][0] for digit in stem[:-1])
    lexicon = {word: tuple(tuple(each.split()) for each in spoken) for word, *spoken in _DIGITS.values()}
    return Source(
        speakers,
        parts={name: tuple(part) for name, part in parts.items()},
        transcripts=transcripts,
        lexicon=lexicon,
        language=Language("loop", words=tuple(sorted(lexicon))),
        notes=() if ages else ("No spkrinfo.txt gives the speakers' ages.",),
    )


def read_ages(path: Path, *, encoding: str | None = None) -> dict[tuple[str, str], float]:
    """From lines like `AE M 34 ...`, by the speaker's letters and the initial that follows them, if any."""
    lines = (_AGE_LINE.match(line.lower()) for line in read_lines(path, encoding=encoding))
    return {(line[1], line[2] or ""): float(line[3]) for line in lines if line}

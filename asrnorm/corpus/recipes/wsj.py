"""WSJ0 (Paul and Baker 1992): adults who read the Wall Street Journal."""

import re
from dataclasses import replace
from pathlib import Path

from asrnorm.corpus.data import Language, Utterance, Words
from asrnorm.corpus.paths import files_below
from asrnorm.corpus.request import Request
from asrnorm.corpus.source import WHOLE, Source, gather, speaker_from
from asrnorm.corpus.text.spelling import normalize_word
from asrnorm.corpus.text.textfile import read_lines
from asrnorm.errors import InputError

_LISTS = {"train": "train/tr_s_wv1.ndx", "test": "nvp/si_et_05.ndx"}  # SI-84, and November 1992's 5,000-word test
_NOT_IN_SI84 = "401"
_AUDIO_SUFFIXES = (".wv1", ".wav", ".flac", ".sph")
_LISTED = re.compile(r"(?:\w+:\s*)?(?P<path>\S*/(?P<id>[0-9a-z]{8}))(?:\.wv1)?")
_DOT_LINE = re.compile(r"(?P<text>.*)\((?P<id>[0-9a-z]{8})\)")
_OVERLAID_NOISE = re.compile(r"\[(?:[</][^\]]*|[^\]]*[/>])\]")  # [<cough] and [cough>], or from [tap/] to [/tap]
_UNSPOKEN = re.compile(r"(?<=\w)\([\w']*\)(?=-)|(?<=-)\([\w']*\)(?=\w)")  # the rest of a fragment, as in mis(take)-
_MARKS = re.compile(r"^[^\w'-]+|[*!:<>~]")
SPOKEN_PUNCTUATION = re.compile(
    r"""(?:[,;:?!"%&#/(){}]|\.+|-+|'(?=.*quote|apos))
    (?:comma|period|point|dot|decimal|full-stop|ellipsis|hyphen|dash|slash|percent|ampersand|apostrophe|sharp-sign
    |(?:semi-?)?colon|question-mark|exclamation-point|(?:[a-z]+-)*(?:(?:un)?quotes?|parens?|parentheses|brace))""",
    re.VERBOSE,
)


def read(request: Request) -> Source:
    """The discs may lie side by side or be merged. Any list on them, such as `vp/si_et_20`, is a further part."""
    root, wanted, tested = request.folder(), request.parts, request.named_parts("test") or ("test",)
    discs = _Discs(root, request.settings.encoding)
    lists = {tail.removesuffix(".ndx"): path for tail, path in discs.files.items() if tail.endswith(".ndx")}
    # A name alone is the list without spoken punctuation, as in the papers.
    for part in sorted(lists, key=lambda part: not part.startswith("nvp/")):
        lists.setdefault(part.partition("/")[2], lists[part])
    for part, tail in _LISTS.items():
        if tail in discs.files:
            lists[part] = discs.files[tail]
        elif part in wanted:
            raise InputError(f"corpus.root: {root} holds no {tail}. Give the folder that holds all discs of WSJ0.")
    source = replace(gather(lists, wanted, discs.read_list), needs_cmudict=True)
    bigrams = sorted({_bigram_for(lists[part]) for part in tested if part in lists})
    if len(bigrams) == 1 and bigrams[0] in discs.files:
        return replace(source, language=Language("arpa", path=discs.files[bigrams[0]]))
    if len(bigrams) > 1:
        return replace(source, notes=(f"No one bigram suits these test lists, which take {' and '.join(bigrams)}.",))
    return replace(source, notes=tuple(f"{root} holds no {name}, the bigram of this test." for name in bigrams))


def _bigram_for(test_list: Path) -> str:
    """The 5,000-word tests have a closed vocabulary and the others an open one, with or without spoken punctuation."""
    size = "05c" if "05" in test_list.stem else "20o"
    return f"base_lm/bcb{size}{'vp' if test_list.parent.name.lower() == 'vp' else 'np'}.z"


def dot_words(text: str) -> Words:
    """The words that were said, spelt as in the corpus's language models: `MR.`, `U.` and `,COMMA` keep their signs."""
    words = []
    for token in normalize_word(text).replace("\\", "").split():
        if token.startswith("[") and token.endswith("]"):
            words += [] if _OVERLAID_NOISE.fullmatch(token) else ["[noise]"]
        elif SPOKEN_PUNCTUATION.fullmatch(sign := token.strip("<>*~")):
            words.append(sign)
        elif any(map(str.isalnum, token)):
            words.append(_MARKS.sub("", _UNSPOKEN.sub("", token)))
    return tuple(words)


class _Discs:
    def __init__(self, root: Path, encoding: str | None) -> None:
        self.root, self.encoding = root, encoding
        self.files: dict[str, Path] = {}  # by folder and name, in lower case
        self.dots: dict[str, list[Path]] = {}
        self.genders: dict[str, str] = {}
        self.texts: dict[Path, dict[str, str]] = {}
        for path in files_below(root):
            name = path.name.lower()
            self.files.setdefault(f"{path.parent.name.lower()}/{name}", path)
            if name.endswith(".dot"):
                self.dots.setdefault(name, []).append(path)
            elif name.endswith("spkrinfo.txt"):
                rows = (line.lower().split() for line in read_lines(path, encoding=encoding))
                self.genders |= {row[0]: row[1] for row in rows if len(row) > 1}

    def read_list(self, path: Path) -> Source:
        transcribed: dict[Utterance, str] = {}
        faults = []
        for number, line in enumerate(read_lines(path, encoding=self.encoding), 1):
            if not (line := line.strip().lower()) or line.startswith(";"):
                continue
            if not (listed := _LISTED.fullmatch(line)):
                faults.append(f"{path}:{number}: this is not like 11_1_1:wsj0/si_tr_s/01i/01ic0201.wv1. Correct it.")
                continue
            name, dot = listed["id"], f"{listed['id'][:6]}00.dot"
            if name.startswith(_NOT_IN_SI84) and path == self.files.get(_LISTS["train"]):
                continue
            if (text := self._text(name, dot)) is None:
                faults.append(f"{path}:{number}: no {dot} under {self.root} transcribes {name}. Add its disc.")
                continue
            copies = (self.files.get(f"{name[:3]}/{name}{suffix}") for suffix in _AUDIO_SUFFIXES)
            audio = next(filter(None, copies), self.root / f"{listed['path']}.wv1")
            transcribed[Utterance(name, name[:3], audio, origin=f"{path}:{number}")] = " ".join(dot_words(text))
        return Source(
            {u.speaker: speaker_from(u.speaker, self.genders.get(u.speaker, ""), adult=True) for u in transcribed},
            parts={WHOLE: tuple(transcribed)},
            transcripts={utterance.id: text for utterance, text in transcribed.items()},
            faults=tuple(faults),
        )

    def _text(self, name: str, dot: str) -> str | None:
        for path in self.dots.get(dot, ()):
            if path not in self.texts:
                lines = (_DOT_LINE.fullmatch(line.strip().lower()) for line in read_lines(path, encoding=self.encoding))
                self.texts[path] = {line["id"]: line["text"] for line in lines if line}
            if name in self.texts[path]:
                return self.texts[path][name]
        return None

"""NIST's references (STM), with their optional words and alternatives."""

import re
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

from asrnorm.corpus import limits
from asrnorm.corpus.text.spelling import normalize_word, number_from
from asrnorm.corpus.text.textfile import read_lines

_CHANNELS = {"a": 1, "1": 1, "b": 2, "2": 2}
_LABELS = re.compile(r"<([^<>\s]*)>")
_WORD_TAGS = re.compile(r"(?<!\\);\S*")
_ALTERNATIVES = re.compile(r"\{([^{}/]*)[^{}]*\}")


@dataclass(frozen=True)
class Segment:
    recording: str
    channel: int
    speaker: str
    start_s: float
    end_s: float
    labels: tuple[str, ...]  # in lower case
    text: str  # likewise, with its brackets and braces
    origin: str


def read_stm(path: Path, *, encoding: str | None = None, faults: list[str]) -> list[Segment]:
    """The segments that are scored. Lines that cannot be read are added to `faults`."""
    segments = []
    for number, line in enumerate(read_lines(path, encoding=encoding), 1):
        if not line.strip() or line.lstrip().startswith(";;") or "ignore_time_segment_" in line.lower():
            continue
        recording, channel, speaker, start, end, text = (*line.split(maxsplit=5), *[""] * 5)[:6]
        start_s, end_s = number_from(start), number_from(end)
        labels = _LABELS.match(text)
        text = normalize_word(_WORD_TAGS.sub("", text[labels.end() if labels else 0 :]).replace("\\", "").strip())
        if start_s is None or end_s is None or channel.lower() not in _CHANNELS:
            faults.append(
                f"{path}:{number}: a line needs a recording, A or B, a speaker, a start and an end. Add them."
            )
        elif not all(is_balanced(text, pair) for pair in ("{}", "()")):
            faults.append(
                f"{path}:{number}: the braces or brackets do not pair up, or lie more than {limits.NESTING} deep. "
                "Correct them."
            )
        elif speaker.lower() != "inter_segment_gap":
            names = tuple(labels[1].lower().split(",")) if labels else ()
            side = _CHANNELS[channel.lower()]
            segments.append(Segment(recording, side, speaker, start_s, end_s, names, text, f"{path}:{number}"))
    return segments


def is_balanced(text: str, pair: str) -> bool:
    depths = list(accumulate((1 if sign == pair[0] else -1 for sign in text if sign in pair), initial=0))
    return depths[-1] == 0 and min(depths) >= 0 and max(depths) <= limits.NESTING


def as_said(text: str) -> str:
    """A reference with its optional words, and the first of any alternatives. A class such as %hesitation is a tag."""
    for _ in range(limits.NESTING):
        text = _ALTERNATIVES.sub(r" \1 ", text)
    return " ".join(f"[{word[1:]}]" if word.startswith("%") else word for word in re.findall(r"[^\s()@]+", text))

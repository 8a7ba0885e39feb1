"""The transcripts (trn), timed words (CTM) and timed references (STM) of NIST's scorer."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from asrnorm.export.folder import write_lines
from asrnorm.export.names import percent_encoded


@dataclass(frozen=True, order=True)
class Timed:
    """Text at a place in a source file. The order of the fields is the order that sclite wants."""

    recording: str
    channel: str
    start_s: float
    end_s: float
    text: str
    speaker: str


def channel_name(channel: int | None) -> str:
    """A and B, as in telephone corpora. All channels together count as A."""
    return {None: "A", 1: "A", 2: "B"}.get(channel, str(channel))


def write_trn(path: Path, texts: Mapping[str, str], speaker_of: Mapping[str, str]) -> None:
    """By key. sclite takes an id up to its first hyphen or underscore for the speaker."""
    speakers = {key: re.sub("[-_]", percent_encoded, speaker_of[key]) for key in texts}
    write_lines(path, (f"{texts[key]} ({speakers[key]}-{key})".lstrip() for key in sorted(texts)))


def write_ctm(path: Path, words: Iterable[Timed]) -> None:
    lines = (f"{w.recording} {w.channel} {w.start_s:.3f} {w.end_s - w.start_s:.3f} {w.text}" for w in sorted(words))
    write_lines(path, lines)


def write_stm(path: Path, segments: Iterable[Timed]) -> None:
    """Each line has a label, or else sclite would take a first word in angle brackets for one."""
    lines = (
        f"{each.recording} {each.channel} {each.speaker} {each.start_s:.3f} {each.end_s:.3f} <O> {each.text}".rstrip()
        for each in sorted(segments)
    )
    write_lines(path, [';; LABEL "O" "Overall" "All segments"', *lines])

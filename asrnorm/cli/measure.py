"""The command that measures recordings, with no model and no transcript."""

import argparse
import csv
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import get_args, get_type_hints

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from asrnorm.corpus.audio.samples import audio_info, read_audio
from asrnorm.corpus.data import Utterance
from asrnorm.errors import InputError
from asrnorm.voice.measures import Measures, measure_voice
from asrnorm.voice.settings import VoiceSettings
from asrnorm.voice.tracks import Tracks, track_voice

_FREQUENCIES = {"f0": "f0", "F1": "f1", "F2": "f2", "F3": "f3", "Sg1": "sg1", "Sg2": "sg2", "Sg3": "sg3"}


def measure(arguments: Sequence[str]) -> None:
    options = _parser().parse_args(arguments)
    settings = VoiceSettings(detector=options.detector, age_class=options.age_class)
    tracks: dict[str, list[Tracks]] = {}
    errors = []
    for path in options.files:
        try:
            tracks.setdefault("together" if options.together else str(path), []).append(_track(path))
        except InputError as error:
            errors.append(str(error))
    rows = [[name, *_cells(measure_voice(pieces, settings))] for name, pieces in tracks.items() if pieces]
    if options.csv:
        header = ["file", *(f"{name}_hz" for name in _FREQUENCIES.values()), "voice", "sg2_rule"]
        csv.writer(sys.stdout, lineterminator="\n").writerows([header, *rows])
    elif rows:
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True, caption="Frequencies in Hz")
        table.add_column("File", overflow="fold")
        for heading in (*_FREQUENCIES, "Voice", "Sg2 by"):
            table.add_column(heading, justify="right", no_wrap=True)
        for row in rows:
            table.add_row(*map(Text, row))
        Console().print(table)
    if errors:
        raise InputError("\n".join(errors))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("asrnorm measure", description="Pitch, formants and subglottal resonances.")
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--together", action="store_true", help="pool the files as one speaker's")
    parser.add_argument("--csv", action="store_true", help="print CSV")
    for name in ("detector", "age_class"):
        choices = get_args(get_type_hints(VoiceSettings)[name])
        parser.add_argument(f"--{name.replace('_', '-')}", choices=choices, default=getattr(VoiceSettings(), name))
    return parser


def _track(path: Path) -> Tracks:
    utterance = Utterance(path.name, path.name, path)
    rate = audio_info(utterance).rate
    return track_voice(read_audio(utterance, sample_rate=rate), rate)


def _cells(measures: Measures | None) -> list[str]:
    if measures is None:
        return [""] * (len(_FREQUENCIES) + 1) + ["no estimate"]
    values = (getattr(measures, f"{name}_hz") for name in _FREQUENCIES.values())
    return [
        *("" if hz is None else f"{hz:.0f}" for hz in values),
        "child" if measures.child else "adult",
        measures.sg2_rule,
    ]

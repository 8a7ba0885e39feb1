"""The command line that the commands on recordings and on a stored run share."""

import unicodedata
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

from rich.console import Console

from asrnorm.corpus.data import Utterance
from asrnorm.corpus.recordings import find_recordings
from asrnorm.errors import InputError
from asrnorm.evaluate.columns import CONDITION_COLUMNS
from asrnorm.store.choice import choose_system
from asrnorm.store.run import StoredRun
from asrnorm.store.systems import StoredSystem
from asrnorm.wording import Say


class Parser(ArgumentParser):
    def __init__(self, command: str, description: str) -> None:
        super().__init__(f"asrnorm {command}", description=description, allow_abbrev=False)
        self.add_argument(
            "--out", metavar="DIR", type=Path, help=f"a new or empty folder; by default runs/{command}-<time>"
        )

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


class RunParser(Parser):
    def __init__(self, command: str, description: str) -> None:
        super().__init__(command, description)
        self.add_argument("run", metavar="RUN", type=Path, help="the folder of a run, of `estimate` or of `warps`")
        self.add_argument("--method", metavar="NAME", help="by default the run's first that needs no transcripts")
        self.add_argument(
            "--condition",
            metavar="KEY=VALUE",
            type=_pair,
            action="append",
            default=[],
            help=f"where the run has several: {', '.join(CONDITION_COLUMNS)}",
        )


def add_recordings(parser: Parser, *, metavar: str) -> None:
    parser.add_argument("files", metavar=metavar, nargs="+", type=Path, help="audio, a folder of it, or a manifest")
    who = parser.add_mutually_exclusive_group()
    who.add_argument("--speaker", metavar="NAME", help="all recordings are this speaker's")
    who.add_argument("--by-folder", action="store_true", help="the files of a folder are one speaker's, of its name")
    parser.add_argument("--jobs", metavar="N", type=positive, help="how many cores; by default all")


def recordings_of(options: Namespace, say: Say) -> list[Utterance]:
    utterances = find_recordings(options.files, by_folder=options.by_folder, say=say)
    if options.speaker:
        return [replace(each, speaker=unicodedata.normalize("NFC", options.speaker)) for each in utterances]
    if len({each.speaker for each in utterances}) == len(utterances) > 1 and not options.by_folder:
        say("Each recording counts as a speaker. A person's recordings do better together: see --speaker, --by-folder.")
    return utterances


def positive(text: str) -> int:
    if not (text.isdecimal() and int(text)):
        raise ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def error_console() -> Console:
    return Console(stderr=True, highlight=False, soft_wrap=True)


def say(sentence: str) -> None:
    error_console().print(sentence, style="yellow", markup=False, emoji=False)


def open_system(options: Namespace) -> tuple[StoredRun, StoredSystem]:
    run = StoredRun.open(options.run)
    return run, choose_system(run, options.method, dict(options.condition), say)


def _pair(text: str) -> tuple[str, str]:
    key, _, value = text.partition("=")
    if not value:
        raise ArgumentTypeError(f"{text!r} is not like features=plp")
    return key, value

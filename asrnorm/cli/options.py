"""The command line that the commands on a stored run share."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import NoReturn

from rich.console import Console

from asrnorm.errors import InputError
from asrnorm.evaluate.columns import CONDITION_COLUMNS
from asrnorm.store.choice import choose_system
from asrnorm.store.run import StoredRun
from asrnorm.store.systems import StoredSystem


class RunParser(ArgumentParser):
    def __init__(self, command: str, description: str) -> None:
        super().__init__(f"asrnorm {command}", description=description, allow_abbrev=False)
        self.add_argument("run", metavar="RUN", type=Path, help="the folder of a run, or of `asrnorm estimate`")
        self.add_argument("--method", metavar="NAME", help="by default the run's first that needs no transcripts")
        self.add_argument(
            "--condition",
            metavar="KEY=VALUE",
            type=_pair,
            action="append",
            default=[],
            help=f"where the run has several: {', '.join(CONDITION_COLUMNS)}",
        )
        self.add_argument(
            "--out",
            metavar="DIR",
            type=Path,
            help=f"a new or empty folder; by default runs/{command}-<time>",
        )

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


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

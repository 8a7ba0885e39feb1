"""`asrnorm report`: one table and one page for several finished runs."""

from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from rich.console import Console

from asrnorm.errors import InputError
from asrnorm.report.combined import noise_tables, write_combined
from asrnorm.report.record import RUN_FILE
from asrnorm.report.terminal import print_combined
from asrnorm.store.folders import chosen_folder


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. Write: asrnorm report FOLDER... [--out DIR]")


def report(arguments: Sequence[str]) -> None:
    parser = _Parser(prog="asrnorm report", description="Merge finished runs into one table and one page.")
    parser.add_argument("folders", metavar="FOLDER", nargs="+", type=Path, help="a run, or a folder of runs")
    parser.add_argument(
        "--out",
        metavar="DIR",
        type=Path,
        help="where to write; by default the one folder that holds the runs, or else runs/report-<time>",
    )
    options = parser.parse_intermixed_args(arguments)
    first, *others = folders = [folder.expanduser() for folder in options.folders]
    holds_the_runs = not others and not (first / RUN_FILE).exists()
    with chosen_folder(options.out or (first if holds_the_runs else None), default_name="report") as out:
        combine(folders, out)


def combine(folders: Sequence[Path], out: Path) -> None:
    """Write the merged results and their page into `out`, and print the table."""
    try:
        table, runs = write_combined(folders, out.expanduser())
    except OSError as error:
        raise InputError(f"Cannot write into {out} ({error.strerror}). Name another folder.") from error
    console = Console(highlight=False)
    print_combined(table, [run.record for run in runs], console, *noise_tables(runs))
    console.print(f"Report: {out / 'report.html'}", markup=False, soft_wrap=True)

"""`asrnorm warps`: warp factors for recordings alone, with no run, text or lexicon."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from rich.console import Console
from rich.text import Text

from asrnorm.cli.options import Parser, add_recordings, error_console, recordings_of, say
from asrnorm.corpus.recordings import find_recordings
from asrnorm.export.folder import filling
from asrnorm.normalize.speaker_factors import find_factors
from asrnorm.normalize.ubm_file import UBM_FILE
from asrnorm.report.factors import factor_table, summary
from asrnorm.report.terminal import print_tables
from asrnorm.runtime.workers import start_workers
from asrnorm.store.factors import factor_rows, stored_reference, write_factors
from asrnorm.store.folders import chosen_folder

_ROWS_SHOWN = 20


def warps(arguments: Sequence[str]) -> None:
    parser = Parser("warps", "Find each speaker's linear warp factor from audio alone, in any language.")
    add_recordings(parser, metavar="PATH")
    parser.add_argument(
        "--reference",
        metavar="PATH",
        type=Path,
        nargs="+",
        action="extend",
        help="whose mean voice has the factor 1: recordings, an earlier --out, or a run with ls-ubm; "
        "by default the recordings themselves",
    )
    options = parser.parse_intermixed_args(arguments)
    write_warps(options, options.reference or ())


def write_warps(options: Namespace, reference: Sequence[Path]) -> None:
    notes: list[str] = []
    utterances = recordings_of(options, notes.append)
    against = stored_reference(reference) or find_recordings(reference, by_folder=options.by_folder, say=notes.append)
    with chosen_folder(options.out, default_name="warps") as out, filling(out, last=UBM_FILE) as folder:
        with start_workers(error_console(), jobs=options.jobs) as workers:
            found = find_factors(utterances, against if reference else None, workers)
        notes += found.notes
        write_factors(found, notes, folder)
    for note in notes:
        say(note)
    rows, console = factor_rows(found), Console(highlight=False)
    print_tables([factor_table(rows, most=_ROWS_SHOWN)], console)
    for line in (summary(rows), f"Reference: {found.ubm.reference.description}.", f"Warps and their page: {out}"):
        console.print(Text(line), soft_wrap=True)

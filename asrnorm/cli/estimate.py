"""`asrnorm estimate`: the warps and the words of new recordings."""

from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from asrnorm.cli.options import RunParser, add_recordings, error_console, open_system, recordings_of, say
from asrnorm.cli.warps import write_warps
from asrnorm.errors import InputError
from asrnorm.experiment.new_recordings import recognise_recordings
from asrnorm.export.folder import filling
from asrnorm.normalize.two_pass import Recognition
from asrnorm.store.estimate import write_estimate
from asrnorm.store.factors import StoredFactors, holds_factors
from asrnorm.store.files import SYSTEMS_FILE
from asrnorm.store.folders import chosen_folder
from asrnorm.store.systems import StoredSystem
from asrnorm.wording import counted

_ROWS_SHOWN = 40


def estimate(arguments: Sequence[str]) -> None:
    options = _parser().parse_intermixed_args(arguments)
    if holds_factors(options.run):  # it has no recogniser, so there are no words
        if options.saved_warps:
            raise InputError(f"--saved-warps: {options.run} has no recogniser to apply them with. Leave it out.")
        write_warps(options, [StoredFactors.open(options.run, options.method, dict(options.condition)).folder])
        return
    run, stored = open_system(options)
    utterances = recordings_of(options, say)
    if run.synthetic:
        say("The run's model was trained on synthetic speech, and does not know real voices.")
    with chosen_folder(options.out, default_name="estimate") as out, filling(out, last=SYSTEMS_FILE) as folder:
        _, found = recognise_recordings(
            run, stored, utterances, use_saved=options.saved_warps, jobs=options.jobs, console=error_console(), say=say
        )
        write_estimate(run, stored, found, folder)
    console = Console(highlight=False)
    console.print(_table(stored, found))
    console.print(Text(f"Warps and words: {out}"), soft_wrap=True)


def _parser() -> RunParser:
    parser = RunParser("estimate", "Find the warps and the words of new recordings with a run's recogniser.")
    add_recordings(parser, metavar="FILE")
    parser.add_argument("--saved-warps", action="store_true", help="apply RUN's warps by speaker, and estimate none")
    return parser


def _table(stored: StoredSystem, found: Recognition) -> Table:
    rows = []
    for speaker, data in found.speakers.speakers.items():
        warps = {
            index: "; ".join(
                " ".join(f"{name}={value:.4g}" for name, value in warp.parameters.items())
                for warp in each.transform.warps
            )
            for each in found.estimates.get(speaker, ())
            if each.found
            for index in each.utterances
        }
        rows += [(speaker, u.id, warps.get(i, "none"), " ".join(found.words(u))) for i, u in enumerate(data.utterances)]
    rest = f"The files hold {counted(len(rows) - _ROWS_SHOWN, 'more row')}." if len(rows) > _ROWS_SHOWN else None
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True, caption=rest)
    for heading in ("Speaker", "Recording", f"Warp ({stored.method})", "Words"):
        table.add_column(Text(heading), overflow="fold")
    for row in rows[:_ROWS_SHOWN]:
        table.add_row(*map(Text, row))
    return table

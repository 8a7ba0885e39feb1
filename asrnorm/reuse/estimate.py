"""`asrnorm estimate`: the warps and the words of new recordings."""

import shutil
import unicodedata
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from asrnorm.export.folder import filling
from asrnorm.pipeline import stored as files
from asrnorm.pipeline.records import Row, described
from asrnorm.pipeline.stored import StoredRun, StoredSystem
from asrnorm.report.storage import write_table
from asrnorm.reuse.options import RunParser, error_console, open_system, positive, say
from asrnorm.reuse.recognition import Recognition, recognise
from asrnorm.reuse.recordings import find_recordings
from asrnorm.reuse.source_audio import NEW_RECORDINGS, write_recordings
from asrnorm.wording import counted

_ROWS_SHOWN = 40


def estimate(arguments: Sequence[str]) -> None:
    options = _parser().parse_intermixed_args(arguments)
    run, stored = open_system(options)
    utterances = find_recordings(options.files, by_folder=options.by_folder, say=say)
    if options.speaker:
        utterances = [replace(each, speaker=unicodedata.normalize("NFC", options.speaker)) for each in utterances]
    elif len({each.speaker for each in utterances}) == len(utterances) > 1 and not options.by_folder:
        say("Each recording counts as a speaker. A person's recordings do better together: see --speaker, --by-folder.")
    if run.synthetic:
        say("The run's model was trained on synthetic speech, and does not know real voices.")
    with filling(options.out, last=files.SYSTEMS_FILE) as folder:
        found = recognise(
            run, stored, utterances, saved=options.saved_warps, jobs=options.jobs, console=error_console(), say=say
        )
        _write_results(run, stored, found, folder)
        _copy_system(run, stored, folder)
    console = Console(highlight=False)
    console.print(_table(stored, found))
    console.print(Text(f"Warps and words: {options.out}"), soft_wrap=True)


def _parser() -> RunParser:
    parser = RunParser("estimate", "Find the warps and the words of new recordings with a run's recogniser.")
    parser.add_argument("files", metavar="FILE", nargs="+", type=Path, help="audio, a folder of it, or a manifest")
    who = parser.add_mutually_exclusive_group()
    who.add_argument("--speaker", metavar="NAME", help="all recordings are this speaker's")
    who.add_argument("--by-folder", action="store_true", help="the files of a folder are one speaker's, of its name")
    parser.add_argument("--saved-warps", action="store_true", help="apply RUN's warps by speaker, and estimate none")
    parser.add_argument("--jobs", metavar="N", type=positive, help="how many cores; by default all")
    return parser


def _write_results(run: StoredRun, stored: StoredSystem, found: Recognition, folder: Path) -> None:
    source: dict[str, Any] = {"corpus": NEW_RECORDINGS, "synthetic": run.synthetic}
    by_utterance = run.settings.methods[stored.method].scope == "utterance"
    hypotheses: list[Row] = []
    warps: list[Row] = []
    exact: list[Row] = []
    for speaker, own in found.speakers.items():
        row = stored.key | {"draw": 1, "speaker": speaker}
        gender = {"model_gender": found.genders[speaker]} if found.genders else {}
        hypotheses += [row | {"utterance": u.id, "hypothesis": " ".join(found.words[u.id])} | gender for u in own]
        for each in found.estimates.get(speaker, ()):
            names = [own[index].id for index in each.utterances]
            warps.append(row | {"utterance": names[0] if by_utterance else ""} | described(each))
            exact.append(row | {"utterances": names} | files.warping_as_data(each.warping))
    write_table(pd.DataFrame(hypotheses), folder / "hypotheses.csv", **source)
    columns = None if warps else [*stored.key, "draw", "speaker", "utterance", "alpha"]
    write_table(pd.DataFrame(warps, columns=columns), folder / "warps.csv", **source)
    files.write_list(folder / files.WARPS_FILE, "warps", exact, **source)
    write_recordings(folder, [each for own in found.speakers.values() for each in own], **source)


def _copy_system(run: StoredRun, stored: StoredSystem, folder: Path) -> None:
    """So that the folder outlives the run, which a later one may replace."""
    models = {Path(name).name for which in (stored.first_pass, stored.second_pass) for name in which.models.values()}
    for name in (files.CONFIG_FILE, files.LEXICON_FILE, files.LANGUAGE_FILE, *models):
        shutil.copyfile(run.folder / name, folder / name)
    files.write_list(
        folder / files.SYSTEMS_FILE, "systems", [asdict(stored)], corpus=run.corpus, synthetic=run.synthetic
    )


def _table(stored: StoredSystem, found: Recognition) -> Table:
    rows = []
    for speaker, own in found.speakers.items():
        warps = {
            index: "; ".join(
                " ".join(f"{name}={value:.4g}" for name, value in warp.parameters.items())
                for warp in each.warping.warps
            )
            for each in found.estimates.get(speaker, ())
            if each.found
            for index in each.utterances
        }
        rows += [(speaker, u.id, warps.get(i, "none"), " ".join(found.words[u.id])) for i, u in enumerate(own)]
    rest = f"The files hold {counted(len(rows) - _ROWS_SHOWN, 'more row')}." if len(rows) > _ROWS_SHOWN else None
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True, caption=rest)
    for heading in ("Speaker", "Recording", f"Warp ({stored.method})", "Words"):
        table.add_column(Text(heading), overflow="fold")
    for row in rows[:_ROWS_SHOWN]:
        table.add_row(*map(Text, row))
    return table

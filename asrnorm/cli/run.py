"""`asrnorm KEY=VALUE…`: a run or a sweep, its folder, and its table on the terminal."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from rich.console import Console

from asrnorm.cli.report import combine
from asrnorm.config.launch import is_sweep, launch, sweep
from asrnorm.config.settings import Settings
from asrnorm.experiment.run import run_experiment
from asrnorm.report.terminal import print_table
from asrnorm.store.folders import chosen_folder
from asrnorm.store.output import output_folder, write_output


def run(arguments: Sequence[str]) -> None:
    """Hydra composes the settings, and calls `run_and_report` once or for each combination."""
    if not is_sweep(arguments):
        launch(run_and_report, arguments)
        return
    given = dict(argument.partition("=")[::2] for argument in arguments).get("out", "").strip("'\"")
    with chosen_folder(Path(given) if given else None, default_name="sweep") as out:
        if folders := sweep(run_and_report, arguments, out):
            print()
            combine(folders, out)


def run_and_report(settings: Settings, config: Mapping[str, Any]) -> None:
    with chosen_folder(settings.out, default_name=settings.corpus.name) as out, output_folder(out) as folder:
        finished = run_experiment(settings, Console(stderr=True, highlight=False, soft_wrap=True))
        write_output(finished, {**config, "out": config["out"] or str(out)}, folder)
    console = Console(highlight=False)
    console.print()
    print_table(finished.record, console)
    console.print(f"Report: {out / 'report.html'}", markup=False, soft_wrap=True)

"""The main command: a run, its folder, and its table on the terminal."""

from collections.abc import Mapping
from typing import Any

from rich.console import Console

from asrnorm.pipeline.output import output_folder, write_output
from asrnorm.pipeline.run import run
from asrnorm.pipeline.settings import Settings
from asrnorm.report.terminal import print_table


def run_and_report(settings: Settings, config: Mapping[str, Any]) -> None:
    with output_folder(settings.out) as folder:
        outcome = run(settings, Console(stderr=True, highlight=False, soft_wrap=True))
        write_output(outcome, config, folder)
    console = Console(highlight=False)
    console.print()
    print_table(outcome.record, console)
    console.print(f"Report: {settings.out / 'report.html'}", markup=False, soft_wrap=True)

"""What each command does and prints."""

from collections.abc import Mapping
from typing import Any

from rich.console import Console

from asrnorm.pipeline.cache import writable_folder
from asrnorm.pipeline.output import write_output
from asrnorm.pipeline.run import run
from asrnorm.pipeline.settings import Settings
from asrnorm.report.terminal import print_table


def run_and_report(settings: Settings, config: Mapping[str, Any]) -> None:
    console, existed = Console(highlight=False), settings.out.expanduser().exists()
    folder = writable_folder(settings.out, key="out")
    try:
        outcome = run(settings, Console(stderr=True, highlight=False, soft_wrap=True))
        write_output(outcome, config, folder)
    finally:
        if not existed and not any(folder.iterdir()):
            folder.rmdir()
    console.print()
    print_table(outcome.record, console)
    console.print(f"Report: {settings.out / 'report.html'}", markup=False, soft_wrap=True)

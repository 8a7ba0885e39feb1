"""The command line that repeats one run."""

import re
from collections.abc import Sequence

# These change no figure. Without `out`, the command cannot replace the run.
_OF_THE_MACHINE = re.compile(r"[+~]*(out|cache|jobs|runner|cluster)([.=].*)?", re.DOTALL)
_CONFIG_FLAGS = ("--config-dir", "-cd", "--config-path", "-cp", "--config-name", "-cn")


def with_command(config: dict[str, object], overrides: Sequence[str], typed: Sequence[str] = ()) -> dict[str, object]:
    """The settings with the command under `provenance`. What was `typed` may say where Hydra finds further files."""
    flags: list[str] = []
    for argument, following in zip(typed, [*typed[1:], ""], strict=False):
        if argument in _CONFIG_FLAGS:
            flags += [argument, following]
        elif argument.partition("=")[0].lstrip("+") in (*_CONFIG_FLAGS, "hydra.searchpath"):
            flags.append(argument)
    kept = [each for each in overrides if not _OF_THE_MACHINE.fullmatch(each)]
    return config | {"provenance": {"command": ["asrnorm", *flags, *kept]}}

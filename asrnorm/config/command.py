"""The command line that repeats one run."""

import re
from collections.abc import Sequence

# These change no figure. Without `out`, the command cannot replace the run.
_OF_THE_MACHINE = re.compile(r"[+~]*(out|cache|jobs|runner|cluster)([.=].*)?", re.DOTALL)
_CONFIG_FLAGS = ("--config-dir", "-cd", "--config-path", "-cp", "--config-name", "-cn")


def config_flags(arguments: Sequence[str]) -> tuple[list[str], list[str]]:
    """Hydra's flags that say where the configs are, with their values, and the other arguments."""
    flags, others, rest = list[str](), list[str](), iter(arguments)
    for argument in rest:
        if argument in _CONFIG_FLAGS and (value := next(rest, None)) is not None:
            flags += [argument, value]
        else:
            (flags if argument.partition("=")[0] in set(_CONFIG_FLAGS) - {argument} else others).append(argument)
    return flags, others


def with_command(config: dict[str, object], overrides: Sequence[str], typed: Sequence[str] = ()) -> dict[str, object]:
    """The settings with the command under `provenance`. What was `typed` may say where Hydra finds further files."""
    flags, others = config_flags(typed)
    flags += [each for each in others if each.lstrip("+").startswith("hydra.searchpath=")]
    kept = [each for each in overrides if not _OF_THE_MACHINE.fullmatch(each)]
    kept += ["out=null"] * bool(flags)  # one of the user's own files may set it
    return config | {"provenance": {"command": ["asrnorm", *flags, *kept]}}

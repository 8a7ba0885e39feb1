"""Phrases that notes and messages share."""

from collections.abc import Callable, Iterable, Sequence

Say = Callable[[str], None]  # tells the user a sentence

_ERRORS_SHOWN = 20


def listed(names: Iterable[str], *, limit: int = 12) -> str:
    """The first names, and how many follow."""
    every = list(names)
    rest = f" and {len(every) - limit:,} more" if len(every) > limit else ""
    return ", ".join(every[:limit]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def first_errors(errors: Sequence[str], *, count_after: str = "`asrnorm check` lists all") -> str:
    """A line for each of the first errors and, if there are more, one with their count."""
    rest = [f"{count_after} {len(errors):,}."] * (len(errors) > _ERRORS_SHOWN)
    return "\n".join([*errors[:_ERRORS_SHOWN], *rest])

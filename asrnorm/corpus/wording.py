"""Phrases that notes and messages share."""

from collections.abc import Iterable


def listed(names: Iterable[str], *, limit: int = 12) -> str:
    """The first names, and how many follow."""
    every = list(names)
    rest = f" and {len(every) - limit:,} more" if len(every) > limit else ""
    return ", ".join(every[:limit]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"

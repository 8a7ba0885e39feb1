"""Tables as Markdown and LaTeX. Whatever a cell holds stays text."""

import re
from collections.abc import Callable

from asrnorm.report.cells import Table

_MARKDOWN_SPECIAL = re.compile(r"[\\`*_\[\]<>|&~$#]")
_LATEX_LINE_LETTERS = 85
_LATEX_PAGE_ROWS = 40
_LATEX_ESCAPES = str.maketrans(
    {
        **{sign: f"\\{sign}" for sign in "&%$#_{}"},
        # After a row's \\, these would be read as its options.
        **{sign: f"{{{sign}}}" for sign in "[]*"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "†": r"\dag{}",
        "‡": r"\ddag{}",
        "–": "--",
        "↓": r"$\downarrow$",
        "↑": r"$\uparrow$",
        "α": r"$\alpha$",
    }
)


def markdown(table: Table) -> str:
    """A heading, a pipe table whose source lines up too, and the footnotes."""
    rows = _marked_up(table, _markdown_text, italic="*{}*")
    first, *widths = (max(3, *map(len, column)) for column in zip(*rows, strict=True))
    rows.insert(1, ["-" * first, *(":".rjust(width, "-") for width in widths)])
    lines = [f"| {' | '.join([name.ljust(first), *map(str.rjust, cells, widths)])} |" for name, *cells in rows]
    footnotes = [f"- {_markdown_text(note)}" for note in table.footnotes]
    return "\n".join([f"## {_markdown_text(table.title)}", "", *lines, "", *footnotes, ""])


def latex(table: Table) -> str:
    """A float for a document that loads booktabs."""
    head, *body = ("    " + " & ".join(row) + r" \\" for row in _marked_up(table, _latex_text, italic=r"\textit{{{}}}"))
    # A large table is set tightly to fit a page of the article class, and may reach into both margins.
    letters = sum(max(map(len, (heading, *texts))) + 3 for heading, texts in table.columns.items())
    large = letters > _LATEX_LINE_LETTERS or len(body) > _LATEX_PAGE_ROWS
    size = r"\scriptsize\setlength{\tabcolsep}{2pt}" if large else r"\footnotesize"
    lines = [
        r"\begin{table}",
        rf"  \centering{size}",
        rf"  \caption{{{_latex_text(table.title)}}}",
        rf"  \makebox[\linewidth]{{\begin{{tabular}}{{l{'r' * (len(table.columns) - 1)}}}",
        r"    \toprule",
        head,
        r"    \midrule",
        *body,
        r"    \bottomrule",
        r"  \end{tabular}}",
        r"  \par\smallskip\raggedright",
        *(rf"  {_latex_text(note)}\par" for note in table.footnotes),
        r"\end{table}",
    ]
    return "\n".join([*lines, ""])


def _marked_up(table: Table, escape: Callable[[str], str], *, italic: str) -> list[list[str]]:
    """The headings and then the rows, the published ones in italics."""
    rows = [
        [italic.format(escape(text)) if number in table.published else escape(text) for text in row]
        for number, row in enumerate(table.rows)
    ]
    return [list(map(escape, table.columns)), *rows]


def _markdown_text(text: str) -> str:
    return _MARKDOWN_SPECIAL.sub(r"\\\g<0>", _one_line(text))


def _latex_text(text: str) -> str:
    return _one_line(text).translate(_LATEX_ESCAPES)


def _one_line(text: str) -> str:
    return " ".join(text.split())

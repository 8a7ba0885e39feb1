"""Tables as Markdown and LaTeX. Whatever a cell holds stays text."""

import re

from asrnorm.report.tables import Table

_MARKDOWN_SPECIAL = re.compile(r"[\\`*_\[\]<>|&~$#]")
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
        "–": "--",
        "α": r"$\alpha$",
    }
)


def markdown(table: Table) -> str:
    """A heading, a pipe table whose source lines up too, and the footnotes."""
    rows = [[_markdown_text(cell) for cell in row] for row in (tuple(table.columns), *table.rows)]
    first, *widths = (max(3, *map(len, column)) for column in zip(*rows, strict=True))
    rows.insert(1, ["-" * first, *(":".rjust(width, "-") for width in widths)])
    lines = [
        f"| {' | '.join([name.ljust(first), *map(str.rjust, cells, widths)])} |" for name, *cells in rows
    ]
    footnotes = [f"- {_markdown_text(note)}" for note in table.footnotes]
    return "\n".join([f"## {_markdown_text(table.title)}", "", *lines, "", *footnotes, ""])


def latex(table: Table) -> str:
    """A float for a document that loads booktabs."""
    head, *body = (
        "    " + " & ".join(map(_latex_text, row)) + r" \\" for row in (table.columns, *table.rows)
    )
    # Many columns are set tightly, to fit the text width of the article class.
    size = r"\scriptsize\setlength{\tabcolsep}{2pt}" if len(table.columns) > 8 else r"\footnotesize"
    lines = [
        r"\begin{table}",
        rf"  \centering{size}",
        rf"  \caption{{{_latex_text(table.title)}}}",
        rf"  \begin{{tabular}}{{l{'r' * (len(table.columns) - 1)}}}",
        r"    \toprule",
        head,
        r"    \midrule",
        *body,
        r"    \bottomrule",
        r"  \end{tabular}",
        r"  \par\smallskip\raggedright",
        *(rf"  {_latex_text(note)}\par" for note in table.footnotes),
        r"\end{table}",
    ]
    return "\n".join([*lines, ""])


def _markdown_text(text: str) -> str:
    return _MARKDOWN_SPECIAL.sub(r"\\\g<0>", _one_line(text))


def _latex_text(text: str) -> str:
    return _one_line(text).translate(_LATEX_ESCAPES)


def _one_line(text: str) -> str:
    return " ".join(text.split())

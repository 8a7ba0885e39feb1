import html
import re
import shutil
import subprocess

import pytest
from markdown_it import MarkdownIt

from asrnorm.report.cells import Table
from asrnorm.report.markup import latex, markdown

NAMES = ["<script>", "a_b%|c", "[x](y)", "*a* `b` ~~c~~", r"\end{table} $1$ &amp; #^", "é†‡α–↓↑", "=1+1", "../x"]
TABLE = Table(NAMES[1], {NAMES[0]: NAMES, "p": ["<0.001"] * len(NAMES)}, tuple(NAMES))


def test_a_markdown_parser_gives_every_name_back():
    page = MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(markdown(TABLE))
    for tag in ("td", "li"):
        assert re.findall(f"<{tag}>(.*)</{tag}>", page) == [html.escape(name) for name in NAMES]


def test_latex_signs_are_escaped():
    assert r"a\_b\%\textbar{}c & \textless{}0.001 \\" in latex(TABLE)
    assert latex(TABLE).count(r"\end{table}") == 1


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles(tmp_path):
    preamble = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "paper.tex").write_text(preamble + latex(TABLE) + r"\end{document}", encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert done.returncode == 0, done.stdout

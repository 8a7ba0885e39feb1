import html
import re
import subprocess
import sys
from base64 import b64decode
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import pytest

from asrnorm.report.files import write_report
from asrnorm.report.paper import Column, Paper, PaperTable
from asrnorm.report.paper_tables import paper_tables
from asrnorm.report.record import read_run, write_run
from asrnorm.report.tables import main_tables

METHOD, GROUP = r"<script>$\a$", "_a_b%|c 語"
COLUMN = Column("<script>", "mfcc", 4, 1.0, "plain")


@pytest.fixture(scope="module")
def folder(make_record, make_voices, tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    record = make_record(
        methods=("none", "ls-ml", METHOD),
        speakers=("<script>", "007"),
        groups=(GROUP, "<script>"),
        corpus="<script>",
        synthetic=True,
        notes=("<script>",),
        facts={"<script>": "<script>"},
        marks=("<script>",),
        voices=make_voices(label="<script>"),
        paper=Paper("<script>", "<script>", "<script>", (PaperTable("<script>", (COLUMN,), {"ls-ml": (1.5,)}),)),
    )
    write_run(record, folder)
    write_report(record, folder)
    return folder


def page_of(folder):
    return (folder / "report.html").read_text(encoding="utf-8")


def figure_texts(page):
    return [[text.strip() for text in ElementTree.fromstring(svg).itertext()] for svg in inline_svgs(page)]


def inline_svgs(page):
    return re.findall(r"<svg.*?</svg>\n", page, re.DOTALL)


@pytest.mark.filterwarnings("error")
def test_stored_files_give_the_same_bytes_whatever_the_users_plot_settings(folder, tmp_path):
    with matplotlib.rc_context({"font.size": 20, "axes.grid": True}):
        write_report(read_run(folder), tmp_path)
    for name in ("tables.md", "tables.tex", "report.html"):
        assert (tmp_path / name).read_bytes() == (folder / name).read_bytes()


def test_names_stay_text_in_the_page_and_its_figures(folder):
    assert "<script" not in page_of(folder)
    wer, *_, curves, _, likelihoods = figure_texts(page_of(folder))
    assert f"{METHOD}†" in wer
    assert {f"{METHOD}†", GROUP} <= set(curves) & set(likelihoods)


def test_the_papers_table_comes_first_and_its_published_row_is_set_apart(folder):
    for name, published in [
        ("tables.md", "*published, "),
        ("tables.tex", r"\textit{published, "),
        ("report.html", '<tr class="published"><th scope="row">published, '),
    ]:
        text = (folder / name).read_text(encoding="utf-8")
        assert text.index(published) < text.index("Word error rate")


def test_each_figure_stands_alone(folder):
    page = page_of(folder)
    for texts in map(" ".join, figure_texts(page)):
        assert "synthetic speech" in texts
        assert ("has seen the answers" in texts) == (METHOD in texts)
    links = re.findall(r'svg\+xml;base64,([^"]*)', page)
    assert [b64decode(link).decode() for link in links] == inline_svgs(page)


def test_the_page_asks_for_nothing_outside_itself(folder):
    page = page_of(folder)
    targets = re.findall(r'(?:href="|src="|url\()([^")]*)', page)
    assert targets
    assert all(target.startswith(("#", "data:")) for target in targets)
    ids = re.findall(r' id="([^"]*)"', page)
    assert len(ids) == len(set(ids))


@pytest.mark.filterwarnings("error")
def test_the_baseline_alone_gives_a_report(make_record, tmp_path):
    write_report(make_record(methods=["none"], speakers=["a"]), tmp_path)
    (wer,) = figure_texts(page_of(tmp_path))
    assert {"none", "50.0"} <= set(wer)
    assert "synthetic" not in page_of(tmp_path)


def test_a_page_without_voices_or_a_papers_figures_needs_no_matplotlib(tmp_path):
    program = (
        "import sys, pathlib; from asrnorm.report import files, record; "
        "files.write_report(record.read_run(pathlib.Path(sys.argv[1])), pathlib.Path(sys.argv[2])); "
        "sys.exit('matplotlib' in sys.modules)"
    )
    subprocess.run(
        [sys.executable, "-c", program, Path(__file__).parents[1] / "store/released/2f12495", tmp_path], check=True
    )
    assert "rvtln" in page_of(tmp_path)


def test_a_footnote_stands_once_and_each_table_still_has_its_own(folder):
    page, record = html.unescape(page_of(folder)), read_run(folder)
    shared = re.findall("<li>(.*)</li>", re.search('<ol class="footnote">(.*?)</ol>', page, re.DOTALL)[1])
    assert page.count("Synthetic speech: this run's figures") == 1
    for table in [*paper_tables(record), *main_tables(record)]:
        shown = page.partition(f"<figcaption>{table.title}<")[2].partition("</figure>")[0]
        *own, reference = re.findall('<p class="footnote">(.*)</p>', shown)
        for first, last in re.findall(r"(\d+)(?:–(\d+))?", reference):
            own += shared[int(first) - 1 : int(last or first)]
        assert sorted(own) == sorted(table.footnotes)

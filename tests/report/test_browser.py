"""The page as a browser shows it, with names that look like markup."""

import pytest

from asrnorm.report.files import write_report
from asrnorm.report.record import read_run, write_run
from tests.browser import CHROMIUM, browser_tab

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs chromium on the PATH")

NAMES = ("<script>", "=1+1", "a_b%|c")


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    with browser_tab(tmp_path_factory.mktemp("profile")) as tab:
        yield tab


@pytest.fixture(scope="module")
def page(searched, tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    write_run(searched(speakers=NAMES), folder)
    write_report(read_run(folder), folder)
    return folder / "report.html"


@pytest.mark.parametrize("width", [1280, 360])
def test_the_page_shows_its_tables_and_figures_and_asks_for_nothing(tab, page, width):
    tab.open(page, width=width)
    tab.evaluate("[...document.querySelectorAll('details')].map(each => each.open = true)")
    widths = "[...document.querySelectorAll('{}')].map(each => each.getBoundingClientRect().width)"
    tables, figures = (tab.evaluate(widths.format(kind)) for kind in ("table", "figure svg"))
    assert (len(tables), len(figures)) == (12, 21)
    assert min(tables) > 80
    assert 300 < min(figures) <= max(figures) <= width
    assert tab.evaluate("document.documentElement.scrollWidth") <= width
    assert set(NAMES) <= set(tab.evaluate("[...document.querySelectorAll('th')].map(each => each.innerText)"))
    dots = "[...document.querySelectorAll('.change path[d$=h0]')].map(each => getComputedStyle(each).strokeLinecap)"
    assert set(tab.evaluate(dots)) == {"round"}  # under any other cap a dot has no size
    assert tab.evaluate("document.scripts.length") == 0
    assert (tab.requests, tab.console) == ([page.as_uri()], [])


def test_a_request_and_an_error_would_be_noticed(tab, tmp_path):
    (tmp_path / "page.html").write_text('<img src="absent.png"><script>absent()</script>')
    tab.open(tmp_path / "page.html", width=800)
    assert (tmp_path / "absent.png").as_uri() in tab.requests
    assert "absent is not defined" in str(tab.console)

import io

from rich.console import Console

from asrnorm.report.paper import Column, Paper, PaperTable
from asrnorm.report.terminal import print_table


def test_the_table_fits_80_columns_and_keeps_names_and_figures_whole(make_record):
    methods = ("none", "[/b] :smile:", "bpt-nm-nbest", "a-very-long-name-" * 4)
    console = Console(file=io.StringIO(), width=80)
    print_table(make_record(methods=methods, synthetic=True, marks=("[red]Closed.",)), console)
    text = console.file.getvalue()
    assert max(map(len, text.splitlines())) <= 80
    assert "…" not in text
    assert text.count("25.0 to 25.0") == 3
    for expected in ("[/b] :smile:", "bpt-nm-nbest†", "[red]Closed.", "Synthetic speech", "grid's edge"):
        assert expected in text


def test_a_papers_table_stands_in_for_the_long_one_and_fits_80_columns(from_errors):
    columns = tuple(Column(f"Worst ten, part {number}", "mfcc", 1, 1.0, "plain") for number in range(6))
    paper = Paper("Name", "Citation", "TIDIGITS", (PaperTable("Table 1", columns, {"a": (41.55,) * 6}),))
    console = Console(file=io.StringIO(), width=80)
    print_table(from_errors({("a", "1", "1"): [[1, 2]]}, paper=paper), console)
    text = console.file.getvalue()
    assert max(map(len, text.splitlines())) <= 80
    assert ["published,", "TIDIGITS", *["41.55"] * 6] in [line.split() for line in text.splitlines()]
    assert "…" not in text
    assert "interval" not in text


def test_a_table_too_wide_for_the_terminal_is_cut_between_its_columns(searched):
    console = Console(width=40, record=True)
    print_table(searched(speakers=("first-speaker", "second-speaker", "third")), console)
    text = console.export_text()
    assert "…" not in text
    assert all(figure in text for figure in ("40.00", "30.00", "0.1000", "0.2000"))

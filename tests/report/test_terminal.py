import io

from rich.console import Console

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

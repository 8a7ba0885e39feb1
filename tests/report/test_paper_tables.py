from dataclasses import replace

import pytest

from asrnorm.report.paper import Column, Paper, PaperTable
from asrnorm.report.paper_tables import paper_tables
from asrnorm.report.record import read_run, write_run

FULL = Column("Full", "mfcc", 4, 1.0, "plain")
HALF = replace(FULL, heading="Half", train_fraction=0.5)
ERRORS = {
    ("better", "4", "1"): [[0] * 6, [1] * 6],
    ("none", "all", "1"): [[9, 8, 3, 3, 3, 4]],
    ("none", "all", "0.5"): [[4, 6, 9, 9, 9, 5]],
    ("cvtln", "4", "1"): [[2] * 6],
    ("cvtln", "4", "0.5"): [[1, 2, 3, 4, 5, 9]],
    ("added", "4", "1"): [[1, 1, 1, 1, 1, 3]],
    ("added", "4", "0.5"): [[0, 0, 0, 0, 0, 0]],
}


def paper(columns, published, against=None):
    return Paper("Name", "Citation", "TIDIGITS", (PaperTable("Table 1", columns, published, against),))


def notes(table):
    return " ".join(table.footnotes)


def test_each_row_stands_above_the_published_one_and_is_tested(from_errors):
    published = {"cvtln": (2.7, 3.1), "left-out": (1, 1), "better": (2, None)}
    (table,) = paper_tables(from_errors(ERRORS, paper=paper((FULL, HALF), published, "cvtln")))
    assert table.title == "Name, Table 1. WER % on made-up, mfcc, 4 words enrolled"
    # Six speakers who all agree give p = 2 / 64; five of six do not reach 0.05.
    assert table.rows == [
        ("none", "↑50.0", "70.0"),
        ("cvtln", "20.0", "40.0"),
        ("published, TIDIGITS", "2.7", "3.1"),
        ("better", "↓5.0", "–"),
        ("published, TIDIGITS", "2.0", "–"),
        ("added", "13.3", "↓0.0"),
    ]
    assert table.published == {2, 4}
    for expected in ("on TIDIGITS from Citation", "higher than cvtln", "2 draws", "Closed language model"):
        assert expected in notes(table)


def test_the_worst_speakers_are_those_of_the_first_column_throughout(from_errors):
    columns = (FULL, replace(FULL, heading="a", worst=2), replace(HALF, heading="b", worst=2))
    (table,) = paper_tables(from_errors(ERRORS, paper=paper(columns, {}, "cvtln")))
    assert table.rows[0] == ("none", "↑50.0", "85.0", "50.0")
    assert ("cvtln", "20.0", "20.0", "15.0") in table.rows
    assert "flatters every method" in notes(table)
    assert "With 2 speakers no difference" in notes(table)


def test_fewer_speakers_than_the_worst_are_all_scored(from_errors):
    (table,) = paper_tables(from_errors(ERRORS, paper=paper((replace(FULL, worst=10),), {})))
    assert table.rows[0] == ("none", "50.0")
    assert "has only 6, so all are scored" in notes(table)


@pytest.mark.parametrize("note", ["a: empty, since the baseline picks", "cvtln was not run"])
def test_what_needs_a_method_that_was_left_out_says_so(from_errors, note):
    columns = (FULL, replace(FULL, heading="a", worst=2))
    record = from_errors({("added", "4", "1"): [[1, 2, 3]]}, paper=paper(columns, {}, "cvtln"))
    (table,) = paper_tables(record)
    assert table.rows == [("added", "20.0", "–")]
    assert note in notes(table)


def test_a_table_without_a_cell_is_left_out(from_errors):
    assert paper_tables(from_errors(ERRORS, paper=paper((replace(FULL, features="plp"),), {}))) == []


def test_the_paper_is_stored_with_the_run(from_errors, tmp_path):
    record = from_errors(ERRORS, paper=paper((FULL, HALF), {"better": (2.5, None)}, "cvtln"))
    write_run(record, tmp_path)
    assert read_run(tmp_path).paper == record.paper
    assert paper_tables(read_run(tmp_path)) == paper_tables(record)

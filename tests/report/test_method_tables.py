import pytest

from asrnorm.report.paper_tables import paper_tables
from asrnorm.report.tables import main_tables, speaker_table


@pytest.fixture(scope="module")
def record(searched):
    return searched()


def test_each_chosen_speaker_has_errors_and_the_papers_speakers_have_their_own_table(record):
    ours, theirs, *_ = paper_tables(record)
    assert list(ours.columns) == ["Method", "a errors", "a WER %", "b errors", "b WER %", "Evaluations"]
    assert ours.rows == [("oracle†", "1", "10.00", "0", "0.00", "6"), ("simplex", "4", "40.00", "3", "30.00", "3")]
    assert "Words in the references: a 10, b 10." in ours.footnotes
    assert theirs.rows == [("oracle†", "12", "0.125"), ("simplex", "3", "–")]
    assert theirs.title.endswith("As published, on Far")
    assert theirs.published == {0, 1}


def test_parameters_stand_under_their_names(record):
    table = paper_tables(record)[2]
    assert list(table.columns) == ["Method", "a α", "a k", "b α", "b k", "Evaluations"]
    assert table.rows == [("grid", "0.1000", "1.2500", "0.2000", "1.2500", "6")]


def test_a_table_of_time_has_the_seconds(record):
    table = paper_tables(record)[4]
    assert [(row[0], row[1], row[-1]) for row in table.rows] == [("none", "80.0", "1.00"), ("simplex", "30.0", "4.25")]


def test_every_general_table_marks_oracles_and_rows_of_fewer_speakers(record):
    for table in [*main_tables(record), speaker_table(record)]:
        names = {*table.columns, *(name for row in table.rows for name in row[0].split(" against "))}
        assert {"none", "oracle†‡", "grid‡", "simplex"} <= names
        notes = " ".join(table.footnotes)
        assert "chosen speakers only (a, b)" in notes
        assert "† Has seen the answers" in notes


def test_a_row_of_fewer_speakers_is_not_tested_against_the_baseline(record):
    assert main_tables(record)[0].columns["p"] == ["–", "–", "–", "0.250"]

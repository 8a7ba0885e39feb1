import pytest
from pydantic import TypeAdapter, ValidationError

from asrnorm.errors import InputError
from asrnorm.report.paper import Column, Paper, PaperTable

A, B, C = map(Column, "abc")
TABLES = (
    PaperTable("One", (A, B), {"both": (1, 2), "gap": (1, None), "left-out": (1, 2)}),
    PaperTable("Two", (C,), {"both": (3,)}),
)


@pytest.mark.parametrize(("method", "columns"), [("both", [A, B, C]), ("gap", [A]), ("added", [A, B, C])])
def test_a_listed_method_has_its_published_cells_and_an_added_one_has_all(method, columns):
    assert list(Paper("", "", "", TABLES).cells([method])) == [(method, column) for column in columns]


def test_a_column_gives_its_conditions_as_the_results_spell_them():
    assert list(Column("", "plp", 4, 1.0, "plain").conditions.values()) == ["plp", "4", "1", "plain"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"published": {"a": [1, 2]}}, "a needs as many published figures, not 2"),
        ({"columns": [{"heading": "x"}] * 2}, "different headings"),
        ({"columns": [{"heading": "x", "wurst": 10}]}, "wurst"),
        ({"columns": [{"heading": "x", "train_fraction": 50}]}, "less than or equal to 1"),
    ],
)
def test_a_faulty_table_is_refused(changes, message):
    table = {"title": "One", "columns": [{"heading": "x"}], "published": {}} | changes
    with pytest.raises(ValidationError, match=message):
        TypeAdapter(PaperTable).validate_python(table)


def test_speakers_are_chosen_by_name():
    assert Paper("", "", "", TABLES).chosen_speakers(["c", "a", "b"]) == ["a", "b"]
    assert Paper("", "", "", TABLES, speakers=("c", "a")).chosen_speakers(["a", "b", "c"]) == ["c", "a"]
    with pytest.raises(InputError, match="not among the test speakers: x"):
        Paper("", "", "", TABLES, speakers=("a", "x")).chosen_speakers(["a", "b"])


def test_a_method_that_only_tables_by_speaker_list_needs_no_other_speakers():
    few = PaperTable("Few", published={"both": (1,), "costly": (1,)}, published_headings=("A",), shows="errors")
    paper = Paper("", "", "", (few, *TABLES))
    assert [name for name in ("both", "costly", "gap", "added") if paper.only_for_chosen(name)] == ["costly"]

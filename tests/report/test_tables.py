from dataclasses import replace

import pytest

from asrnorm.report.alerts import alerts
from asrnorm.report.tables import main_tables, speaker_table, wer_table


def test_the_tables_hold_the_runs_figures(make_record):
    wer, groups, warps = main_tables(make_record())
    assert wer.title == "Word error rate: made-up, mfcc, 4 words enrolled"
    assert wer.rows == [
        ("none", "50.0", "50.0 to 50.0", "0", "4", "0", "8", "–"),
        ("ls-ml", "25.0", "25.0 to 25.0", "0", "2", "0", "8", "0.500"),
    ]
    assert groups.columns == {
        "Method": ["none", "ls-ml"],
        "boy (1)": ["50.0", "25.0"],
        "girl (1)": ["50.0", "25.0"],
    }
    assert warps.rows == [
        ("none", "–", "–", "0", "0", "0", "2", "10", "40 / 80"),
        ("ls-ml", "0.817", "0.8 to 0.833", "2", "1", "1", "0", "10", "40 / 80"),
    ]


def test_every_table_carries_every_mark(make_record):
    record = make_record(methods=("none", "ls-ml", "ls-oracle"), synthetic=True)
    for table in [*main_tables(record), speaker_table(record)]:
        assert "synthetic" in table.title
        assert "Closed language model." in table.footnotes
        assert any(note.startswith("† Has seen the answers") for note in table.footnotes)
        names = [*table.columns, *(row[0] for row in table.rows)]
        assert [name for name in names if "†" in name] == ["ls-oracle†"]


@pytest.mark.parametrize(
    ("conditions", "title", "labels"),
    [
        ({"enroll_words": ["all", "1", "all"]}, "", ["none", "a (1 word)", "b (all words)"]),
        ({"enroll_words": ["all", "3", "3"]}, ", 3 words enrolled", ["none", "a", "b"]),
        ({"train_fraction": "0.5"}, ", 4 words enrolled, 50% data", ["none", "a", "b"]),
        (
            {"train_fraction": ["1", "1", "0.25"], "training": ["plain", "normalized", "normalized"]},
            ", 4 words enrolled, normalized training",
            ["none (100% data)", "a (100% data)", "b (25% data)"],
        ),
    ],
)
def test_a_condition_that_varies_moves_from_the_title_to_the_rows(make_record, conditions, title, labels):
    record = make_record(methods=("none", "a", "b"))
    table = wer_table(replace(record, results=record.results.assign(supervised=False, **conditions)))
    assert table.title == f"Word error rate: made-up, mfcc{title}"
    assert table.columns["Method"] == labels


@pytest.mark.parametrize(
    ("speakers", "warning"),
    [("a", "over 2 utterances. There is only one speaker"), ("abcde", "p cannot fall below 0.0625")],
)
def test_too_few_speakers_are_pointed_out(make_record, speakers, warning):
    assert warning in wer_table(make_record(speakers=speakers)).footnotes[0]


def test_what_fell_short_is_told(make_record):
    assert alerts(make_record().results) == [
        "none: 2 utterances undecoded, counted as errors.",
        "ls-ml: 1 of 2 warps on the grid's edge; 1 left unwarped for want of an estimate.",
    ]

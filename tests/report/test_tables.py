from dataclasses import replace

import pandas as pd
import pytest

from asrnorm.report.alerts import alerts, rule_lines
from asrnorm.report.tables import main_tables, speaker_table, wer_table


def test_the_tables_hold_the_runs_figures(make_record):
    wer, pairs, groups, warps = main_tables(make_record())
    assert pairs.rows == [("ls-ml against none", "-25.0", "-25.0 to -25.0", "0.500")]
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
        names = [*table.columns, *(name for row in table.rows for name in row[0].split(" against "))]
        assert {name for name in names if "†" in name or "oracle" in name} == {"ls-oracle†"}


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


def test_counts_are_shown_per_draw(from_errors):
    table = wer_table(from_errors({("none", "all", "1"): [[5, 5]], ("a", "1", "1"): [[1, 2], [2, 2]]}))
    assert [table.columns[name] for name in ("WER %", "Del", "Words")] == [
        ["50.0", "17.5"],
        ["10.0", "3.5"],
        ["20", "20"],
    ]
    assert any("means over 2 draws" in note for note in table.footnotes)


def test_every_table_says_who_had_too_few_words(make_record):
    record = make_record(methods=("none", "a", "b"))
    results = record.results.assign(short=[0, 5, 4], draws=[1, 5, 1], scope=["", "speaker", "utterance"])
    record = replace(record, results=results)
    for table in [*main_tables(record), speaker_table(record)]:
        assert any(note.endswith("1 speaker at 4 words; 4 utterances at 4 words.") for note in table.footnotes)


def test_a_detector_that_always_falls_back_shows(make_record):
    record = make_record(methods=("none", "ml", "a", "b", "c"), speakers="wxyz")
    rules = [""] * 4 + ["jump", "dip", "dip", ""] + ["formula"] * 8
    record = replace(record, warps=record.warps.assign(rule=rules))
    table = main_tables(record)[-1]
    assert list(table.columns) == ["Method", "Jump", "Dip", "Formula", "No estimate"]
    assert table.rows[:2] == [("a†", "25.0", "50.0", "0.0", "25.0"), ("b", "0.0", "0.0", "100.0", "0.0")]
    assert rule_lines(record.warps) == [
        "Rules behind a: jump 25%, dip 50%, no estimate 25%.",
        "Rules behind b, c: formula 100%.",
    ]


def test_a_method_has_one_alert_however_many_conditions(make_record):
    results = make_record().results.tail(1).assign(draws=2, no_estimate=0)
    assert alerts(pd.concat([results] * 3)) == [
        "ls-ml, over all conditions and draws: 3 of 6 warps on the grid's edge."
    ]


def test_what_fell_short_is_told(make_record):
    assert alerts(make_record().results) == [
        "none: 2 utterances undecoded, counted as errors.",
        "ls-ml: 1 of 2 warps on the grid's edge; 1 left unwarped for want of an estimate.",
    ]

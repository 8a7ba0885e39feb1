from dataclasses import replace

import numpy as np

from asrnorm.report.speaker_figures import change_panels, trait_panels
from asrnorm.report.speakers import change_tables


def dots(panel):
    return sorted(map(tuple, np.concatenate([mark.points for mark in panel.marks if not hasattr(mark, "dashes")])))


def test_speakers_are_set_against_the_baseline_of_their_condition(from_errors):
    errors = {("none", "all", "1"): [[5, 5, 5, 1]], ("a", "4", "1"): [[1, 4, 6, 3], [2, 6, 7, 5]]}
    record = from_errors(errors | {("none", "all", "0.5"): [[9] * 4], ("a", "4", "0.5"): [[8] * 4]})
    counts, harmed = change_tables(record)
    assert counts.rows == [("a (100% data)", "1", "1", "2"), ("a (50% data)", "4", "0", "0")]
    assert [row[1:] for row in harmed.rows] == [
        ("s3", "10", "10.0", "40.0", "+30.0"),
        ("s2", "10", "50.0", "65.0", "+15.0"),
    ]
    (panel,) = change_panels(record)
    assert dots(panel) == [(10, 40), (50, 15), (50, 50), (50, 65)]


def test_without_none_the_runs_baseline_is_before(from_errors):
    record = from_errors({("a", "all", "1"): [[1, 1]], ("b", "all", "1"): [[0, 1]]})
    assert change_tables(record) == change_panels(record) == []
    (counts,) = change_tables(replace(record, baseline="a"))
    assert counts.rows == [("b", "1", "1", "0")]


def test_the_warp_is_drawn_against_age_and_pitch_or_else_by_group(make_record, make_voices):
    record = make_record(speakers=("007", "NA", "x"))
    alphas = 0.8 + np.arange(3) / 30
    (by_group,) = trait_panels(record)
    assert list(by_group.x.ticks.values()) == ["boy", "girl"]
    assert sorted((round(x), y) for x, y in dots(by_group)) == [(0, alphas[0]), (0, alphas[2]), (1, alphas[1])]

    voices = make_voices()
    measures = voices.measures.assign(split="test", speaker=["x", "007", "NA"], f0_hz=[200, 300, 250])
    known = replace(
        record,
        speakers=record.speakers.assign(age=[6, 9, 12] * 2),
        voices=replace(voices, measures=measures),
        warps=record.warps.assign(estimated=[True, False, True]),
    )
    by_age, by_pitch = trait_panels(known)
    assert dots(by_age) == [(6, alphas[0]), (12, alphas[2])]
    assert dots(by_pitch) == [(200, alphas[2]), (300, alphas[0])]

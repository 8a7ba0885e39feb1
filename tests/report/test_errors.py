"""Confusions, and utterances side by side."""

from collections import Counter
from dataclasses import replace

import jiwer
import numpy as np
import pytest

from asrnorm.evaluate.summary import summarise
from asrnorm.report.confusions import confusion_tables
from asrnorm.report.disagreements import disagreements, side_by_side
from asrnorm.report.edits import aligned
from asrnorm.report.files import write_report
from asrnorm.report.ranking import featured
from asrnorm.report.tables import wer_table


def with_texts(record, references, hypotheses):
    texts = record.hypotheses.assign(reference=references, hypothesis=hypotheses)
    return replace(record, hypotheses=texts, results=record.results.assign(**summarise(texts, seed=0)))


@pytest.fixture(scope="module")
def garbled(from_errors):
    """Random words, some texts empty: `none` has one draw, and `a` two."""
    rng = np.random.default_rng(0)
    texts = [" ".join(rng.choice(list("pqrstu"), rng.integers(6))) for _ in range(160)]
    record = from_errors({("none", "all", "1"): [[0] * 40], ("a", "4", "1"): [[0] * 40] * 2})
    return with_texts(record, texts[:40] * 3, texts[40:])


def test_confusions_add_up_to_the_main_tables_errors(garbled):
    main, tables = wer_table(garbled).columns, confusion_tables(garbled, featured(garbled))
    for table, heading in zip(tables, ("Sub", "Del", "Ins"), strict=True):
        for method, total in zip(main["Method"], main[heading], strict=True):
            *parts, whole = map(float, table.columns[method])
            assert sum(parts) == whole == float(total) > 0


def test_the_commonest_substitutions_are_jiwers(garbled):
    rows = garbled.hypotheses.query("method == 'none' and reference != '' and hypothesis != ''")
    expected = Counter()
    for said, heard in zip(rows["reference"], rows["hypothesis"], strict=True):
        for chunk in jiwer.process_words(said, heard).alignments[0]:
            for step in range((chunk.ref_end_idx - chunk.ref_start_idx) * (chunk.type == "substitute")):
                expected[
                    f"{said.split()[chunk.ref_start_idx + step]} → {heard.split()[chunk.hyp_start_idx + step]}"
                ] += 1
    columns = confusion_tables(garbled, featured(garbled))[0].columns
    shown = dict(zip(columns["Said → recognised"][:-2], map(float, columns["none"]), strict=False))
    assert shown == {pair: expected[pair] for pair in shown}
    assert sorted(shown.values())[-6:] == sorted(expected.values())[-6:]


def test_two_hypotheses_line_up_under_their_reference():
    columns = side_by_side(*aligned(["a b c d e"] * 2, ["x a c d e y z", "a b q d e y"]))
    assert ["".join(word or "." for word in row) for row in zip(*columns, strict=True)] == [
        ".abcde..",
        "xa.cdeyz",
        ".abqdey.",
    ]


def test_examples_are_the_largest_differences_each_way(from_errors):
    ours, theirs = [0, 1, 2, 3, 4, 5, 5, 6], [9, 9, 9, 9, 9, 5, 3, 5]
    record = from_errors({("none", "all", "1"): [theirs], ("a", "4", "1"): [ours, [0] * 8]})
    (found,) = disagreements(record, featured(record))
    assert (found.first.method, found.utterances, found.differing, found.wins) == ("a", 8, 7, (5, 2))
    assert [each.errors for each in found.examples] == [(0, 9), (1, 9), (2, 9), (3, 9), (5, 3), (6, 5)]


def test_a_long_utterance_is_cut_where_the_two_differ(from_errors):
    said = " ".join(map(str, range(200)))
    record = from_errors({("none", "all", "1"): [[0]], ("a", "all", "1"): [[0]]})
    record = with_texts(record, said, [said.replace(" 120 ", " x "), said])
    (example,) = disagreements(record, featured(record))[0].examples
    assert example.is_cut and len(example.columns) < 100 and ("120", "120", "x") in example.columns


def test_errors_by_sclite_are_not_passed_off_as_the_fewest_edits(garbled, tmp_path):
    write_report(replace(garbled, hypotheses=garbled.hypotheses.assign(scorer="sclite")), tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "sclite" in page and "<dt>reference</dt>" in page
    assert "Commonest" not in page and "<mark>" not in page

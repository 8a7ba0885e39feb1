"""The opening sentences, on errors whose tests can be worked out by hand.

If all n speakers favour one system, the sign-flip test gives 2 / 2**n.
"""

from dataclasses import replace

import numpy as np
import pytest

from asrnorm.report.advice import advice
from asrnorm.report.pairs import comparisons
from asrnorm.report.ranking import rankings
from asrnorm.report.verdict import verdict

MIXED = [1, 3] * 5 + [3, 3]  # against a steady 2: five speakers are better and seven worse


@pytest.fixture
def record(from_errors):
    def record(errors, **columns):
        keyed = {(key, "all", "1") if isinstance(key, str) else key: [own] for key, own in errors.items()}
        made = from_errors(keyed)
        return replace(made, results=made.results.assign(**columns)) if columns else made

    return record


def said(record):
    found = verdict(rankings(record), comparisons(record), record.results)
    return " ".join([found.tally, *(f"{name}: {text}" for name, text in found.conditions), *found.caveats])


def advised(record):
    pairs = comparisons(record)
    return " ".join(
        advice([record], pairs=len(pairs), is_open=verdict(rankings(record), pairs, record.results).is_open)
    )


def test_a_method_is_best_only_if_it_beats_every_other(record):
    clear = said(record({"none": [5] * 12, "a": [2] * 12, "b": [3] * 12}))
    assert "a is best: its WER of 20.0%" in clear
    assert (
        "30.0 points below the 50.0% of “none” (95% interval of the lead: 30.0 to 30.0; corrected p = 0.001)" in clear
    )
    assert "cannot tell" not in clear
    close = said(record({"none": [5] * 12, "b": MIXED, "a": [2] * 12}))
    assert "a has the lowest WER, 20.0%" in close and "cannot tell a from b," in close
    assert "is best" not in close


@pytest.mark.parametrize("order", [("a", "b"), ("b", "a")])
def test_the_interval_is_students_whichever_row_comes_first(record, order):
    errors = {"a": [2] * 12, "b": MIXED}
    leads = 10 * (np.array(MIXED) - 2)
    reach = 2.201 * leads.std(ddof=1) / np.sqrt(12)  # t at 11 degrees of freedom
    text = said(record({name: errors[name] for name in order}))
    assert f"1.7 points below the 21.7% of b (95% interval of the lead: {leads.mean() - reach:.1f} to " in text
    assert f" to {leads.mean() + reach:.1f};" in text


def test_the_correction_decides(record):
    two, three = ({"none": [5] * 6, "a": [2] * 6} | more for more in ({}, {"b": [4] * 6}))
    assert "a is best" in said(record(two))  # p = 1/32
    assert "cannot tell a from b or “none”" in said(record(three))  # 3/32
    assert "no difference of any size" not in advised(record(two))
    assert "with 6, no difference of any size" in advised(record(three))


def test_who_saw_the_answers_or_only_some_speakers_is_not_ranked(searched):
    text = said(searched())
    assert "simplex has the lowest WER, 30.0%" in text
    assert "for using the test transcripts: oracle†‡." in text and "chosen speakers only: grid‡." in text


def test_rows_that_cannot_be_ranked(record):
    errors = {"none": [5] * 12, "a": [1] * 12}
    assert "“none” has a WER of 50.0%, and there is no other" in said(record(errors, supervised=[False, True]))
    assert "without a rate: a." in said(record(errors, wer=[50, np.nan]))
    assert "No method can be ranked." in said(record({"a": [1, 1]}, supervised=True))


def test_ties_and_a_winning_baseline(record):
    tied = said(record({"none": [5] * 12, "a": [1, 3] * 6, "b": [3, 1] * 6}))
    assert "a and b share the lowest WER, 20.0%. a is 30.0 points below" in tied and "is best" not in tied
    assert "“none” is best" in said(record({"none": [1] * 12, "a": [2] * 12}))


def test_one_utterance_has_no_interval(record):
    text = said(record({"none": [5], "a": [2]}))
    assert "(corrected p = 1.000)" in text and "that speaker alone" in text and "nan" not in text


def test_conditions_are_ranked_apart_each_against_its_own_baseline(record):
    errors = {("none", "all", "1"): 5, ("none", "all", "0.5"): 9, ("a", "1", "1"): 4, ("b", "1", "1"): 3}
    errors |= {("a", "4", "1"): 1, ("b", "4", "1"): 2, ("a", "4", "0.5"): 6, ("b", "4", "0.5"): 6}
    text = said(record({key: [count] * 12 for key, count in errors.items()}))
    assert "Of 3 conditions, the lowest WER is reached by b in 1, a in 1 and several methods alike in 1." in text
    assert "20.0 to 40.0 points below that of “none”, significantly in 3 of them." in text
    assert "1 word, 100% data: b is best" in text
    assert "4 words, 50% data: a and b share the lowest WER, 60.0%. a is 30.0 points below the 90.0%" in text


def test_advice_follows_what_the_run_lacks(record):
    errors = {"none": [5] * 12, "a": [2] * 12}
    assert advised(record(errors, repeats=5, estimates=[0, 60], on_edge=[0, 1])) == ""
    cramped = advised(record(errors, estimates=[0, 12], on_edge=[0, 3]))
    assert "edge for a (25%)" in cramped and "methods.a.grid" in cramped
    assert "repeats=5" in advised(record(errors))
    assert "Add none" in advised(record({"a": [2] * 12}))
    assert "Add a method" in advised(record({"none": [2] * 12}))
    undecided = record(errors | {"b": MIXED})
    assert "12 leave it open" in advised(undecided) and "cross_validate" in advised(undecided)
    assert "cross_validate" not in advised(replace(undecided, hypotheses=undecided.hypotheses.assign(fold=1)))


def test_a_measurement_on_the_edge_is_no_fault_of_a_grid(make_record):
    record = make_record()
    text = advised(replace(record, warps=record.warps.assign(evaluations=0)))
    assert "beyond its family's range for ls-ml (50%)" in text and "Widen" not in text

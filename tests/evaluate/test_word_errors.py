from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from asrnorm.evaluate.word_errors import ErrorCounts, count_errors

sentences = st.lists(st.sampled_from(["a", "b", "NA", "é"]), max_size=7).map(tuple)


@cache
def edit_distance(a, b):
    if not a or not b:
        return len(a) + len(b)
    swap = edit_distance(a[1:], b[1:]) + (a[0] != b[0])
    return min(swap, edit_distance(a[1:], b) + 1, edit_distance(a, b[1:]) + 1)


@given(sentences, sentences)
def test_errors_are_the_edit_distance(reference, hypothesis):
    counts = count_errors(reference, hypothesis)
    assert counts.errors == edit_distance(reference, hypothesis)
    assert counts.words - counts.deletions + counts.insertions == len(hypothesis)


@pytest.mark.parametrize(
    ("reference", "hypothesis", "expected"),
    [("a b c d e f g", "x b c e f g h i", (1, 1, 2, 7)), ("a b", "", (0, 2, 0, 2)), ("", "a", (0, 0, 1, 0))],
)
def test_each_kind_of_error_is_counted(reference, hypothesis, expected):
    assert count_errors(tuple(reference.split()), tuple(hypothesis.split())) == ErrorCounts(*expected)

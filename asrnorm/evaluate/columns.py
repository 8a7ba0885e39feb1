"""The columns that say which run of which method a row belongs to. All hold text."""

import math

CONDITION_COLUMNS = ("features", "enroll_words", "train_fraction", "training")
KEY_COLUMNS = ("method", *CONDITION_COLUMNS)

BASELINE = "none"
# The baseline estimates nothing, so one run of it serves every amount of enrolment and kind of training.
BASELINE_COLUMNS = ("features", "train_fraction")


def word_count(enroll_words: str) -> float:
    """What orders the amounts of enrolment."""
    return math.inf if enroll_words == "all" else int(enroll_words)

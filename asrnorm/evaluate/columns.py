"""The columns that say which run of which method a row belongs to. All hold text."""

CONDITION_COLUMNS = ("features", "enroll_words")
KEY_COLUMNS = ("method", *CONDITION_COLUMNS)

BASELINE = "none"
# The baseline estimates nothing, so one run of it serves every amount of enrolment.
BASELINE_COLUMNS = tuple(column for column in CONDITION_COLUMNS if column != "enroll_words")

import re

from hypothesis import given
from hypothesis import strategies as st

from asrnorm.export.names import safe_keys

AWKWARD = ["<script>", "=1+1", "a_b%|c", "../x", "..", "", "a b", "a%20b", "José", "JOSÉ", "Ann", "ann", "%41nn", "-o"]


@given(st.lists(st.text() | st.text("aA%41.", max_size=4) | st.sampled_from([*AWKWARD, "x" * 300, "x" * 301])))
def test_keys_are_safe_and_distinct_whatever_the_case(names):
    keys = safe_keys(names)
    assert len({key.lower() for key in keys.values()}) == len(set(names))
    for key in keys.values():
        assert re.fullmatch(r"[\w%+][\w%+.-]{0,119}", key, re.ASCII)
        assert not key.endswith(".")


def test_a_plain_name_is_its_own_key():
    names = ["007", "en_4156-A-035764-035964", "Ann.2", "console"]
    assert safe_keys(names) == dict(zip(names, names, strict=True))


def test_a_name_of_a_device_is_no_key():
    assert list(safe_keys(["con", "NUL.x", "com1"]).values()) == ["%63on", "%4EUL.x", "%63om1"]

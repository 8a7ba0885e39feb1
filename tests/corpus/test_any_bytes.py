"""Whatever a file holds, a reader gives a result or an error of our own."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asrnorm.corpus.lexicon import read_lexicon
from asrnorm.corpus.manifest import read_manifest
from asrnorm.corpus.table import read_table
from asrnorm.errors import InputError

HEADER = "audio,text,split,age,start,end,channel\n"
PIECES = st.sampled_from([*',,,\t\n"#/ .', "a.wav", "train", "1", "1e9", "AH1", "(2)", "é", "x" * 300])
TEXT = st.lists(PIECES, max_size=25).map("".join)


@pytest.mark.parametrize("read", [read_lexicon, read_manifest, read_table])
def test_any_bytes(read, write):
    @settings(max_examples=150)
    @given(st.binary() | TEXT.map(str.encode) | TEXT.map(lambda text: (HEADER + text).encode()))
    def check(content):
        path = write("input", content)
        try:
            read(path)
        except InputError as error:
            assert str(path) in str(error)

    check()

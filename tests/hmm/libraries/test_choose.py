import subprocess
import sys

import numpy as np
import pytest

from asrnorm.errors import InputError
from asrnorm.hmm import to_pomegranate
from asrnorm.hmm.libraries.choose import make_engine
from tests.toys import LEXICON, random_model


def test_a_missing_extra_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pomegranate", None)
    advice = r'pip install "\.\[pomegranate\]"'
    with pytest.raises(InputError, match=advice):
        make_engine("pomegranate")
    with pytest.raises(InputError, match=advice):
        to_pomegranate(random_model(np.random.default_rng(0)), LEXICON, ["a"])


def test_an_unknown_engine_is_named():
    with pytest.raises(InputError, match="kaldi"):
        make_engine("kaldi")


def test_no_library_is_imported_before_it_is_used():
    program = """
import sys, asrnorm.hmm
assert "numba" not in sys.modules
from asrnorm.hmm import flat, load_model, to_hmmlearn, to_pomegranate
from asrnorm.hmm.libraries.choose import make_engine
make_engine("native")
assert not {"hmmlearn", "pomegranate", "torch"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], check=True)

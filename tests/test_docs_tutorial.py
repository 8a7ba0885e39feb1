"""docs/tutorial.md against what experiments/tutorial.py kept of it, and its estimator on known warps."""

import re
import sys

import pytest

from experiments.tutorial import FENCE, KEPT, PAGE, quoting, save
from tests.runs import TRUE_WARPS

TEXT = PAGE.read_text(encoding="utf-8")


def test_the_quoted_output_is_the_kept_output():
    assert quoting(TEXT, KEPT) == TEXT
    assert all(each["body"].strip() for each in FENCE.finditer(TEXT))
    assert quoting(TEXT.replace("No errors.", "None."), KEPT) == TEXT != TEXT.replace("No errors.", "None.")


def test_the_page_shows_all_that_is_kept_and_that_is_small_and_has_no_full_path():
    quoted = {each["name"] for each in FENCE.finditer(TEXT) if each["language"] == "text"}
    pictures = set(re.findall(r"!\[.*?\]\(\.\./results/tutorial/(.*?)\)", TEXT))
    assert quoted | pictures == {path.name for path in KEPT.iterdir()}
    assert sum(path.stat().st_size for path in KEPT.iterdir()) < 300_000
    assert not [name for name in quoted if re.search(r"(^|\s)/\w+/", (KEPT / name).read_text(encoding="utf-8"))]


def test_the_estimator_finds_known_warps(run, digits, tmp_path, monkeypatch):
    for fence in FENCE.finditer(TEXT):
        if "parabola" in fence["name"] and fence["language"] != "text":
            save(fence, tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    try:
        found = run(*digits.task(), "methods=parabola", "methods.parabola.points=9", "--config-dir", str(tmp_path))
    finally:
        sys.modules.pop("parabola", None)
    assert found.alphas("parabola") == pytest.approx(TRUE_WARPS, abs=0.05)

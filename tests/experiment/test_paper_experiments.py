"""Dognin's and Pitz's experiments, and the manual's family, from the command line to the report."""

import re
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile

from asrnorm.report.files import write_report
from asrnorm.report.record import read_run
from tests.runs import TRUE_WARPS


@pytest.fixture(scope="module")
def task(digits):
    rows = digits.rows.query("split == 'train' or id.str.contains('(?:girl|boy|007)-[01]')")
    return [*digits.task(rows), "model.iterations=4"]


def test_dognin2003(run, task):
    small = [f"methods.{name}.grid={{alpha:[0,0.4,0.2],k:[1,1.4,0.2]}}" for name in ("bpt-ml", "bpt-oracle")]
    small += [f"methods.bpt-nm-{name}.evaluations=7" for name in ("nbest", "1best")]
    found = run(*task, "experiment=dognin2003", "experiment.speakers=[girl]", "methods.bpt-nm-nbest.nbest=3", *small)
    assert found.table("speakers").groupby("method")["speaker"].apply(set).to_dict() == {
        **dict.fromkeys(["none", "bpt-nm-nbest", "bpt-nm-1best"], frozenset({"girl", "boy", "007"})),
        **dict.fromkeys(["ls-oracle", "eide-oracle", "blt-oracle", "bpt-oracle", "bpt-ml"], frozenset({"girl"})),
    }
    tables, page = found.text("tables.md"), found.text("report.html")
    assert re.findall(r"## Dognin 2003, Table (\d).*As published", tables) == list("1234")
    for method, evaluations in [("ls-oracle†", 41), ("blt-oracle†", 41), ("bpt-oracle†", 9), ("bpt-nm-1best", 7)]:
        errors = found.table("speakers", method.rstrip("†")).set_index("speaker")["errors"]["girl"]
        assert re.search(rf"\| {method} +\| +{errors} \| +[\d.]+ \| +{evaluations} \|", tables)
    assert not re.search(r"-oracle(?!†)", tables + "".join(re.findall(r"<svg.*?</svg>", page, re.DOTALL)))
    assert all(title in page for title in ("bpt-oracle†, speaker girl", "bpt-ml, speaker girl", "Band-pass, k = 3"))


def test_pitz2001(run, task, digits, tmp_path):
    found = run(*task, "experiment=pitz2001")
    assert list(found.results.index) == ["none", "ls-ml", "ls-matrix", "ls-jacobian"]
    assert re.search(rf"\| ls-matrix .* {found.results['seconds']['ls-matrix']:.2f} \|", found.text("tables.md"))
    assert re.findall(r'aria-label="Figure (\d)', found.text("report.html")) == list("34567")
    write_report(read_run(found.path), tmp_path)
    assert (tmp_path / "report.html").read_text(encoding="utf-8") == found.text("report.html")

    spectrum = found.table("spectrum")
    start = round(spectrum["time_s"][0] * 16000) - 200
    frame, _ = soundfile.read(digits.folder / f"{spectrum['utterance'][0]}.wav", start=start, frames=400)
    lines = np.fft.rfft((frame - frame.mean()) * np.hamming(400), 2048)[1::2]
    np.testing.assert_allclose(spectrum["power_db"], 20 * np.log10(np.abs(lines)), atol=0.05)


@pytest.mark.parametrize("setting", ["search=grid", "search=nelder-mead", "apply=matrix"])
@pytest.mark.report("tables")
def test_the_manuals_family_works_from_outside_the_package(run, task, tmp_path, monkeypatch, setting):
    manual = (Path(__file__).parents[2] / "docs" / "families.md").read_text(encoding="utf-8")
    (tmp_path / "methods").mkdir()
    for language, name in [("python", "power.py"), ("yaml", "methods/power.yaml")]:
        (tmp_path / name).write_text(re.search(f"```{language}\n(.*?)```", manual, re.DOTALL)[1])
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "power", raising=False)
    found = run(*task, "methods=[none,power]", f"methods.power.{setting}", "--config-dir", str(tmp_path))
    exponents = found.table("warps", "power").set_index("speaker")["exponent"]
    assert exponents["007"] < 1 < min(exponents["girl"], exponents["boy"])
    factors = found.alphas("power")
    assert factors == pytest.approx({name: TRUE_WARPS[name] for name in factors}, abs=0.08)
    assert found.results["errors"]["power"] < found.results["errors"]["none"]

"""results/ against the scripts that build it."""

import importlib
import sys
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parents[1]
RESULTS = ROOT / "results"


@pytest.fixture
def script(monkeypatch):
    """Imports a script of experiments/, whose modules import each other by their bare names."""
    monkeypatch.syspath_prepend(ROOT / "experiments")
    yield importlib.import_module
    for name, module in list(sys.modules.items()):
        if "." not in name and Path(getattr(module, "__file__", None) or "").parent == ROOT / "experiments":
            del sys.modules[name]


def test_a_job_is_run_again_only_if_it_failed_or_something_changed(script, monkeypatch, tmp_path):
    build = script("build")
    for name, path in {"ROOT": tmp_path, "WORK": tmp_path / "work", "RESULTS": tmp_path}.items():
        monkeypatch.setattr(build, name, path)
    (tmp_path / "experiments").mkdir()
    (tmp_path / "table").mkdir()
    (tmp_path / "experiments/count.py").write_text(
        "import os, sys\nopen(sys.argv[1], 'a').write('x')\nsys.exit(os.path.exists(sys.argv[2]))"
    )
    calls, fault = tmp_path / "calls", tmp_path / "fault"

    def built(commit, recipe):
        monkeypatch.setattr(build, "package_commit", lambda: commit)
        return build.Job("table", "count", [str(calls), str(fault)], recipe).build(commit), len(calls.read_text())

    fault.touch()
    assert built("a", "first") == (False, 1)
    fault.unlink()
    assert [built("a", "first"), built("a", "first")] == [(True, 2), (True, 2)]
    assert [built("b", "first"), built("b", "second")] == [(True, 3), (True, 4)]
    (tmp_path / "table/tables.md").write_text("from elsewhere")
    assert built("b", "second") == (True, 5)
    with pytest.raises(SystemExit, match="The package changed"):
        build.Job("table", "count", [str(calls), str(fault)], "second").build("c")
    assert built("c", "second") == (True, 7)


def test_results_holds_what_make_results_builds_and_nothing_older(script):
    build = script("build")
    built = {*build.RUNS, *build.STUDIES, *build.SUMMARIES, "benchmarks", "calibration"}
    files = [path.relative_to(RESULTS).as_posix() for path in RESULTS.glob("*/**/*") if path.is_file()]
    assert [name for name in files if not name.startswith(tuple(f"{each}/" for each in built))] == []
    for name, command in build.RUNS.items():
        first_line = (RESULTS / name / "tables.md").read_text(encoding="utf-8").splitlines()[0]
        assert first_line.replace("'", "").split() == ["asrnorm", *command.split()]


def test_each_speakers_errors_add_up_to_the_runs_rates(script):
    kept, paths = script("kept"), sorted(RESULTS.glob("tasks/*/errors.csv"))
    assert paths
    for path in paths:
        for row in pd.read_csv(path.with_name("results.csv")).itertuples():
            assert kept.Row.read(path.parent, row.method).wer == pytest.approx(row.wer, abs=0.005)


def test_the_verdicts_follow_from_the_kept_errors(script, monkeypatch):
    claims, written = script("claims"), []
    monkeypatch.setattr(claims, "write", lambda _, *parts: written.append("\n".join(parts)))
    claims.main()
    assert written == [(RESULTS / "claims/tables.md").read_text(encoding="utf-8")]

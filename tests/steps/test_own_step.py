"""The manual's steps, from outside the package."""

import json
import os
import sys

import numpy as np
import pandas as pd
import pytest

from asrnorm.cli import main
from tests.runs import TRUE_WARPS
from tests.test_docs_commands import example

pytestmark = pytest.mark.report("none")

ZOOM = example("python", "[^`]*class Zoom")
SPY = """
from dataclasses import dataclass
from pathlib import Path
import numpy as np
from asrnorm.steps import Step

@dataclass(frozen=True)
class Spy(Step):
    alpha: Path

    def __call__(self, speech, start):
        frames, samples = (sum(map(len, each)) for each in (speech.features(start.warp), speech.samples()))
        assert samples == 160 * frames + 240 * len(speech.samples())
        answer = self.alpha.read_text()
        if answer == "bare":
            return start.warp
        return start.with_warp(start.warp.with_parameters({"alpha": np.float32(answer)}))
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mine")
    (folder / "methods").mkdir()
    for name, text in {
        "zoom.py": ZOOM,
        "centroid.py": example("python", "[^`]*class Centroid"),
        "spy.py": SPY,
        "methods/zoom.yaml": example("yaml", "zoom:"),
        "methods/coarse-to-fine.yaml": example("yaml", "coarse-to-fine:"),
        "methods/centroid.yaml": "centroid: {steps: [{_target_: centroid.Centroid}]}",
        "methods/spy.yaml": "spy: {steps: [{_target_: spy.Spy}]}",
    }.items():
        (folder / name).write_text(text, encoding="utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        patch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
        yield folder
    for module in ("zoom", "centroid", "spy"):
        sys.modules.pop(module, None)


@pytest.fixture(scope="module")
def mine(run, task, folder):
    return lambda *settings: run(*task, *settings, "--config-dir", str(folder))


@pytest.mark.report("all")
def test_it_finds_what_a_fine_grid_finds_and_so_do_two_searches_in_a_row(mine):
    found = mine("methods=[none,ls-ml,zoom,coarse-to-fine]", "grids.linear=[0.7,1.3,0.01]")
    for method in ("zoom", "coarse-to-fine"):
        assert found.alphas(method) == pytest.approx(found.alphas("ls-ml"), abs=0.021)
        assert found.results["errors"][method] < found.results["errors"]["none"]


@pytest.mark.parametrize(
    "settings",
    [
        "methods.zoom.scope=utterance",
        "enroll.words=4 enroll.draws=2",
        "methods.zoom.apply=matrix",
        "methods.zoom.family._target_=asrnorm.warps.Biparametric methods.zoom.rounds=2",
        "train.normalized=true methods.zoom.fmllr=true",
    ],
)
def test_it_takes_any_scope_enrolment_family_and_training(mine, settings):
    alphas = mine("methods=zoom", *settings.split()).table("warps").groupby("speaker")["alpha"].mean()
    assert alphas.to_dict() == pytest.approx({name: TRUE_WARPS[name] for name in alphas.index}, abs=0.1)


def test_with_the_scope_all_it_finds_the_one_factor_of_fixed_on_any_runner(mine, tmp_path):
    pytest.importorskip("distributed", reason="dask is an extra")
    settings = ["methods=[fixed,zoom]", "methods.zoom.scope=all", "grids.linear=[0.7,1.3,0.01]"]
    found = mine(*settings)
    (alpha,) = set(found.alphas("zoom").values())
    assert alpha == pytest.approx(found.alphas("fixed")["boy"], abs=0.021)
    assert mine(*settings, "runner=dask", "jobs=1", f"cache={tmp_path}").text("warps.csv") == found.text("warps.csv")


@pytest.mark.parametrize("method", ["zoom", "centroid"])
def test_its_run_serves_estimate_and_export(mine, command, recordings, method):
    found = mine(f"methods={method}")
    again = command("estimate", found.path, recordings, "--by-folder", "--jobs", 1)
    assert again.alphas(method) == found.alphas(method)
    factors = dict(map(str.split, command("export", again.path).text("kaldi/spk2warp").splitlines()))
    assert {name: float(alpha) for name, alpha in factors.items()} == pytest.approx(found.alphas(method), abs=1e-5)


@pytest.mark.report("all")
def test_a_measure_is_taken_to_the_training_speakers_mean(mine):
    found = mine("methods=centroid")
    (reference,) = json.loads(found.text("systems.json"))["systems"][0]["reference_hz"]
    warps = found.table("warps").set_index("speaker")
    np.testing.assert_allclose(warps["alpha"], np.clip(reference / warps["centroid_hz"], 0.7, 1.44), rtol=1e-3)
    assert warps["alpha"]["boy"] < warps["alpha"]["007"]


@pytest.mark.report("all")
def test_no_speech_gives_no_estimate(run, digits, folder):
    rows = digits.with_audio(np.zeros(300), name="click", split="test").query("split == 'train' or id == 'click'")
    found = run(*digits.task(rows), "methods=[zoom,centroid]", "--config-dir", str(folder))
    assert list(found.results["no_estimate"]) == [1, 1]


def test_the_cache_sees_its_source_and_the_content_of_its_paths(mine, folder, tmp_path, capsys):
    def alphas(text):
        (tmp_path / "alpha").write_text(text)
        capsys.readouterr()
        found = mine("methods=spy", f"methods.spy.alpha={tmp_path / 'alpha'}")
        return set(found.alphas("spy").values()), "spy: Spy" in capsys.readouterr().err

    assert [alphas(text) for text in ("0.75", "0.75", "0.875")] == [({0.75}, True), ({0.75}, False), ({0.875}, True)]
    (folder / "spy.py").write_text(SPY.replace("np.float32(answer)", "1 / np.float32(answer)"))
    del sys.modules["spy"]
    assert alphas("0.8") == ({1.25}, True)
    assert alphas("-1") == ({1}, True)  # a warp that does not increase is none


def test_a_wrong_kind_of_answer_is_explained(task, folder, cache, tmp_path, capsys):
    (tmp_path / "alpha").write_text("bare")
    settings = ["methods=spy", f"methods.spy.alpha={tmp_path / 'alpha'}", f"cache={cache}", f"out={tmp_path / 'out'}"]
    assert main([*task, *settings, "--config-dir", str(folder)]) == 2
    assert "Spy must return start.with_warp" in capsys.readouterr().err


def test_a_sweep_over_its_setting_names_it(task, folder, cache, tmp_path):
    sweep = ["methods=zoom", "methods.zoom.rounds=1,2", f"cache={cache}", f"out={tmp_path}"]
    assert main(["-m", *task, *sweep, "--config-dir", str(folder)]) == 0
    assert list(pd.read_csv(tmp_path / "results.csv")["methods.zoom.steps.0.rounds"]) == [1, 2]

"""The two methods that learn from warped training speech, on voices whose scales are known."""

import json
import shutil

import numpy as np
import pytest

from asrnorm.asr import passes
from asrnorm.asr.vtlp import draw_factors
from tests.runs import TRUE_WARPS

METHODS = "methods=[none,ls-ubm,vtlp,ls-ml,ms-ml]"
VARIANTS = (
    *("methods.ls-ml.vtlp=true", "methods.ls-ml.grid.alpha=[0.7,1.2,0.1]"),
    *("methods.ms-ml.criterion=ubm", "methods.ms-ml.search=nelder-mead", "methods.ms-ml.evaluations=12"),
)


@pytest.fixture(scope="module")
def trained(run, task):
    return run(*task, METHODS, *VARIANTS, "decode.word_penalty=40")


def test_the_ubm_finds_known_scales_with_any_family_and_search(trained):
    alphas, others = trained.alphas("ls-ubm"), trained.alphas("ms-ml")
    assert alphas == pytest.approx({name: TRUE_WARPS[name] for name in alphas}, abs=0.04)
    assert others["boy"] < others["woman"] < 1 < others["007"]


def test_new_recordings_get_the_runs_warps_without_a_first_pass(trained, recordings, command, monkeypatch):
    monkeypatch.delattr(passes, "first_pass")
    first = command("estimate", trained.path, recordings, "--by-folder", "--method", "ls-ubm", "--jobs", 1)
    again = command("estimate", first.path, recordings / "boy", "--by-folder", "--jobs", 1)
    assert first.alphas("ls-ubm") == trained.alphas("ls-ubm")
    assert again.alphas("ls-ubm") == {"boy": trained.alphas("ls-ubm")["boy"]}


def test_a_damaged_ubm_is_named(trained, recordings, refusal, tmp_path):
    folder = shutil.copytree(trained.path, tmp_path / "run")
    content = json.loads(trained.text("ubm.json"))
    (folder / "ubm.json").write_text(json.dumps(content | {"weights": content["weights"][1:]}))
    assert "ubm.json" in refusal("estimate", folder, recordings, "--method", "ls-ubm")


def test_normalized_training_and_a_few_words(run, task):
    found = run(*task, "methods=ls-ubm", "train.normalized=true", "enroll.words=8", "decode.word_penalty=40")
    alphas = found.alphas("ls-ubm")
    assert alphas == pytest.approx({name: TRUE_WARPS[name] for name in alphas}, abs=0.06)
    assert set(found.table("warps")["words_heard"]) == {8}


def test_vtlp_makes_fewer_errors_with_no_warp(trained):
    assert trained.results.loc["vtlp", "errors"] <= trained.results.loc["none", "errors"] / 2
    assert trained.table("warps", "vtlp").empty


def test_a_method_after_vtlp_has_its_model_in_both_passes_and_the_tables_say_so(trained):
    systems = {each["method"]: each for each in json.loads(trained.text("systems.json"))["systems"]}

    def means(method, which):
        with np.load(trained.path / systems[method][which]["models"][""]) as model:
            return model["means"].tolist()

    assert means("ls-ml", "first_pass") == means("ls-ml", "second_pass") == means("vtlp", "second_pass")
    assert means("ls-ubm", "first_pass") == means("none", "first_pass") != means("vtlp", "first_pass")
    assert "(VTLP), the first pass's model too: vtlp, ls-ml." in trained.text("tables.md")


def test_every_voice_gets_a_seeded_factor_in_each_part_of_the_range():
    drawn = draw_factors((0.5, 2), copies=2, speakers=50, seed=0)
    assert 0.5 <= drawn[0].min() < drawn[0].max() < 1 <= drawn[1].min() < drawn[1].max() < 2
    assert (drawn == draw_factors((0.5, 2), copies=2, speakers=50, seed=0)).all()
    assert (drawn != draw_factors((0.5, 2), copies=2, speakers=50, seed=1)).all()


def test_a_runs_ubm_is_a_reference_for_warps_from_audio_alone(trained, recordings, command):
    alone = command("warps", recordings, "--by-folder", "--reference", trained.path, "--jobs", 1)
    assert alone.alphas("ls-ubm") == pytest.approx(trained.alphas("ls-ubm"), abs=0.02)

"""Methods that measure the voice, in whole runs on synthetic speakers."""

import numpy as np
import pandas as pd
import pytest

from asrnorm.warps.scales import hz_to_bark, hz_to_mel
from tests.runs import TRUE_WARPS

MEASURING = ["ls-sg2", "ms-sg2", "bs-sg2", "ls-f3", "ms-f0", "pw1", "pw2"]
NO_VOICE = {
    "silence": np.zeros(16000),
    "noise": np.random.default_rng(0).normal(0, 0.1, 16000),
    "clip": 0.3 * np.sin(2 * np.pi * 200 * np.arange(800) / 16000),
}


@pytest.fixture(scope="module")
def every(run, digits):
    rows = pd.concat(digits.with_audio(samples, name=name, split="test") for name, samples in NO_VOICE.items())
    rows = rows.drop_duplicates().query("split != 'dev'")
    return run(*digits.task(rows), f"methods=[none,ls-ml,{','.join(MEASURING)}]", "jobs=2")


@pytest.mark.parametrize("method", ["ls-sg2", "ls-f3"])
def test_a_ratio_finds_the_known_scale(every, method):
    assert {name: every.alphas(method)[name] for name in TRUE_WARPS} == pytest.approx(TRUE_WARPS, abs=0.08)


@pytest.mark.parametrize(
    ("method", "measure", "equation_15"),
    [
        ("ls-sg2", "detected_sg2_hz", np.divide),
        ("ms-sg2", "detected_sg2_hz", lambda reference, test: hz_to_mel(reference) - hz_to_mel(test)),
        ("bs-sg2", "detected_sg2_hz", lambda reference, test: hz_to_bark(reference) - hz_to_bark(test)),
        ("ms-f0", "f0_hz", lambda reference, test: hz_to_mel(reference) - hz_to_mel(test)),
    ],
)
def test_the_reference_is_the_training_speakers_mean(every, method, measure, equation_15):
    reference = every.table("voices").query("split == 'train'")[measure].mean()
    warps = every.table("warps", method).query("estimated and not on_edge")
    assert len(warps) >= 3
    np.testing.assert_allclose(
        warps["alpha"],
        equation_15(reference, warps[measure].to_numpy()),
        rtol=2e-4,
        atol=0.1 * (method[0] == "m") + 1e-3,
    )


@pytest.mark.parametrize("method", MEASURING)
def test_no_voice_gives_no_estimate_and_the_identity(every, method):
    assert not every.table("warps", method).set_index("speaker")["estimated"][list(NO_VOICE)].any()
    assert every.results["no_estimate"][method] >= len(NO_VOICE)
    curves = every.table("curves", method).query("speaker in @NO_VOICE")
    np.testing.assert_allclose(curves["model_hz"], curves["speaker_hz"])
    assert every.table("warps", method)["alpha"].notna().all()


def test_digital_silence_prefers_no_warp(every):
    assert every.alphas("ls-ml")["silence"] == 1


def test_children_refine_two_knots_further_and_have_no_pw2(every):
    pw1, pw2 = (every.table("warps", method).set_index("speaker") for method in ("pw1", "pw2"))
    assert set(pw1["k3"]["boy"]) == {1}
    assert set(pw1["rule"]["boy"]) <= {"jump", "dip", "formula"}
    assert set(pw1["rule"]["007"]) == {"regression"}
    assert pw1.loc["007", ["k1", "k2", "k3"]].stack().between(0.9, 1.1).all()
    assert not pw2["estimated"]["boy"].any()
    assert pw2["estimated"]["007"].all()
    assert every.results["wer"]["pw1"] < every.results["wer"]["none"]


@pytest.mark.report("tables")
def test_pw2_has_no_figure_for_children(run, digits):
    rows = digits.rows.query("split == 'train' or speaker == 'boy'").assign(
        age=lambda rows: 30 - 22 * (rows["split"] == "test")
    )
    found = run(*digits.task(rows), "methods=[none,pw2]")
    assert found.results["wer"].isna().to_dict() == {"none": False, "pw2": True}
    assert "pw2 has no figure" in found.text("tables.md")
    assert found.table("comparisons").empty
    assert run(*digits.task(rows), "methods=pw2").results["wer"].isna().all()


@pytest.mark.report("none")
def test_pw1_measures_a_speaker_once_unless_it_is_set_to_the_papers_way(run, digits, every):
    assert set(every.table("warps", "pw1").query("estimated").groupby("speaker")["sg2_hz"].nunique()) == {1}
    rows = digits.rows.query("split == 'train' or speaker == '007'")
    paper = run(*digits.task(rows), "methods=pw1", "methods.pw1.per_speaker=false")
    assert paper.table("warps")["sg2_hz"].nunique() > 1


def test_given_resonances_replace_the_detector(run, digits, tmp_path):
    path = tmp_path / "accelerometer.csv"
    path.write_text("speaker,sg2\n007,1400\ngirl,2000\nboy,3400\n")
    found = run(*digits.task(), "methods=ls-sg2", f"resonances={path}", "methods.ls-sg2.reference_hz=[1500]")
    warps = found.table("warps").set_index("speaker")
    assert list(warps["alpha"][["007", "girl"]]) == pytest.approx([1500 / 1400, 0.75])
    assert list(warps["rule"][["007", "girl"]]) == ["given", "given"]
    assert warps["rule"]["woman"] != "given"
    assert "woman" in found.notes
    assert (warps["alpha"]["boy"], warps["on_edge"]["boy"]) == (0.7, True)

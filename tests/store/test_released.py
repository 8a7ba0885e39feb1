"""What users made with a released version: a run's folder, a family and a method's file."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile

from asrnorm import estimate, load_warps
from asrnorm.cli import main
from asrnorm.corpus.synthetic.generate import generate
from asrnorm.hmm import load_model
from tests.runs import TRUE_WARPS, RunFolder

RELEASED = RunFolder(Path(__file__).parent / "released" / "2f12495")
SPEAKER = "synthetic-w10"
FAMILY = """
from dataclasses import dataclass
from asrnorm.warps import Warp, parameter

@dataclass(frozen=True)
class Power(Warp):
    exponent: float = parameter(identity=1.0, grid=(0.8, 1.3, 0.01))

    def __call__(self, speaker_hz):
        return self.band.nyquist_hz * (speaker_hz / self.band.nyquist_hz) ** self.exponent
"""
METHOD = """
power:
  family: {_target_: released_power.Power}
  search: grid
  grid: {exponent: null}
  apply: filters
"""


@pytest.fixture(scope="module")
def audio(cache):
    corpus = generate(cache / "corpora" / "synthetic", seed=0)
    return [each.path for each in corpus.utterances["test"] if each.speaker == SPEAKER]


@pytest.mark.parametrize("method", ["none", "auto", "rvtln"])
def test_its_recognisers_give_its_warps_and_words(command, audio, method):
    found = command("estimate", RELEASED.path, *audio, "--speaker", SPEAKER, "--method", method, "--jobs", 1)
    assert found.table("hypotheses")["hypothesis"].equals(RELEASED.table("hypotheses", method)["hypothesis"])
    assert list(found.table("warps")["alpha"]) == pytest.approx(
        list(RELEASED.table("warps", method)["alpha"]), abs=0.01
    )


def test_its_model_for_short_utterances_keeps_its_band_and_its_cmn_prior(audio):
    (found,) = estimate(RELEASED.path, soundfile.read(audio[0])[0][:12000], sample_rate=16000, method="auto")
    # What that release gave.
    assert (found.words, found.warp.alpha, found.warp.band.high_hz) == (("nine", "seven"), 0.82, 6000)
    np.testing.assert_allclose(found.features[:, :3].mean(axis=0), [-4.284, -7.428, -4.910], atol=0.02)


def test_its_saved_warps_models_and_words_are_read(command, audio):
    assert load_warps(RELEASED.path, method="auto")[SPEAKER].alpha == 0.82
    assert all("AY" in load_model(path).phones for path in RELEASED.path.glob("model*.npz"))
    saved = command("estimate", RELEASED.path, *audio, "--speaker", SPEAKER, "--saved-warps", "--jobs", 1)
    ours, theirs = (json.loads(each.text("warps.json"))["warps"][0]["affine"] for each in (saved, RELEASED))
    assert ours == theirs
    assert command("export", RELEASED.path, "spk2warp", "trn").text("kaldi/spk2warp").split() == [SPEAKER, "0.82"]


def test_it_is_reported_beside_a_new_run_with_no_false_difference(stored, tmp_path):
    assert main(["report", str(RELEASED.path), str(stored.path), "--out", str(tmp_path)]) == 0
    merged = RunFolder(tmp_path).table("results")
    assert list(merged["errors"][:3]) == list(RELEASED.results["errors"])
    differing = [name for name in merged if name.startswith("methods.")]
    assert differing == [
        "methods.auto.grid.alpha",
        "methods.rvtln.grid.alpha",
        "methods.auto.coarse_to_fine",
    ]  # these do


@pytest.mark.report("none")
def test_its_family_and_method_file_work(run, task, tmp_path, monkeypatch):
    (tmp_path / "methods").mkdir()
    (tmp_path / "methods" / "power.yaml").write_text(METHOD)
    (tmp_path / "released_power.py").write_text(FAMILY)
    monkeypatch.syspath_prepend(tmp_path)
    found = run(*task, "methods=power", "methods.power.grid.exponent=[0.8,1.3,0.02]", "--config-dir", str(tmp_path))
    del sys.modules["released_power"]
    assert found.alphas("power") == pytest.approx({name: TRUE_WARPS[name] for name in found.alphas("power")}, abs=0.08)
    assert "no effect" not in found.notes

import logging
import os
import subprocess
import sys
import warnings

import hydra
import numpy as np
import pytest
import soundfile
import yaml
from hydra.core.global_hydra import GlobalHydra
from omegaconf import OmegaConf
from scipy.signal import resample_poly

import asrnorm
from asrnorm import InputError, compute_features, estimate, load_warps, make_warp, run_experiment
from asrnorm.config.compose import composed

NOISE = np.random.default_rng(0).uniform(-0.5, 0.5, 8000)


def test_the_package_imports_numpy_only_on_first_use():
    code = "import asrnorm, sys; assert 'estimate' in dir(asrnorm) and 'numpy' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
    assert all(callable(getattr(asrnorm, name)) for name in asrnorm.__all__)  # no subpackage hides one


def test_a_warp_undoes_a_known_scaling(spoken):
    samples, rate = soundfile.read(spoken["audio"].iloc[0])
    higher = resample_poly(samples, 4, 5)  # 1.25 times as high and as fast

    def spectrum(samples, alpha):
        return compute_features(samples, sample_rate=rate, warp=make_warp(sample_rate=rate, alpha=alpha), cmn="off")

    alphas, plain = np.arange(0.7, 1.01, 0.05), spectrum(samples, 1)[:, 1:13].mean(axis=0)
    distances = [np.linalg.norm(spectrum(higher, alpha)[:, 1:13].mean(axis=0) - plain) for alpha in alphas]
    assert alphas[np.argmin(distances)] == pytest.approx(0.8)


def test_arrays_and_files_get_the_runs_results(stored, spoken, capfd):
    rows = spoken[spoken["speaker"] == "boy"]
    first, *others = rows["audio"]
    found = estimate(stored.path, [first, *(soundfile.read(path)[0] for path in others)], sample_rate=16000)
    assert {each.warp for each in found} == {load_warps(stored.path)["boy"]}
    words = stored.table("hypotheses", "ls-ml").query("speaker == 'boy'")["hypothesis"]
    assert [" ".join(each.words) for each in found] == list(words)
    assert found[0].estimated and found[0].features.shape[1] == 39 and "The method is ls-ml" in found[0].notes[0]
    assert not estimate(stored.path, first, method="none")[0].estimated
    assert capfd.readouterr() == ("", "")


@pytest.mark.report("none")
def test_a_warp_that_was_a_matrix_gives_the_runs_features(run, command, task, spoken):
    found = run(*task, "methods=ls-matrix", "features.cmn=utterance", "grids.linear=[0.7,1,0.1]")
    exported, row = command("export", found.path, "numpy").path / "numpy", spoken.iloc[-1]
    samples, rate = soundfile.read(row["audio"])
    own = list(spoken.loc[spoken["speaker"] == row["speaker"], "audio"])
    for warp in (load_warps(found.path)[row["speaker"]], estimate(found.path, own)[0].warp):
        features = compute_features(samples, sample_rate=rate, warp=warp)
        np.testing.assert_allclose(features, np.load(exported / f"{row['id']}.npy"), atol=1e-3)
        moving_the_filters = make_warp(sample_rate=rate, **warp.parameters)
        assert moving_the_filters == warp
        assert np.abs(features - compute_features(samples, sample_rate=rate, warp=moving_the_filters)).max() > 1


def test_features_need_no_file(monkeypatch):
    monkeypatch.setattr(soundfile, "write", None)
    monkeypatch.setattr("tempfile.mkdtemp", None)
    assert compute_features(NOISE, sample_rate=8000).shape == (98, 39)


def test_warps_of_utterances_and_of_regions(stored, spoken):
    assert list(load_warps(stored.path, method="cvtln")) == list(spoken["id"])
    assert len(estimate(stored.path, spoken["audio"].iloc[0], method="rvtln")[0].warps) == 2
    with pytest.raises(InputError, match="each region"):
        load_warps(stored.path, method="rvtln")


@pytest.mark.parametrize(
    ("samples", "message"),
    [
        ((NOISE * 32768).astype(np.int16), "are int16"),
        (NOISE * 32768, "divide 16-bit values"),
        (NOISE.reshape(-1, 2), r"shape \(4000, 2\)"),
        (NOISE[:0], r"shape \(0,\)"),
        (np.append(NOISE, np.nan), "NaN"),
        (NOISE.astype(complex), "complex"),
        ([0.1, 0.2], "Give a NumPy array"),
        (None, "Give a NumPy array"),
    ],
)
def test_bad_samples_are_refused(stored, samples, message):
    with pytest.raises(InputError, match=message):
        compute_features(samples, sample_rate=16000)
    with pytest.raises(InputError, match=message):
        estimate(stored.path, samples, sample_rate=16000)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda run: make_warp("linear", sample_rate=16000), "Choose from: BandPass"),
        (lambda run: make_warp(int, sample_rate=16000), "There is no family"),
        (lambda run: make_warp("Bilinear", sample_rate=16000, alpha=1), "no argument alpha. Choose from: a"),
        (lambda run: make_warp(sample_rate=16000, alpha=0), "does not increase"),
        (lambda run: make_warp(sample_rate=16000, alpha=float("nan")), "finite"),
        (lambda run: make_warp(sample_rate=16000, alpha="low"), "alpha='low'"),
        (lambda run: make_warp(sample_rate=16), "sample_rate is 16"),
        (lambda run: compute_features(NOISE, sample_rate=8000, warp=make_warp(sample_rate=16000)), "for 16000 Hz"),
        (lambda run: compute_features(NOISE, sample_rate=8000, warp=0.9), "warp is 0.9"),
        (lambda run: compute_features(NOISE, sample_rate=8000, deltas=9), "deltas=9"),
        (lambda run: compute_features(NOISE, sample_rate=8000, lifter=float("inf")), "lifter=inf"),
        (lambda run: estimate(run, NOISE), "sample_rate is None"),
        (lambda run: estimate(run, []), "no recordings"),
        (lambda run: estimate(run, "gone.wav"), "cannot be opened"),
        (lambda run: load_warps(None), "Give the path"),
        (lambda run: load_warps(run / "gone"), "not a finished run"),
        (lambda run: run_experiment({"enroll.word": 4}), "Did you mean enroll.words"),
        (lambda run: run_experiment(corpus="timit"), "corpus=timit does not exist"),
        (lambda run: run_experiment(corpus={"name": "an4"}), "corpus"),
        (lambda run: run_experiment(seed=-1), "seed=-1"),
        (lambda run: run_experiment(seed=object()), "seed cannot be"),
        (lambda run: run_experiment("corpus=an4"), "Give a dictionary"),
    ],
)
def test_bad_arguments_are_refused(stored, call, message):
    with pytest.raises(InputError, match=message):
        call(stored.path)


def test_an_experiment_equals_the_commands_and_leaves_no_trace(stored, task, cache, tmp_path, monkeypatch, capfd):
    def state():
        return list(sys.argv), dict(os.environ), list(logging.root.handlers), list(warnings.filters), np.geterr()

    monkeypatch.chdir(tmp_path)
    settings = dict(argument.split("=") for argument in task) | {"grids.linear": (0.7, 1.22, 0.04), "cache": cache}
    before = state()
    results = run_experiment(settings, methods=["none", "ls-ml"], jobs=np.int64(1))
    assert (state(), list(tmp_path.iterdir()), capfd.readouterr()) == (before, [], ("", ""))
    assert list(results.columns) == list(stored.table("results").columns)
    assert list(results["errors"]) == list(stored.results["errors"][["none", "ls-ml"]])

    run_experiment(settings, methods="ls-ml", out="l'été [1]", progress=True)
    assert load_warps("l'été [1]") == load_warps(stored.path)
    assert yaml.safe_load((tmp_path / "l'été [1]" / "config.yaml").read_text())["corpus"]["grammar"] == "loop"
    assert "Language" in capfd.readouterr().err


def test_a_callers_own_hydra_is_left_alone():
    with hydra.initialize(version_base="1.3"):
        OmegaConf.register_new_resolver("now", lambda: "mine", replace=True)
        theirs = GlobalHydra.instance().hydra
        assert composed({"features": "plp", "experiment": None})["features"]["kind"] == "plp"
        assert GlobalHydra.instance().hydra is theirs
        assert OmegaConf.create({"time": "${now:}"}).time == "mine"
    OmegaConf.clear_resolver("now")


@pytest.mark.parametrize("text", ["007", "null", "a,b", "l'é [1]", "${seed}", "\\${seed}", "a\\", "a\\'b"])
def test_text_stays_text(text):
    assert composed({"corpus.test.speakers": [text]})["corpus"]["test"]["speakers"] == [text]

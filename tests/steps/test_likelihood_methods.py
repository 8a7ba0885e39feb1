"""Whole runs on synthetic speakers of known scale."""

import jiwer
import numpy as np
import pandas as pd
import pytest
import soundfile
import yaml
from scipy.signal import resample_poly

from tests.runs import TRUE_WARPS

pytestmark = pytest.mark.report("none")

WARPING = ["fixed", "ls-ml", "ms-ml", "bs-ml", "bo-ml", "cvtln", "bpar", "rvtln"]


@pytest.fixture(scope="module")
def every(run, digits):
    return run(*digits.task(), f"methods=[none,{','.join(WARPING)}]", "jobs=2")


@pytest.mark.parametrize("features", ["mfcc", "plp"])
def test_a_known_scale_is_recovered(run, digits, features):
    """The training speakers' own recordings, played slower or faster, which scales every frequency exactly."""
    training, percents = digits.rows.query("split == 'train'"), (90, 100, 110, 120, 135)
    samples = np.concatenate([soundfile.read(path)[0] for path in training["audio"][::7]])
    scaled = [digits.with_audio(resample_poly(samples, 100, p), name=f"x{p}", split="test").tail(1) for p in percents]
    task = digits.task(pd.concat([training, *scaled]))
    found = run(*task, f"features={features}", "methods.ls-ml.grid.alpha=[0.66,1.3,0.01]")
    errors = {p: found.alphas("ls-ml")[f"x{p}"] - 100 / p for p in percents}
    assert -0.04 < errors.pop(90) < 0  # raising a voice narrows the filters, and the likelihood stops short
    assert errors == pytest.approx(dict.fromkeys(errors, 0), abs=0.02)


def test_voices_that_differ_in_more_than_scale_are_recovered_roughly(every):
    assert every.alphas("ls-ml") == pytest.approx(TRUE_WARPS, abs=0.08)


@pytest.mark.parametrize("method", WARPING[1:])
def test_each_method_halves_the_errors_and_orders_the_speakers(every, method):
    assert every.results["wer"][method] < every.results["wer"]["none"] / 2
    means = every.table("warps", method).groupby("speaker")["alpha"].mean()
    assert max(means["boy"], means["girl"]) < means["woman"] < means["007"]


def test_the_results_are_those_of_the_hypotheses(every):
    for method, row in every.results.iterrows():
        rows = every.table("hypotheses", method)
        assert set(rows["speaker"]) == set(TRUE_WARPS)
        assert row["wer"] == pytest.approx(100 * jiwer.wer(list(rows["reference"]), list(rows["hypothesis"])))
        assert row["ci_low"] <= row["wer"] <= row["ci_high"]
        assert (row["features"], row["enroll_words"], row["words"]) == ("mfcc", "all", 96)


def test_fixed_is_the_peak_of_all_speakers_together(every):
    assert len(set(every.alphas("fixed").values())) == every.results["estimates"]["fixed"] == 1
    assert TRUE_WARPS["boy"] < every.alphas("fixed")["boy"] < TRUE_WARPS["007"]


def test_a_speakers_warp_is_the_peak_of_the_likelihoods_shown(every):
    table = every.table("likelihoods", "ls-ml")
    peaks = table.loc[table.groupby("speaker")["log_likelihood"].idxmax()].set_index("speaker")["alpha"]
    assert peaks.to_dict() == every.alphas("ls-ml")
    assert set(table["parameter"]) == {"alpha"}


def test_the_scope_utterance_gives_a_warp_for_each_and_regions_two(every, digits):
    warps = every.table("warps", "rvtln")
    assert sorted(warps["utterance"]) == sorted(digits.rows.query("split == 'test'")["id"])
    assert (warps["alpha_1"] != warps["alpha_2"]).any()


def test_a_method_does_not_depend_on_the_others(every, run, digits):
    alone = run(*digits.task(), "methods=bs-ml")
    assert alone.table("hypotheses").equals(every.table("hypotheses", "bs-ml"))


def test_the_config_records_versions_and_the_corpus(every):
    config = yaml.safe_load(every.text("config.yaml"))
    assert config["features"]["sample_rate"] == 16000
    assert config["provenance"]["versions"]["numpy"] == np.__version__
    assert len(config["provenance"]["corpus_fingerprint"]) == 64


@pytest.mark.report("all")
def test_warps_on_the_edge_are_counted_and_shown(run, digits):
    narrow = run(*digits.task(), "grids.linear=[0.84,1.0,0.02]")
    assert narrow.table("warps").set_index("speaker")["on_edge"].to_dict() == {
        name: not 0.84 < alpha < 1 for name, alpha in TRUE_WARPS.items()
    }
    assert narrow.results["on_edge"]["ls-ml"] == 3
    assert "3 of 4 warps on the grid" in narrow.text("report.html")


@pytest.mark.report("all")
def test_enrolment_hears_so_many_words_and_scores_all(run, digits):
    few = run(*digits.task(), "enroll.words=2", "enroll.draws=3")
    warps = few.table("warps")
    assert list(warps["words_heard"]) == [2] * 12
    assert warps.groupby("speaker")["alpha"].nunique().max() > 1
    assert few.results["words"].to_dict() == {"none": 96, "ls-ml": 3 * 96}
    assert set(few.results["enroll_words"]) == {"2"}


@pytest.mark.parametrize(
    "settings",
    [
        "features=plp",
        "features=plp features.bank=mel features.energy=log features.sample_rate=8000 features.cmn=utterance",
        "features.cmn=off model.training=baum-welch",
        "model=triphone",
    ],
)
def test_other_front_ends_and_models(run, digits, settings):
    found = run(*digits.task(), *settings.split())
    assert found.results["wer"]["ls-ml"] < found.results["wer"]["none"]
    assert found.alphas("ls-ml") == pytest.approx(TRUE_WARPS, abs=0.1)


@pytest.mark.report("all")
def test_the_default_corpus_is_hard_enough_and_says_that_it_is_synthetic(run):
    default = run()
    assert 0 < default.results["wer"]["ls-ml"] < default.results["wer"]["none"] / 3
    for path in default.path.iterdir():
        assert path.stem in ("model", "language", "pronunciations") or "synthetic" in default.text(path.name).lower(), (
            path.name
        )

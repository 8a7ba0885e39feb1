"""Repeats, folds and the comparison of every pair, as a user asks for them."""

import json

import numpy as np
import pandas as pd
import pytest

from asrnorm.cli import main
from asrnorm.hmm import recipes

pytestmark = pytest.mark.report("none")

QUICK = ("model.iterations=4", "methods.ls-ml.grid.alpha=[0.7,1.15,0.05]", "methods=[none,fixed,ls-ml]")


@pytest.fixture(scope="module")
def task(digits):
    return (*digits.task(), *QUICK, "seed=3")


@pytest.fixture(scope="module")
def repeated(run, task):
    return run(*task, "repeats=3", "jobs=2")


@pytest.mark.report("tables")
def test_each_repeat_is_the_run_with_its_seed(run, task, repeated):
    alone = [run(*task, f"seed={seed}") for seed in (3, 4, 5)]
    for name in ("hypotheses", "warps"):
        for repeat, single in enumerate(alone, 1):
            own = repeated.table(name).query(f"repeat == {repeat}").reset_index(drop=True)
            pd.testing.assert_frame_equal(own.assign(repeat=1), single.table(name))
    rates = pd.concat([each.results["wer"] for each in alone], axis=1)
    np.testing.assert_allclose(repeated.results["wer"], rates.mean(axis=1))
    np.testing.assert_allclose(repeated.results["wer_sd"], rates.std(axis=1, ddof=1), atol=1e-9)
    assert len({np.load(each.path / "model.npz")["means"].tobytes() for each in alone}) == 3
    assert "One training" in alone[0].text("tables.md")
    assert "One training" not in repeated.text("tables.md")
    assert "3 trainings" in repeated.text("tables.md")


def test_more_repeats_train_only_the_new_ones(run, task, repeated, monkeypatch):
    seeds, train = [], recipes.train
    monkeypatch.setattr(recipes, "train", lambda trainer: seeds.append(trainer.seed) or train(trainer))
    more = run(*task, "repeats=4", "jobs=1")
    assert seeds == [6]
    assert more.table("hypotheses").query("repeat < 4").reset_index(drop=True).equals(repeated.table("hypotheses"))


def test_every_pair_is_compared(repeated):
    pairs, wer = repeated.table("comparisons"), repeated.results["wer"]
    assert pairs[["method", "rival"]].to_numpy().tolist() == [["fixed", "none"], ["ls-ml", "none"], ["ls-ml", "fixed"]]
    np.testing.assert_allclose(pairs["difference"], wer[pairs["method"]].to_numpy() - wer[pairs["rival"]].to_numpy())
    assert (pairs["ci_low"] <= pairs["difference"]).all()
    assert (pairs["difference"] <= pairs["ci_high"]).all()
    assert pairs["p_value"].min() == pytest.approx(min(1, 3 * pairs["p_uncorrected"].min()))
    assert "no difference of any size" in repeated.text("tables.md")  # there are four speakers


@pytest.mark.report("tables")
def test_a_named_baseline_is_everyones_rival(run, task, tmp_path, capsys):
    found = run(*task, "baseline=ls-ml")
    assert found.results["p_value"].isna().to_dict() == {"none": False, "fixed": False, "ls-ml": True}
    assert "ls-ml" not in set(found.table("comparisons")["method"])
    assert "against ls-ml" in found.text("tables.md")
    assert main([*task, "baseline=bs-ml", f"out={tmp_path}"]) == 2
    assert "baseline" in capsys.readouterr().err


@pytest.mark.report("tables")
def test_a_report_compares_runs_on_the_same_utterances_only(run, task, digits, repeated, tmp_path):
    smaller = run(*task, "methods=[none,ls-ml]", "model.gaussians=1")
    fewer = run(*digits.task(digits.rows.query("speaker != 'boy'")), *QUICK, "seed=3")
    assert main(["report", *(str(each.path) for each in (repeated, smaller, fewer)), "--out", str(tmp_path)]) == 0
    across = pd.read_csv(tmp_path / "comparisons.csv").query("run != rival_run")
    assert len(across) == 3 * 2
    (itself,) = across.query("method == 'none' and rival == 'none'")["difference"]
    assert itself == pytest.approx(smaller.results["wer"]["none"] - repeated.results["wer"]["none"])


@pytest.fixture(scope="module")
def folded(run, digits, tmp_path_factory):
    """With a bigram of the training text and tuned weights, and a cache of its own."""

    def cross_validated(rows):
        lexicon, cache = digits.folder / "lexicon.txt", tmp_path_factory.mktemp("cache")
        settings = (f"corpus.lexicon={lexicon}", "corpus.grammar=ngram", "corpus.cross_validate=2", f"cache={cache}")
        return run(*digits.manifest(rows), *settings, *QUICK, "methods=[none,ls-ml]", "corpus.dev_share=0.3")

    rows = digits.rows.groupby("speaker").head(5).query("split != 'dev'")
    return rows, cross_validated, cross_validated(rows)


def test_cross_validation_tests_every_utterance_once(folded):
    rows, _, found = folded
    hypotheses = found.table("hypotheses", "ls-ml")
    assert sorted(hypotheses["utterance"]) == sorted(rows["id"])
    assert set(hypotheses.groupby("speaker")["fold"].nunique()) == {1}
    assert list(found.results["words"]) == [4 * len(rows)] * 2
    assert "2 folds" in found.text("tables.md")


def test_no_speakers_text_reaches_their_own_fold(folded):
    rows, cross_validated, true = folded
    own = set(true.table("hypotheses").query("fold == 1")["speaker"])
    false = cross_validated(rows.assign(text=rows["text"].mask(rows["speaker"].isin(own), "nine unheard nine")))

    def learnt(found, fold):
        systems = [each for each in json.loads(found.text("systems.json"))["systems"] if each["fold"] == fold]
        prefix = f"fold{fold}-" if fold > 1 else ""
        files = (np.load(found.path / f"{prefix}{name}.npz") for name in ("model", "language"))
        hypotheses, warps = (found.table(name).query(f"fold == {fold}") for name in ("hypotheses", "warps"))
        arrays = [{name: file[name].tobytes() for name in file} for file in files]
        return (systems, *arrays, list(hypotheses["hypothesis"]), list(warps["alpha"]))

    assert learnt(true, 1) == learnt(false, 1)
    assert all(a != b for a, b in zip(learnt(true, 2)[1:4], learnt(false, 2)[1:4], strict=True))  # where it may reach


def test_a_cross_validation_exports_every_speaker(folded, tmp_path):
    rows, _, found = folded
    assert main(["export", str(found.path), "kaldi", "--method", "ls-ml", "--out", str(tmp_path)]) == 0
    assert len((tmp_path / "kaldi" / "feats.scp").read_text().splitlines()) == len(rows)

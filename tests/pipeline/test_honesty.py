"""What a run may and may not depend on."""

from dataclasses import replace

import numpy as np
import pytest

from asrnorm.corpus.load import load_corpus
from asrnorm.pipeline import run as run_module

METHODS = "methods=[none,fixed,ls-ml,ls-sg2]"


def retold(rows, chosen):
    return rows.assign(text=rows["text"].where(~chosen, "nine unheard"))


@pytest.mark.parametrize("corpus", ["task", "manifest"])
def test_test_transcripts_change_no_hypothesis_and_no_warp(run, digits, corpus):
    rows = digits.rows
    true, false = (
        run(*getattr(digits, corpus)(each), METHODS) for each in (rows, retold(rows, rows["split"] == "test"))
    )
    assert true.table("hypotheses")["hypothesis"].equals(false.table("hypotheses")["hypothesis"])
    assert true.text("warps.csv") == false.text("warps.csv")
    assert (false.results["wer"] > true.results["wer"]).all()


def test_a_folds_own_transcripts_change_none_of_its_hypotheses(run, digits, monkeypatch):
    folds = (frozenset({"007", "girl"}), frozenset({"woman", "boy"}))
    monkeypatch.setattr(run_module, "load_corpus", lambda *a, **k: replace(load_corpus(*a, **k), dev=(), folds=folds))
    true, false = (
        run(*digits.task(rows)) for rows in (digits.rows, retold(digits.rows, digits.rows["speaker"].isin(folds[0])))
    )
    same = true.table("hypotheses")["hypothesis"] == false.table("hypotheses")["hypothesis"]
    own = true.table("hypotheses")["speaker"].isin(folds[0])
    assert same[own].all()
    assert not same[~own].all()
    assert true.text("warps.csv") == false.text("warps.csv")
    assert "other fold" in true.text("tables.md")


def test_weights_follow_the_dev_split_unless_they_are_set(run, digits):
    short = digits.task(retold(digits.rows, digits.rows["split"] == "dev"))
    usual, misled = (
        float(run(*task, "methods=none").results["word_penalty"]["none"]) for task in (digits.task(), short)
    )
    assert misled > usual
    assert run(*short, "methods=none", "decode.word_penalty=7").results["word_penalty"]["none"] == "7"


def test_a_supervised_method_reads_the_transcripts_and_is_marked(run, digits):
    supervised = "methods.ls-ml.supervised=true"
    true = run(*digits.task(), supervised)
    false = run(*digits.task(retold(digits.rows, digits.rows["split"] == "test")), supervised)
    assert true.alphas("ls-ml") != false.alphas("ls-ml")
    assert true.results["supervised"].to_dict() == {"none": False, "ls-ml": True}
    assert "seen the answers" in true.text("tables.md")


def test_the_same_seed_gives_the_same_files_whatever_the_jobs_and_the_cache(run, digits, tmp_path):
    arguments = [*digits.task(), METHODS, "enroll.words=2", "seed=5"]
    first, second = run(*arguments, "jobs=1"), run(*arguments, "jobs=2", f"cache={tmp_path}")
    for path in first.path.iterdir():
        if path.name not in ("config.yaml", "results.csv"):
            assert path.read_bytes() == (second.path / path.name).read_bytes(), path.name
    assert first.results.drop(columns="seconds").equals(second.results.drop(columns="seconds"))
    assert first.text("warps.csv") != run(*arguments, "seed=6").text("warps.csv")


def test_an_undecodable_utterance_counts_as_errors(run, digits):
    found = run(*digits.task(digits.with_audio(np.zeros(300), name="click", split="test")))
    assert list(found.results["undecoded"]) == [1, 1]
    assert list(found.results["words"]) == [98, 98]
    assert list(found.table("speakers").query("speaker == 'click'")["deletions"]) == [2, 2]
    assert found.results["no_estimate"]["ls-ml"] == 1


def test_an_unalignable_training_utterance_is_reported_even_from_the_cache(run, digits):
    task = digits.task(digits.with_audio(np.zeros(1600), name="brief", split="train", text="seven seven"))
    for _ in range(2):
        assert "1 training utterance of 85 cannot be aligned" in run(*task, "methods=none").notes


def test_unknown_words_are_named_and_count_as_errors(run, digits):
    rows = digits.rows.copy()
    rows.loc[0, "text"] += " umm"
    rows.loc[rows.index[-1], "text"] += " eleven"
    found = run(*digits.task(rows), "methods=none")
    assert "umm" in found.notes
    assert "eleven" in found.notes
    assert found.results["words"]["none"] == 97
    assert not found.table("hypotheses")["hypothesis"].str.contains("umm|eleven").any()

"""What a run may and may not depend on."""

import json
from dataclasses import replace

import numpy as np
import pytest

from asrnorm.asr.speaker_set import SpeakerSet
from asrnorm.corpus.load import load_corpus
from asrnorm.experiment import context as context_module
from asrnorm.experiment import run as run_module
from asrnorm.experiment import weights
from asrnorm.experiment.tuning import WeightTuning
from asrnorm.hmm.decoder import Weights

pytestmark = pytest.mark.report("none")

METHODS = "methods=[none,fixed,ls-ml,ls-sg2]"
FOLDS = (frozenset({"007", "girl"}), frozenset({"woman", "boy"}))


def retold(rows, chosen, text="nine unheard"):
    return rows.assign(text=rows["text"].where(~chosen, text))


@pytest.fixture
def twice(run, digits, tmp_path):
    """Run with the true transcripts and with some false ones. Each has its own cache, and so trains for itself."""

    def both(*settings, false, text="nine unheard", rows=None, corpus=digits.task):
        rows = digits.few(4) if rows is None else rows
        return [
            run(*corpus(each), *settings, f"cache={tmp_path / name}")
            for name, each in (("true", rows), ("false", retold(rows, rows.eval(false), text)))
        ]

    return both


def outcome(found):
    """All that was learnt and recognised: models, decoder weights, exact warps and words."""
    models = {path.name: np.load(path)["means"].tobytes() for path in found.path.glob("model*.npz")}
    systems, warps = (json.loads(found.text(name)) for name in ("systems.json", "warps.json"))
    return models, systems, warps, found.table("hypotheses")["hypothesis"].tolist()


def leak_into(stage, monkeypatch):
    """Let a stage train on the test speakers too, while its key in the cache stays what it was."""
    prepare, train_method = run_module.prepare_training, run_module.train_method

    def leaky(context, training):
        speakers = SpeakerSet.of("train", context.workers, [*training.speakers.utterances, *context.corpus.test])
        leaked = replace(training, speakers=speakers.with_references(context.corpus.transcripts))
        vars(leaked).update(key=training.key, dictionary=training.dictionary)
        return leaked

    if stage == "baseline":
        monkeypatch.setattr(run_module, "prepare_training", lambda run, *rest: leaky(run, prepare(run, *rest)))
    else:
        monkeypatch.setattr(
            run_module,
            "train_method",
            lambda run, split, variant: train_method(run, replace(split, training=leaky(run, split.training)), variant),
        )


@pytest.mark.parametrize("corpus", ["task", "manifest"])
def test_test_transcripts_change_no_model_no_warp_and_no_hypothesis(twice, digits, corpus):
    true, false = twice(METHODS, "model.iterations=5", false="split == 'test'", corpus=getattr(digits, corpus))
    assert outcome(true) == outcome(false)
    assert (false.results["wer"] > true.results["wer"]).all()


def test_that_would_show_a_leak_into_the_baseline(twice, monkeypatch):
    leak_into("baseline", monkeypatch)
    true, false = twice("model.iterations=2", false="split == 'test'")
    assert outcome(true) != outcome(false)


@pytest.mark.parametrize("leak", [False, True])
def test_test_transcripts_change_nothing_of_auto_unless_they_leak(twice, digits, monkeypatch, leak):
    if leak:
        leak_into("method", monkeypatch)
    rows = digits.rows.query("id.str.fullmatch('man[01]-[0-5]|(?:girl|boy)-[0-2]')")
    true, false = twice("methods=auto", "model.iterations=2", false="split == 'test'", rows=rows)
    assert (outcome(true) != outcome(false)) == leak


@pytest.mark.parametrize("leak", [False, True])
@pytest.mark.report("tables")
def test_a_folds_own_transcripts_change_none_of_its_hypotheses_unless_they_leak(twice, monkeypatch, leak):
    monkeypatch.setattr(
        context_module, "load_corpus", lambda *a, **k: replace(load_corpus(*a, **k), dev=(), folds=FOLDS)
    )
    if leak:
        best = WeightTuning.best
        monkeypatch.setattr(WeightTuning, "best", lambda self, decoded, without=(): best(self, decoded))
    # References of one word reward deletions, which on such clear speech only huge penalties bring about.
    monkeypatch.setitem(weights._SEARCHES, "loop", (Weights(1, 0), (1,), tuple(range(0, 2001, 200))))
    true, false = twice("model.iterations=5", false=f"speaker in {sorted(FOLDS[0])}", text="nine")
    same = true.table("hypotheses")["hypothesis"] == false.table("hypotheses")["hypothesis"]
    own = true.table("hypotheses")["speaker"].isin(FOLDS[0])
    assert same[own].all() != leak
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


@pytest.mark.report("tables")
def test_a_supervised_method_reads_the_transcripts_and_is_marked(run, digits):
    supervised = "methods.ls-ml.supervised=true"
    true = run(*digits.task(), supervised)
    false = run(*digits.task(retold(digits.rows, digits.rows["split"] == "test")), supervised)
    assert true.alphas("ls-ml") != false.alphas("ls-ml")
    assert true.results["supervised"].to_dict() == {"none": False, "ls-ml": True}
    assert "seen the answers" in true.text("tables.md")


@pytest.mark.report("all")
def test_the_same_seed_gives_the_same_files_whatever_the_jobs_and_the_cache(run, digits, tmp_path):
    arguments = [*digits.task(digits.few(4)), METHODS, "enroll.words=2", "seed=5"]
    first, second = run(*arguments, "jobs=1"), run(*arguments, "jobs=2", f"cache={tmp_path}")
    for path in first.path.iterdir():
        if path.name not in ("config.yaml", "results.csv"):
            assert path.read_bytes() == (second.path / path.name).read_bytes(), path.name
    assert first.results.drop(columns="seconds").equals(second.results.drop(columns="seconds"))
    assert first.text("warps.csv") != run(*arguments, "seed=6").text("warps.csv")


@pytest.mark.report("all")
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


@pytest.mark.report("all")
def test_unknown_words_are_named_and_count_as_errors(run, digits):
    rows = digits.rows.copy()
    rows.loc[0, "text"] += " umm"
    rows.loc[rows.index[-1], "text"] += " eleven"
    found = run(*digits.task(rows), "methods=none")
    assert "umm" in found.notes
    assert "eleven" in found.notes
    assert found.results["words"]["none"] == 97
    assert not found.table("hypotheses")["hypothesis"].str.contains("umm|eleven").any()

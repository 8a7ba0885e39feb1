"""Language models, normalized and gender-dependent training, engines and the cache, in whole runs."""

from itertools import product

import numpy as np
import pytest

from asrnorm.cli import main
from asrnorm.hmm import recipes

pytestmark = pytest.mark.report("none")

ARPA = "\\data\\\nngram 1=5\n\n\\1-grams:\n-1 </s>\n-99 <s>\n-0.5 one\n-0.5 two\n-1 twelve\n\n\\end\\\n"


@pytest.mark.report("all")
def test_a_bare_manifest_says_what_it_assumed(run, digits):
    found = run(*digits.manifest())
    assert "spelt by their letters" in found.notes
    assert "n-gram of the training text" in found.notes
    assert "perplexity" in found.description["facts"]["Language"]
    assert found.results["wer"]["ls-ml"] < 25


@pytest.mark.report("all")
def test_an_arpa_file_decides_the_words_and_its_unknown_ones_are_counted(run, digits, tmp_path):
    (tmp_path / "lm.arpa").write_text(ARPA)
    found = run(*digits.task(), f"corpus.lm={tmp_path / 'lm.arpa'}", "methods=none")
    assert set(" ".join(found.table("hypotheses")["hypothesis"]).split()) == {"one", "two"}
    assert "lacks 1 of the language model's 3 words, which cannot be recognised: twelve" in found.notes
    unknown = np.mean([word not in ("one", "two") for word in " ".join(found.table("hypotheses")["reference"]).split()])
    assert f"{unknown:.1%} out of vocabulary" in found.description["facts"]["Language"]


@pytest.mark.report("all")
def test_n_best_lists_are_distinct_ranked_and_rescored_under_each_warp(run, digits):
    task = digits.task(digits.rows.query("split == 'train' or id in ['boy-0', 'boy-1']"))
    found = run(*task, "decode.nbest=100", "decode.word_penalty=30")
    plain, warped = (found.table("nbest", method).query("utterance == 'boy-0'") for method in ("none", "ls-ml"))
    assert plain["hypothesis"].nunique() == 100
    assert plain["hypothesis"].iloc[0] == found.table("hypotheses", "none")["hypothesis"][0]
    lengths = plain["hypothesis"].str.split().str.len()
    np.testing.assert_allclose(plain["language"], -np.log(10) * lengths, atol=1e-3)
    assert np.diff(plain["acoustic"] + plain["language"] - 30 * lengths).max() < 0.01
    assert warped[["hypothesis", "language"]].equals(plain[["hypothesis", "language"]])
    assert warped["acoustic"].max() > plain["acoustic"].max() + 100


def test_a_task_too_large_for_a_library_is_refused_before_training(digits, cache, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(recipes, "train", None)
    words = ["".join(letters) for letters in product("efinorstvw", repeat=3)]
    rows = digits.rows.assign(text=[" ".join(words[n :: len(digits.rows)]) for n in range(len(digits.rows))])
    assert main([*digits.manifest(rows), "engine=hmmlearn", f"cache={cache}", f"out={tmp_path}"]) == 2
    assert "engine=native" in capsys.readouterr().err


@pytest.fixture(scope="module")
def mixed(digits):
    """Training speakers of both genders and many scales."""
    rows = digits.rows
    moved = rows["speaker"].isin(["dev1", "girl"])
    return digits.task(rows.assign(split=rows["split"].where(~moved, "train")))


def test_normalized_training_raises_the_likelihood_and_spares_the_baseline(run, mixed):
    methods = "methods=[none,fixed,ls-ml,ls-f3]"
    plain, normalized = run(*mixed, methods), run(*mixed, methods, "train.normalized=true")
    assert plain.table("hypotheses", "none")["hypothesis"].equals(normalized.table("hypotheses", "none")["hypothesis"])
    before, after = (
        each.table("likelihoods", "ls-ml").groupby("speaker")["log_likelihood"].max() for each in (plain, normalized)
    )
    assert after.mean() > before.mean()
    assert set(normalized.results["training"]) == {"normalized"}


@pytest.mark.report("all")
def test_each_speaker_gets_the_gender_that_suits_the_voice(run, mixed):
    found = run(*mixed, "model.gender_dependent=true", "methods=none")
    genders = found.table("hypotheses").groupby("speaker")["model_gender"].first()
    assert genders.to_dict() == {"007": "m", "woman": "f", "boy": "f"}


def test_one_gender_gives_one_model(run, digits):
    assert "one model serves all" in run(*digits.task(), "model.gender_dependent=true", "methods=none").notes


def test_a_fraction_of_the_speakers_trains(run, digits):
    facts = run(*digits.task(), "train.fraction=0.5", "methods=none").description["facts"]
    assert "42 utterances by 3 speakers" in facts["Model"]


def test_weights_from_held_out_speakers_leave_the_final_model_all_speakers(run, digits):
    found = run(*digits.manifest(digits.rows.query("split != 'dev'")), "corpus.dev_share=0.2", "methods=none")
    assert found.description["facts"]["Decoder weights"] == "chosen on held-out training speakers"
    assert "84 utterances" in found.description["facts"]["Model"]


@pytest.mark.parametrize("engine", ["hmmlearn", "pomegranate"])
def test_the_engines_give_the_same_words_and_warps(run, digits, engine):
    pytest.importorskip(engine, reason=f"{engine} is an extra")
    task = digits.task(digits.few(7).query("speaker in ['man0', 'man1'] or id in ['girl-0', 'girl-1']"))
    small = [*task, "model.iterations=3", "model.gaussians=1", "grids.linear=[0.7,1,0.1]"]
    native, other = run(*small), run(*small, f"engine={engine}")
    assert native.text("hypotheses.csv") == other.text("hypotheses.csv")
    assert native.text("warps.csv") == other.text("warps.csv")
    likelihoods = (each.table("likelihoods")["log_likelihood"] for each in (native, other))
    np.testing.assert_allclose(*likelihoods, atol=0.01)

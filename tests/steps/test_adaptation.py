"""fMLLR, spliced frames and `auto`, in whole runs on synthetic speakers."""

import json
from itertools import product

import numpy as np
import pandas as pd
import pytest
import soundfile

from asrnorm.asr.recogniser import words_by_weights
from asrnorm.cli import main
from asrnorm.hmm import load_model
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.statistics import Statistics
from asrnorm.steps import map_adaptation
from asrnorm.steps.map_adaptation import adapted_to_others
from tests.runs import TRUE_WARPS

pytestmark = pytest.mark.report("none")


@pytest.fixture(scope="module")
def rows(digits):
    """Two children, and a third who says a second of speech."""
    kept = digits.rows.query("split == 'train' or id.str.contains('(?:girl|boy)-[0-3]')")
    brief = digits.with_audio(soundfile.read(digits.folder / "girl-5.wav")[0][:16000], name="brief", split="test")
    return brief[brief["id"].isin([*kept["id"], "brief"])]


@pytest.fixture(scope="module")
def every(run, digits, rows):
    return run(*digits.task(rows), "methods=[none,ls-ml,fmllr,auto]", "jobs=2")


def transforms(found, method):
    entries = json.loads(found.text("warps.json"))["warps"]
    return {each["speaker"]: each.get("affine") for each in entries if each["method"] == method}


def test_auto_finds_the_scale_and_at_least_halves_the_errors(every):
    alphas, errors = (
        every.alphas("auto"),
        every.table("speakers").query("speaker != 'brief'").groupby("method")["errors"],
    )
    assert alphas.pop("brief") == pytest.approx(alphas["girl"], abs=0.05)
    assert alphas == pytest.approx({name: TRUE_WARPS[name] for name in ("girl", "boy")}, abs=0.08)
    assert errors.sum()["auto"] <= errors.sum()["none"] / 2
    assert "not the baseline's model: fmllr, auto" in every.text("tables.md")


def test_a_short_utterance_gets_its_own_front_end_and_no_transform(every):
    entries = {
        each["speaker"]: each for each in json.loads(every.text("warps.json"))["warps"] if each["method"] == "auto"
    }
    assert {name: each["warps"][0]["band"]["high_hz"] for name, each in entries.items()} == {
        "girl": 8000,
        "boy": 8000,
        "brief": 6000,
    }
    assert transforms(every, "auto")["brief"] is None
    assert np.shape(transforms(every, "auto")["boy"]) == (39, 40)


def test_fmllr_alone_warps_nothing_and_moves_the_features(every):
    assert set(every.alphas("fmllr").values()) == {1}
    assert every.results["no_estimate"]["fmllr"] == 1  # the speaker who says too little
    assert np.abs(np.array(transforms(every, "fmllr")["boy"]) - np.eye(39, 40)).max() > 0.1
    assert every.results["errors"]["fmllr"] <= every.results["errors"]["none"]


@pytest.mark.parametrize("method", ["fixed", "ls-f3"])
def test_fmllr_follows_any_warp_and_hears_only_the_enrolled_words(run, digits, rows, method):
    task = [*digits.task(rows), f"methods={method}", f"methods.{method}.fmllr=true"]
    one, all_words = run(*task, "enroll.words=1"), run(*task)
    assert all_words.alphas(method)["boy"] < 0.9
    assert transforms(one, method)["boy"] is None
    assert np.count_nonzero(transforms(all_words, method)["boy"]) == 39 * 14  # a block for each order, and offsets


@pytest.mark.report("tables")
def test_a_warp_that_was_not_found_is_counted_although_fmllr_follows(run, digits, rows):
    """No child has an Sg3."""
    found = run(*digits.task(rows), "methods=ls-f3", "methods.ls-f3.measure=[sg3]", "methods.ls-f3.fmllr=true")
    assert transforms(found, "ls-f3")["boy"] is not None
    assert not found.table("warps")["estimated"].any()
    assert found.results["no_estimate"]["ls-f3"] == 3


@pytest.mark.parametrize("samples", [8000, 32000])
@pytest.mark.report("all")
def test_auto_leaves_silence_unwarped(run, digits, samples):
    rows = digits.with_audio(np.zeros(samples), name="hush", split="test").query("split == 'train' or id == 'hush'")
    found = run(*digits.task(rows), "methods=auto")
    assert found.alphas("auto") == {"hush": 1}
    assert found.results["no_estimate"]["auto"] == 1
    assert transforms(found, "auto") == {"hush": None}


def test_silent_training_audio_has_no_projection(digits, cache, tmp_path, capsys):
    rows = digits.with_audio(np.zeros(32000), name="mute", split="train").query("id in ['mute', 'boy-0']")
    assert main([*digits.task(rows), "model.lda_mllt=true", f"cache={cache}", f"out={tmp_path}"]) == 2
    assert "model.lda_mllt: the training audio" in capsys.readouterr().err


@pytest.mark.report("all")
def test_a_model_of_spliced_frames_keeps_its_projection_and_serves_every_kind_of_method(run, digits, rows):
    found = run(
        *digits.task(rows), "model.lda_mllt=true", "methods=[none,ls-ml,ls-matrix,fmllr]", "train.normalized=true"
    )
    assert load_model(found.path / "model.npz").projection.shape == (39, 7, 13)
    for method in ("ls-ml", "ls-matrix"):
        assert found.alphas(method)["boy"] == pytest.approx(TRUE_WARPS["boy"], abs=0.1)
        assert found.results["errors"][method] < found.results["errors"]["none"]


def test_pooling_moves_each_mean_to_the_others_frames_and_ignores_ones_own():
    model = AcousticModel.flat(("sil", "noise"), np.zeros(2), np.ones(2))
    others, own = (
        Statistics(np.full(6, count), np.full((6, 2), count * mean), np.zeros((6, 2)), np.zeros(6))
        for count, mean in ((30.0, 4.0), (500.0, -9.0))
    )
    np.testing.assert_allclose(adapted_to_others(model, others + own, own).mixtures.means, 4 * 30 / (30 + 10))
    np.testing.assert_array_equal(adapted_to_others(model, own, own).mixtures.means, 0)


@pytest.mark.report("tables")
def test_a_word_alone_owes_something_to_other_people_and_nothing_to_its_own_speaker(run, digits, rows):
    words = []
    for person, number in product(("girl", "boy"), range(6)):
        name = f"{person}-word-{number}"
        samples = soundfile.read(digits.folder / f"{person}-{number}.wav")[0][:14000]
        words.append(digits.with_audio(samples, name=name, split="test").query("id == @name").assign(speaker=person))
    every = pd.concat([rows.query("split == 'train'"), *words])

    alone = ["methods=auto", "corpus.utterances_alone=true", "corpus.grammar=one-word"]

    def heard(rows):
        """The means that decoded the boy's first word, and its warp."""
        seen = {}
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(
                map_adaptation,
                "words_by_weights",
                lambda *given: seen.setdefault(len(seen), given) and words_by_weights(*given),
            )
            found = run(*digits.task(rows), *alone, "jobs=1")
        assert "also adapted to other people's test audio" in found.text("tables.md")
        decoder, _, _ = seen[list(found.table("hypotheses")["utterance"]).index("boy-word-0")]
        return decoder.aligner.model.mixtures.means, found.alphas("auto")["boy-word-0"]

    means, alpha = heard(every)
    without_his, same_alpha = heard(every[~every["id"].str.contains("boy-word-[1-5]")])
    hush = digits.with_audio(np.zeros(80000), name="hush", split="test").query("id == 'hush'")
    with_silence, _ = heard(pd.concat([every, hush]))
    without_hers, _ = heard(every[~every["id"].str.contains("girl-word-[1-5]")])
    np.testing.assert_allclose(without_his, means, atol=1e-6)
    np.testing.assert_allclose(with_silence, means, atol=1e-6)
    assert same_alpha == alpha
    assert np.abs(without_hers - means).max() > 0.1

import json
import shutil

import numpy as np
import pandas as pd
import pytest
import soundfile

from asrnorm.cli import main
from asrnorm.store.choice import choose_system
from asrnorm.store.run import StoredRun
from asrnorm.store.systems import StoredSystem
from tests.runs import TRUE_WARPS


def exact_warps(folder, method):
    entries = json.loads(folder.text("warps.json"))["warps"]
    return {entry["utterances"][0]: entry for entry in entries if (entry["method"], entry["draw"]) == (method, 1)}


def words(folder, method):
    table = folder.table("hypotheses", method)
    return table[table["draw"] == 1].set_index("utterance")["hypothesis"].to_dict()


@pytest.mark.parametrize("method", ["none", "ls-ml", "ms-sg2", "rvtln", "fixed", "auto"])
def test_the_runs_own_audio_gets_the_runs_warps_and_words(command, stored, recordings, method):
    found = command("estimate", stored.path, recordings, "--by-folder", "--method", method, "--jobs", 1)
    assert exact_warps(found, method) == exact_warps(stored, method)
    assert found.alphas(method) == stored.alphas(method)
    assert words(found, method) == words(stored, method)


@pytest.mark.report("none")
def test_so_it_does_with_few_words_normalized_training_and_two_genders(command, run, digits, spoken, recordings):
    training = digits.rows[digits.rows["split"] == "train"]
    training = training.assign(gender=np.where(training["speaker"] < "man3", "f", "m"))
    task = [*digits.task(pd.concat([training, spoken])), "model.gender_dependent=true", "jobs=1"]
    enrolment = ["enroll.words=2", "enroll.draws=2", "enroll.phones=[IY]"]
    stored = run(*task, "methods=ls-ml", "grids.linear=[0.7,1.2,0.02]", "train.normalized=true", *enrolment)
    found = command("estimate", stored.path, recordings, "--by-folder", "--jobs", 1)
    assert exact_warps(found, "ls-ml") == exact_warps(stored, "ls-ml")
    assert words(found, "ls-ml") == words(stored, "ls-ml")
    assert set(found.table("warps")["words_heard"]) == {2}
    ours, theirs = (
        set(map(tuple, each.table("hypotheses")[["speaker", "model_gender"]].values)) for each in (found, stored)
    )
    assert ours == theirs


def test_a_new_speakers_known_scale_is_found(command, stored, digits, capsys):
    rows = digits.rows[digits.rows["speaker"] == "girl"]
    found = command("estimate", stored.path, *rows["audio"], "--speaker", "=1+1 [b]é")
    assert found.alphas("ls-ml") == {"'=1+1 [b]é": pytest.approx(TRUE_WARPS["girl"], abs=0.08)}
    printed = capsys.readouterr()
    assert "=1+1 [b]é" in printed.out and "alpha=0." in printed.out
    assert "The method is ls-ml. The run also has none, ls-oracle" in printed.err


def test_a_manifest_needs_only_audio(command, stored, spoken, tmp_path):
    spoken[["speaker", "audio"]].to_csv(tmp_path / "list é.csv", sep=";", index=False)
    assert command("estimate", stored.path, tmp_path / "list é.csv").alphas("ls-ml") == stored.alphas("ls-ml")


def test_saved_warps_serve_other_recordings_of_the_speaker(command, refusal, stored, digits):
    rows = digits.rows[digits.rows["speaker"] == "boy"][3:]
    found = command("estimate", stored.path, *rows["audio"], "--speaker", "boy", "--saved-warps")
    assert found.alphas("ls-ml") == {"boy": stored.alphas("ls-ml")["boy"]}
    assert found.table("warps")[["rule", "evaluations"]].to_numpy().tolist() == [["saved", 0]]
    assert list(words(found, "ls-ml").values()) == list(rows["text"])
    again = command("estimate", found.path, rows["audio"].iloc[0], "--speaker", "boy", "--saved-warps")
    assert again.alphas("ls-ml") == found.alphas("ls-ml")

    stranger = ["estimate", stored.path, *rows["audio"], "--speaker", "Bo", "--saved-warps"]
    assert "no warp for Bo. It has those of 007, " in refusal(*stranger)
    assert "for each utterance" in refusal(*stranger, "--method", "cvtln")
    assert command(*stranger, "--method", "fixed").alphas("fixed") == {"Bo": stored.alphas("fixed")["007"]}


@pytest.mark.report("none")
def test_a_warp_for_all_lends_nobody_anothers_transform(command, run, task, spoken):
    def transforms(folder):
        return {each["speaker"]: each.get("affine") for each in json.loads(folder.text("warps.json"))["warps"]}

    found = run(*task, "methods=fixed", "methods.fixed.fmllr=true", "grids.linear=[0.8,1,0.1]")
    for name, expected in (("boy", transforms(found)["boy"]), ("Bo", None)):
        again = command("estimate", found.path, spoken["audio"].iloc[-1], "--speaker", name, "--saved-warps")
        assert transforms(again) == {name: expected}


def test_doubtful_recordings_are_named_and_still_exported(command, stored, tmp_path, capsys):
    (folder := tmp_path / "odd").mkdir()
    soundfile.write(folder / "blip.wav", np.full(50, 0.1), 16000)
    soundfile.write(folder / "silent.raw", np.zeros((4000, 2)), 8000, format="FLAC")
    (folder / "notes.md").write_text("not audio")
    found = command("estimate", stored.path, folder)
    said = capsys.readouterr().err
    for part in ("1 file (notes.md)", "is sampled at 8,000 Hz", "too short: blip", "unwarped: blip, silent"):
        assert part in said
    assert not found.table("warps")["estimated"].any()
    assert np.load(command("export", found.path).path / "numpy" / "blip.npy").shape == (0, 39)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--method", "ls-oracle"], "is an oracle, which counts errors against the transcripts"),
        (["--method", "pw1"], "has no method pw1. Choose from: none, ls-oracle"),
        (["--condition", "features=plp"], "has no ls-ml with features=plp. Choose from: mfcc"),
        (["--condition", "colour=red"], "There is no condition colour"),
        (["--condition", "plp"], "is not like features=plp"),
        (["--jobs", "0"], "not a whole number above 0"),
        (["--speaker", "a", "--by-folder"], "not allowed with"),
    ],
)
def test_mistaken_options_are_refused(refusal, stored, recordings, options, message):
    assert message in refusal("estimate", stored.path, recordings, *options)


def test_all_unreadable_recordings_are_listed_at_once(refusal, stored, tmp_path):
    (tmp_path / "empty").mkdir()
    assert "holds no audio" in refusal("estimate", stored.path, tmp_path / "empty")
    (tmp_path / "text.wav").write_text("not audio")
    message = refusal("estimate", stored.path, tmp_path, tmp_path / "gone.wav")
    assert "text.wav is not readable audio" in message and "gone.wav cannot be opened" in message


def test_the_run_is_never_overwritten(copied, recordings):
    before = {path: path.read_bytes() for path in copied.path.iterdir()}
    assert main(["estimate", str(copied.path), str(recordings), "--out", str(copied.path)]) == 2
    assert {path: path.read_bytes() for path in copied.path.iterdir()} == before


def test_an_estimate_outlives_its_run_and_follows_its_audio(command, refusal, stored, copied, recordings, tmp_path):
    here = shutil.copytree(recordings, tmp_path / "here")
    (copied.path / "mine.npz").touch()
    found = command("estimate", copied.path, here, "--by-folder")
    assert {path.name for path in found.path.glob("*.npz")} == {"model.npz", "language.npz"}
    shutil.rmtree(copied.path)
    there = here.rename(tmp_path / "là [2]")
    assert "--root" in refusal("export", found.path, "numpy")
    ours, theirs = (command("export", *each, "numpy", "ctm") for each in ([found.path, "--root", there], [stored.path]))
    for name in ("numpy/boy-1.npy", "sclite/hypothesis.ctm"):
        assert (ours.path / name).read_bytes() == (theirs.path / name).read_bytes()
    shutil.copy(there / "boy" / "boy-0.wav", there / "boy" / "boy-1.wav")
    assert "boy-1.wav has changed" in refusal("export", found.path, "numpy", "--root", there)


def test_an_open_condition_is_the_one_with_most_data(stored):
    run, said = StoredRun.open(stored.path), []
    conditions = [("mfcc", "4", "1"), ("mfcc", "10", "1"), ("plp", "10", "1"), ("mfcc", "all", "0.5")]
    systems = tuple(StoredSystem("ls-ml", *each, "plain", None, None, ()) for each in conditions)
    run = StoredRun(**vars(run) | {"systems": systems})
    assert choose_system(run, None, {}, said.append) is systems[1]
    assert "The condition is enroll_words=10. The run also has 4, all." in said
    assert choose_system(run, None, {"train_fraction": "0.50"}, said.append) is systems[3]

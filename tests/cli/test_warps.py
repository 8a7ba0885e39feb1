"""Warps from audio alone, on voices whose scales are known."""

import shutil

import numpy as np
import pytest
import soundfile
from scipy.signal import resample_poly

import asrnorm
from asrnorm.cli import main
from tests.runs import TRUE_WARPS, RunFolder

METHOD = "ls-ubm"


@pytest.fixture(scope="module")
def men(digits, tmp_path_factory):
    """A manifest of the training speakers, with no text."""
    path = tmp_path_factory.mktemp("men") / "men.csv"
    digits.rows.loc[digits.rows["split"] == "train", ["audio", "speaker"]].to_csv(path, index=False)
    return path


@pytest.fixture(scope="module")
def found(recordings, men, tmp_path_factory):
    out = tmp_path_factory.mktemp("warps") / "contre les hommes [1]"
    assert main(["warps", str(recordings), "--by-folder", "--reference", str(men), "--jobs=1", f"--out={out}"]) == 0
    return RunFolder(out)


def test_known_scales_are_found_against_named_recordings(found):
    alphas = found.alphas(METHOD)
    assert alphas == pytest.approx({name: TRUE_WARPS[name] for name in ("007", "boy", "woman")}, abs=0.04)
    assert found.text("spk2warp") == "".join(f"{name} {alphas[name]}\n" for name in sorted(alphas))
    page = found.text("report.html")
    assert "<svg" in page and "6 speakers (man0" in page and f"{alphas['boy']:.3f}" in page and "<script" not in page


def test_a_collection_centres_on_one_and_says_so(recordings, command, capsys):
    alphas = command("warps", recordings, "--by-folder", "--jobs", 1).alphas(METHOD)
    assert alphas["boy"] < alphas["woman"] < alphas["007"]
    assert np.prod(list(alphas.values())) ** (1 / 3) == pytest.approx(1, abs=0.02)
    assert "centre on 1" in capsys.readouterr().err


def test_later_recordings_get_the_same_factor_by_either_command(found, recordings, command):
    later = command("warps", recordings / "boy", "--speaker", "boy", "--reference", found.path, "--jobs", 1)
    estimated = command("estimate", later.path, recordings / "boy", "--by-folder", "--jobs", 1)
    assert later.alphas(METHOD) == estimated.alphas(METHOD) == {"boy": found.alphas(METHOD)["boy"]}
    assert set(estimated.table("warps")["reference_id"]) == set(found.table("warps")["reference_id"])


def test_arrays_get_their_files_factor_and_faster_ones_a_smaller_one(found, recordings):
    said = [soundfile.read(path)[0] for path in sorted((recordings / "woman").iterdir())]
    speakers = {"as is": said, "faster": [resample_poly(each, 25, 28) for each in said], "path": recordings / "woman"}
    rows = asrnorm.find_warps(speakers | {"quiet": np.zeros(8000)}, sample_rate=16000, reference=found.path)
    alphas = rows.set_index("speaker")["alpha"]
    assert alphas["as is"] == alphas["path"] == found.alphas(METHOD)["woman"]
    assert alphas["faster"] == pytest.approx(alphas["as is"] / 1.12, abs=0.02)
    assert (alphas["quiet"], list(rows["estimated"])) == (1, [True, True, True, False])
    assert "a syllable: quiet." in " ".join(rows.attrs["notes"])


def test_a_folder_from_arrays_is_a_reference_but_has_no_audio_to_export(recordings, refusal, tmp_path):
    arrays = [soundfile.read(path)[0] for path in sorted(recordings.glob("*/*-0.wav"))]
    rows = asrnorm.find_warps(arrays, sample_rate=16000, out=tmp_path / "out")
    again = asrnorm.find_warps(arrays[1], sample_rate=16000, reference=tmp_path / "out")
    assert list(rows["speaker"]) == ["0", "1", "2"] and list(again["alpha"]) == [rows["alpha"][1]]
    assert "made from arrays" in refusal("export", tmp_path / "out")


def test_the_export_has_the_features_under_those_factors(found, recordings, command, refusal):
    single = command("warps", recordings / "boy" / "boy-0.wav", "--reference", found.path, "--jobs", 1)
    exported, warp = command("export", single.path), asrnorm.load_warps(single.path)["boy-0"]
    samples, rate = soundfile.read(recordings / "boy" / "boy-0.wav")
    expected = asrnorm.compute_features(samples, sample_rate=rate, warp=warp)
    assert warp.alpha == single.alphas(METHOD)["boy-0"] < 0.85
    assert np.allclose(np.load(exported.path / "numpy" / "boy-0.npy"), expected, atol=1e-4)
    assert exported.text("kaldi/spk2warp") == single.text("spk2warp")
    assert soundfile.info(exported.path / "audio" / "boy-0.wav").frames == len(samples)
    assert "no words were recognised" in refusal("export", single.path, "trn")


@pytest.mark.parametrize("name", ["warps.csv", "spk2warp"])
@pytest.mark.report("none")
def test_given_takes_the_file_and_warns_of_another_reference(name, found, recordings, command, run, task):
    def given(folder):
        return run(*task, "methods=given", f"methods.given.file='{folder.path / name}'", "decode.word_penalty=40")

    suited, other = given(found), given(command("warps", recordings, "--by-folder", "--jobs", 1))
    assert suited.alphas("given") == found.alphas(METHOD)
    assert "whose reference" not in suited.notes
    assert "whose reference is 3 speakers (007, boy, woman), and not the model's" in other.notes


def test_what_can_give_no_factor_is_refused_with_the_reason(found, recordings, refusal, tmp_path):
    soundfile.write(silence := tmp_path / "silence.wav", np.zeros(16000), 16000)
    soundfile.write(hiss := tmp_path / "hiss.wav", np.random.default_rng(0).normal(0, 0.1, 16000), 16000)
    (broken := tmp_path / "broken.wav").write_bytes(b"RIFF")
    assert "silence, steady noise" in refusal("warps", silence, hiss)
    assert "silence, steady noise" in refusal("warps", silence, "--reference", found.path)
    assert "a syllable in hiss.wav" in refusal("warps", recordings, "--reference", hiss)
    assert "only one speaker, boy," in refusal("warps", recordings / "boy", silence, "--by-folder")
    assert "broken.wav is not readable audio" in refusal("warps", recordings, broken)
    assert "Name it alone" in refusal("warps", recordings, "--reference", found.path, hiss)
    damaged = shutil.copytree(found.path, tmp_path / "damaged")
    (damaged / "ubm.json").write_text("{")
    assert "ubm.json" in refusal("warps", recordings, "--reference", damaged)

"""Warps from a file."""

import pytest

from asrnorm.cli import main
from asrnorm.errors import InputError
from asrnorm.normalize.warp_file import read_warp_file
from asrnorm.warps import Band, BandPass, Linear

pytestmark = pytest.mark.report("none")

BAND = Band(20, 8000, 8000)
ALPHAS = {"007": 1.1, "woman": 0.88, "boy": 0.74}


@pytest.fixture
def file(tmp_path):
    def write(text, name="spk2warp"):
        (tmp_path / name).write_bytes(text.encode())
        return tmp_path / name

    return write


@pytest.fixture
def refused(task, cache, tmp_path, capsys):
    def message(*settings):
        assert main([*task, "methods=given", *settings, f"cache={cache}", f"out={tmp_path / 'out'}"]) == 2
        return capsys.readouterr().err

    return message


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        ("ls-ml", ""),
        ("ms-sg2", "methods.given.family._target_=asrnorm.warps.MelShift"),
        ("cvtln", "methods.given.family._target_=asrnorm.warps.Knee methods.given.scope=utterance"),
    ],
)
def test_a_runs_warps_give_its_words(run, task, stored, method, settings):
    choice = [f"methods.given.file={stored.path / 'warps.csv'}", f"methods.given.select.method={method}"]
    found = run(*task, "methods=given", *choice, *settings.split())
    assert found.table("warps")["alpha"].equals(stored.table("warps", method)["alpha"])
    assert found.table("hypotheses")["hypothesis"].equals(stored.table("hypotheses", method)["hypothesis"])
    assert "does not give the features" not in found.notes


@pytest.mark.report("all")
def test_an_exported_spk2warp_comes_back_and_a_changed_file_is_read_again(run, task, stored, command, file):
    path = file(command("export", stored.path, "spk2warp").text("kaldi/spk2warp"), "facteurs é (1)")
    assert run(*task, "methods=given", f"methods.given.file={path}").alphas("given") == stored.alphas("ls-ml")
    path.write_text("".join(f"{name} {alpha}\n" for name, alpha in ALPHAS.items()))
    found = run(*task, "methods=given", f"methods.given.file={path}")
    assert found.alphas("given") == ALPHAS
    path.unlink()
    assert command("export", found.path, "spk2warp").text("kaldi/spk2warp").split()[:2] == ["007", "1.1"]


def test_a_speakers_warp_serves_each_of_their_utterances_alone(run, task, file):
    path = file("".join(f"{name} {alpha}\n" for name, alpha in ALPHAS.items()))
    alphas = run(*task, "methods=given", f"methods.given.file={path}", "corpus.utterances_alone=true").alphas("given")
    assert alphas == {f"{name}-{number}": alpha for name, alpha in ALPHAS.items() for number in range(3)}


@pytest.mark.report("all")
def test_without_the_dev_speakers_the_weights_are_the_first_passes(run, digits, file):
    lines = "007 1.1\nwoman 0.88\nboy 0.74\ngirl 0.8\n"
    task = [*digits.task(), "methods=[none,given]"]
    without = run(*task, f"methods.given.file={file(lines)}")
    assert without.results["word_penalty"]["given"] == without.results["word_penalty"]["none"]
    assert "has no warp for dev1 of dev" in without.notes
    misled = run(*task, f"methods.given.file={file(lines + 'dev1 1.4')}")
    assert misled.results["word_penalty"]["given"] != misled.results["word_penalty"]["none"]


def test_what_a_file_cannot_serve_is_refused_before_training(refused, stored, file):
    several = f"methods.given.file={stored.path / 'warps.csv'}"
    assert "methods.given.file=FILE" in refused()
    assert "methods.given.select.method= one of ls-oracle, ls-ml, ms-sg2" in refused(several)
    assert "Choose from: ls-oracle" in refused(several, "methods.given.select.method=pw1")
    assert "scope=utterance" in refused(several, "methods.given.select.method=cvtln")
    assert "another family" in refused(several, "methods.given.select.method=ms-sg2")
    assert "no warp for woman, boy of the test split" in refused(f"methods.given.file={file('007 1')}")
    complete = file("".join(f"{name} 1\n" for name in ALPHAS))
    assert "needs a warp for man0" in refused(f"methods.given.file={complete}", "train.normalized=true")


def test_a_file_that_holds_less_than_its_run_applied_is_said_to(run, task, stored):
    choice = [f"methods.given.file={stored.path / 'warps.csv'}", "methods.given.select.method=auto"]
    assert "features of auto, which had its own fMLLR transforms" in run(*task, "methods=given", *choice).notes


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("\ufeffJosé\t0.9\r\n\r\n=1 1.1\r\n", "spk2warp"),
        ("Jos%C3%A9 0.9\n%3D1 1.1", "spk2warp"),
        ("Speaker;Alpha\nJose\u0301;0,9\n'=1;1,1\n", "factors.txt"),
        ("My factors\nalpha,speaker,note\n9e-1,José,\n1.1,=1,hm\n", "factors.csv"),
    ],
)
def test_the_forms_that_people_write(file, text, name):
    warps = read_warp_file(file(text, name), Linear(band=BAND), {}).by_speaker
    assert (warps["José"].alpha, warps["=1"].alpha) == (0.9, 1.1)


def test_draws_need_a_choice_and_a_row_may_have_no_estimate(file):
    path = file("speaker,draw,alpha,k,estimated\na,1,0.1,1.2,True\na,2,0,1,False\n", "warps.csv")
    with pytest.raises(InputError, match=r"select\.draw= one of 1, 2"):
        read_warp_file(path, BandPass(band=BAND), {})
    assert read_warp_file(path, BandPass(band=BAND), {"draw": 1}).by_speaker["a"] == BandPass(0.1, 1.2, band=BAND)
    assert read_warp_file(path, BandPass(band=BAND), {"draw": 2}).by_speaker["a"] is None


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("a 0.9\nb high\n", "spk2warp", r"spk2warp:2: alpha is 'high'"),
        ("a 0.9\nb nan\n", "spk2warp", r"spk2warp:2: alpha is 'nan'"),
        ("a 0.9\na 1\n", "spk2warp", "spk2warp:2: a is already on line 1"),
        ("speaker,alpha\na,1\na,0.9\n", "w.csv", "w.csv:3: the speaker a has a warp already"),
        ("speaker,alpha\na,0,9\n", "w.csv", "w.csv:2: .* no more cells"),
        ("speaker,warp\na,1\n", "w.csv", "w.csv:2: alpha is missing"),
        ("speaker,alpha\n", "w.csv", "no warps"),
    ],
)
def test_a_faulty_line_is_named(file, text, name, message):
    with pytest.raises(InputError, match=message):
        read_warp_file(file(text, name), Linear(band=BAND), {})

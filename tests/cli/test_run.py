import csv
import io
import re
import subprocess
import sys

import pytest

from asrnorm.cli import main
from tests.runs import RunFolder


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("enrol.words=3", "Did you mean enroll.words"),
        ("+features.liftr=3", "features.liftr"),
        ("methods=[none,ls-lm]", "ls-lm"),
        ("methods=none,ls-ml", "methods=[none,ls-ml]"),
        ("methods=[]", "methods"),
        ("methods.ms-ml.scope=utterance", "methods.ms-ml.scope"),
        ("methods.ls-ml.scope=word", "methods.ls-ml.scope=word"),
        ("methods.ls-ml.grid.alpha=[1,0.8,0.01]", "methods.ls-ml"),
        ("methods.ls-ml.grid.alpha=[-2,-1,1]", "methods.ls-ml"),
        ("methods.ls-ml.family._target_=my.Warp", "my.Warp"),
        ("methods.ls-ml.family._target_=pathlib.Path", "pathlib.Path"),
        ("+methods.ls-ml.family.nee=3", "nee"),
        ("methods=ls-f3 methods.ls-f3.reference_hz=[1,2]", "methods.ls-f3: reference_hz needs one value"),
        ("methods=rvtln methods.rvtln.scope=speaker", "needs scope=utterance"),
        ("methods.ls-ml.criterion=best", "methods.ls-ml.criterion=best"),
        ("methods.ls-ml.steps.0._target_=pathlib.Path", "not a subclass of asrnorm.steps.Step"),
        ("methods.ls-ml.serch=grid", "methods.ls-ml.serch"),
        ("methods=ls-oracle methods.ls-oracle.search=nelder-mead", "criterion=errors needs search=grid"),
        ("methods=bpt-ml methods.bpt-ml.grid.k=[0.5,2,0.0001]", "the limit is 20,000"),
        ("methods=bpt-nm-nbest engine=hmmlearn", "engine=native"),
        ("cluster.slurm.cores=2", "runner=dask"),
        ("corpus=hilenbrand", "hilenbrand"),
        ("experiment=wang", "wang2009"),
        ("enroll.words=0", "enroll.words=0"),
        ("enroll.words=some", "enroll.words=some"),
        ("decode.beam=nan", "decode.beam"),
        ("seed=${nothing}", "seed"),
        ("features.cepstra=40", "features.cepstra"),
        ("jobs", "jobs"),
        ("decode.nbest=5 engine=hmmlearn", "decode.nbest needs engine=native"),
        ("corpus.root=absent.csv", "absent.csv"),
        ("corpus.lexicon=absent.dict", "absent.dict"),
        ("corpus.lm=absent.arpa", "absent.arpa"),
        ("resonances=absent.csv", "absent.csv"),
    ],
)
def test_a_mistake_is_named_with_status_2(arguments, named, digits, cache, tmp_path, capsys):
    assert main([*digits.task(), f"cache={cache}", f"out={tmp_path / 'out'}", *arguments.split()]) == 2
    assert named in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_failing_run_lists_all_missing_audio_and_spares_an_earlier_run(run, digits, cache, capsys):
    earlier = run(*digits.task(), "methods=none")
    before = {path: path.read_bytes() for path in earlier.path.iterdir()}
    rows = digits.rows.copy()
    rows.loc[[0, 5], "audio"] = ["gone.wav", "lost.wav"]
    capsys.readouterr()
    assert main([*digits.task(rows), f"cache={cache}", f"out={earlier.path}"]) == 2
    message = capsys.readouterr().err
    assert all(part in message for part in (".csv:2", "gone.wav", ".csv:7", "lost.wav"))
    assert before == {path: path.read_bytes() for path in earlier.path.iterdir()}


def test_an_earlier_runs_optional_files_do_not_stay(run, digits, cache):
    task = [*digits.task(), "methods=none"]
    folder = run(*task).path
    for name in (stale := ("voices.csv", "vowels.csv", "sg2_examples.npz", "nbest.csv", "model-plp-1.npz")):
        (folder / name).touch()
    assert main([*task, f"cache={cache}", f"out={folder}"]) == 0
    assert not any((folder / name).exists() for name in stale)


def test_the_terminal_ends_with_the_table_and_any_path_serves(digits, cache, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main([*digits.task(), f"cache={cache}", "out=Zoë's runs (1), [new]"]) == 0
    assert [path.name for path in tmp_path.iterdir()] == ["Zoë's runs (1), [new]"]
    printed = capsys.readouterr().out
    assert f"{RunFolder(next(tmp_path.iterdir())).results['wer']['ls-ml']:.1f}" in printed
    assert printed.rstrip().endswith("report.html")


def test_a_terminal_that_knows_only_ascii_gets_the_table(digits, cache, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "stdout", terminal := io.TextIOWrapper(io.BytesIO(), encoding="ascii"))
    assert main([*digits.task(), "methods=none", f"cache={cache}", f"out={tmp_path / 'Zoë'}"]) == 0
    terminal.seek(0)
    printed = terminal.read()
    assert re.search(r"^\|none .*\d\.\d", printed, re.MULTILINE)
    assert "Zo\\xeb" in printed


def test_a_sweep_gives_each_combination_a_folder(digits, cache, tmp_path):
    assert main(["-m", *digits.task(), f"cache={cache}", f"out={tmp_path}", "methods=ls-ml", "enroll.words=1,4"]) == 0
    assert [RunFolder(tmp_path / job).results["enroll_words"]["ls-ml"] for job in "01"] == ["1", "4"]
    assert RunFolder(tmp_path).table("results")["enroll_words"].tolist() == ["1", "4"]
    assert main(["report", str(tmp_path / "1"), "--out", str(tmp_path / "again")]) == 0
    assert RunFolder(tmp_path / "again").results["wer"].equals(RunFolder(tmp_path / "1").results["wer"])
    assert main(["-m", f"out={tmp_path / '0'}", "seed=0,1"]) == 2


def test_check_describes_the_corpus_and_fails_on_errors(digits, cache, capsys):
    assert main(["check", *digits.task(), f"cache={cache}"]) == 0
    assert "336" in capsys.readouterr().out  # words of train
    assert (
        main(["check", *digits.task(digits.rows.replace(digits.rows["audio"][0], "gone.wav")), f"cache={cache}"]) == 2
    )
    assert "gone.wav" in capsys.readouterr().out


def test_check_reads_the_language_model_and_the_resonances_too(digits, cache, tmp_path, capsys):
    (tmp_path / "junk.arpa").write_text("no n-grams")
    (tmp_path / "sg.csv").write_text("speaker,sg2\nboy,2.1\n")
    files = [f"corpus.lm={tmp_path / 'junk.arpa'}", f"resonances={tmp_path / 'sg.csv'}"]
    assert main(["check", *digits.task(), *files, f"cache={cache}"]) == 2
    errors = [line for line in capsys.readouterr().out.splitlines() if line.startswith("error:")]
    assert "junk.arpa" in errors[0]
    assert "sg2 is '2.1'" in errors[1]


def test_measure_prints_what_it_can_and_names_what_it_cannot_read(digits, capsys):
    silent = digits.with_audio([0.0] * 8000, name="hush", split="test")["audio"].iloc[-1]
    assert main(["measure", "--csv", str(digits.folder / "man0-0.wav"), silent, "absent.wav"]) == 2
    printed = capsys.readouterr()
    man, silence = csv.DictReader(printed.out.splitlines())
    assert float(man["f0_hz"]) == pytest.approx(digits.voices["man0"].f0_hz, rel=0.1)
    assert (man["voice"], silence["sg2_rule"], silence["f0_hz"]) == ("adult", "no estimate", "")
    assert "absent.wav" in printed.err


def test_measure_pools_a_speakers_files(digits, capsys):
    assert main(["measure", "--csv", "--together", *map(str, digits.folder.glob("boy-*.wav"))]) == 0
    (boy,) = csv.DictReader(capsys.readouterr().out.splitlines())
    assert float(boy["f3_hz"]) == pytest.approx(digits.voices["boy"].f3_hz, rel=0.06)
    assert (boy["voice"], boy["sg3_hz"]) == ("child", "")


def test_help_lists_the_choices_without_loading_numpy():
    program = "import sys; from asrnorm.cli import main; main(['--help']); sys.exit('numpy' in sys.modules)"
    printed = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout
    assert all(name in printed for name in ("hillenbrand", "bs-ml", "triphone", "wang2009"))

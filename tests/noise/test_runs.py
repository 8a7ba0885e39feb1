"""Whole runs in noise, which share one cache and one process with the clean ones."""

import pytest

from asrnorm.cli import main
from tests.runs import RunFolder

pytestmark = pytest.mark.report("tables")

FILES = ("hypotheses.csv", "warps.csv", "likelihoods.csv")


@pytest.fixture(scope="module")
def task(digits):
    rows = digits.few(4).query("split == 'train' or id.str.contains('(?:girl|boy|dev1)-0')")
    return [*digits.task(rows), "model.iterations=3", "methods=[none,ls-ml,ls-f3]", "jobs=1"]


def test_a_sweep_trains_once_on_clean_speech_and_leaves_the_clean_condition_as_it_was(run, task, tmp_path, capsys):
    plain = run(*task)
    capsys.readouterr()
    sweep = ["-m", "noise.source=white", "noise.snr_db=5,null", f"cache={tmp_path / 'cache'}", f"out={tmp_path}"]
    assert main([*task, *sweep]) == 0
    printed = capsys.readouterr()
    assert printed.err.count("training monophones") == 1
    assert "How far noise moves the warps" in printed.out
    noisy, clean = RunFolder(tmp_path / "0"), RunFolder(tmp_path / "1")
    assert [clean.text(name) for name in FILES] == [plain.text(name) for name in FILES]
    assert noisy.text("likelihoods.csv") != plain.text("likelihoods.csv")
    assert "white noise at 5 dB SNR" in noisy.text("tables.md")
    before, after = (each.table("voices").set_index(["split", "speaker"])["f3_hz"] for each in (plain, noisy))
    assert before["train"].equals(after["train"])
    assert not before["test"].equals(after["test"])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["noise.snr_db=10"], "needs noise.source"),
        (["noise.source=pink", "noise.snr_db=10"], "Give white, babble or a folder"),
        (["noise.source=white", "noise.snr_db=loud"], "noise.snr_db"),
    ],
)
def test_a_wrong_setting_is_refused(task, tmp_path, capsys, settings, message):
    assert main([*task, *settings, f"cache={tmp_path / 'cache'}", f"out={tmp_path / 'out'}"]) == 2
    assert message in capsys.readouterr().err

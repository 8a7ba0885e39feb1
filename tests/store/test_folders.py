"""Runs that start together, and runs that are stopped while they replace another."""

import os
from itertools import count
from pathlib import Path

import pytest

from asrnorm.cli import main
from asrnorm.store import folders
from asrnorm.store.folders import chosen_folder, replacing_run

OLD = ("run.json", "systems.json", "results.csv", "warps.csv", "nbest.csv")
NEW = ("run.json", "systems.json", "results.csv", "warps.csv")


class KilledError(BaseException):
    pass


def write(folder, names, text):
    with replacing_run(folder, optional=["nbest.csv"]) as aside:
        for name in names:
            (aside / name).write_text(text)


def files(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.is_file()}


def stop_at(number, error, monkeypatch):
    """Instead of the change to a file that has this number."""
    changes = count()

    def stopping(change):
        def call(*arguments, **options):
            if next(changes) == number:
                raise error
            return change(*arguments, **options)

        return call

    for name in ("unlink", "replace"):
        monkeypatch.setattr(Path, name, stopping(getattr(Path, name)))


@pytest.mark.parametrize("number", range(len(OLD) + len(NEW)))
def test_a_kill_at_any_moment_leaves_files_of_one_run_and_the_next_run_clears_up(tmp_path, monkeypatch, number):
    write(tmp_path, OLD, "old")
    (tmp_path / "mine.txt").write_text("mine")
    with monkeypatch.context() as patch, pytest.raises(KilledError):
        stop_at(number, KilledError, patch)
        write(tmp_path, NEW, "new")
    left = files(tmp_path)
    assert left.pop("mine.txt") == "mine"
    assert len(set(left.values())) <= 1
    if {"run.json", "systems.json"} & left.keys():
        assert {"results.csv", "warps.csv"} <= left.keys()
    write(tmp_path, NEW, "third")
    assert files(tmp_path) == dict.fromkeys(NEW, "third") | {"mine.txt": "mine"}
    assert len(os.listdir(tmp_path)) == len(NEW) + 1  # noqa: PTH208


def test_ctrl_c_lets_the_replacement_finish(tmp_path, monkeypatch):
    write(tmp_path, OLD, "old")
    stop_at(3, KeyboardInterrupt, monkeypatch)
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path, NEW, "new")
    assert files(tmp_path) == dict.fromkeys(NEW, "new")


def test_a_folder_that_held_no_run_keeps_its_files(tmp_path):
    (tmp_path / "nbest.csv").write_text("mine")
    write(tmp_path, NEW, "new")
    assert files(tmp_path)["nbest.csv"] == "mine"


def test_runs_of_the_same_second_get_a_folder_each(digits, cache, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(folders, "strftime", lambda form: "now")
    with chosen_folder(None, default_name="manifest") as under_way:
        assert main([*digits.task(), "methods=none", f"cache={cache}"]) == 0
        assert under_way == Path("runs/manifest-now")
    assert [path.name for path in Path("runs").iterdir()] == ["manifest-now-2"]
    assert "out: runs/manifest-now-2" in Path("runs/manifest-now-2/config.yaml").read_text()

"""Fixtures: a run with several kinds of method, and the commands that use it again."""

import shutil
from itertools import count

import pytest

from asrnorm.cli import main
from tests.runs import RunFolder

METHODS = "methods=[none,ls-oracle,ls-ml,ms-sg2,cvtln,rvtln,fixed,auto]"


@pytest.fixture(scope="session")
def spoken(digits):
    """The test rows of the stored run."""
    rows = digits.rows
    return rows[rows["id"].str.fullmatch("(007|woman|boy)-[012]")]


@pytest.fixture(scope="session")
def task(digits, spoken):
    rows = digits.rows
    return [*digits.task(rows[(rows["split"] == "train") | rows["id"].isin(spoken["id"])]), "jobs=1"]


@pytest.fixture(scope="session")
def stored(run, task):
    return run(*task, METHODS, "grids.linear=[0.7,1.22,0.04]")


@pytest.fixture
def copied(stored, tmp_path):
    return RunFolder(shutil.copytree(stored.path, tmp_path / "café run [1]"))


@pytest.fixture(scope="session")
def recordings(spoken, tmp_path_factory):
    """The same audio, in a folder for each speaker."""
    top = tmp_path_factory.mktemp("new") / "enregistré (2) [a]"
    for row in spoken.itertuples():
        (top / row.speaker).mkdir(parents=True, exist_ok=True)
        shutil.copy(row.audio, top / row.speaker)
    return top


@pytest.fixture
def command(tmp_path):
    """Run `estimate` or `export`, which must succeed, and give its folder."""
    numbers = count()

    def succeed(*arguments):
        out = tmp_path / f"résultat [{next(numbers)}]"
        assert main([*map(str, arguments), "--out", str(out)]) == 0
        return RunFolder(out)

    return succeed


@pytest.fixture
def refusal(tmp_path, capsys):
    """The message of a command that must fail and leave nothing."""

    def fail(*arguments):
        capsys.readouterr()
        assert main([*map(str, arguments), "--out", str(tmp_path / "refused")]) == 2
        assert not (tmp_path / "refused").exists()
        return capsys.readouterr().err

    return fail

"""Every example of three pages, in order, in a folder that has the files they name."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from asrnorm.cli import main

DOCS = Path(__file__).parents[1] / "docs"


def examples(page, language):
    blocks = re.findall(r"```(\w*)\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)
    assert {kind for kind, _ in blocks} == {language}
    return [block for _, block in blocks]


@pytest.fixture(autouse=True)
def workplace(task, digits, cache, tmp_path, monkeypatch):
    (folder := tmp_path / "mes données [1]" / "recordings" / "anna").mkdir(parents=True)
    monkeypatch.chdir(folder.parents[1])
    monkeypatch.setattr("platformdirs.user_cache_path", lambda name: cache)
    shutil.copy(task[1].removeprefix("corpus.root="), "my.csv")
    for number, name in enumerate(["later.wav", folder / "1.wav", folder / "2.wav"]):
        shutil.copy(digits.folder / f"girl-{number}.wav", name)


def test_the_python_examples_run(capsys):
    names = {}
    for block in examples("python.md", "python"):
        exec(block, names)
    assert "boy 0.7" in capsys.readouterr().out


@pytest.mark.parametrize("page", ["reuse.md", "warps.md"])
def test_the_commands_run(page, monkeypatch):
    for line in "".join(examples(page, "sh")).splitlines():
        program, *arguments = shlex.split(line)
        if program == "asrnorm":
            assert main(arguments) == 0, line
        elif program == "cd":
            monkeypatch.chdir(*arguments)
        elif shutil.which(program):
            assert "Sum/Avg" in subprocess.check_output([program, *arguments], text=True), line
        else:
            pytest.skip(f"{program} is not installed")

"""Every `asrnorm` command of the manual, up to the point where its work would begin."""

import re
import shlex
import sys

import pytest
from hydra.core.override_parser.overrides_parser import OverridesParser

from asrnorm.cli import main
from tests.test_docs import MANUAL

# What each command that takes files says in a folder that lacks them, once its arguments have passed.
NO_INPUT = {
    "measure": "cannot be opened",
    "report": "is not a folder",
    "warps": "Check the path",
    "estimate": "is not a finished run",
    "export": "is not a finished run",
}


def commands(text):
    """The arguments of those in code blocks, and of those within a sentence that have settings."""
    text = text.replace("\\\n", " ")
    in_blocks = re.findall(r"^(?: {4,})?(?:\w+=\S+ )*asrnorm (.*)", code_blocks(text), re.MULTILINE)
    in_sentences = re.findall(r"`asrnorm ((?:check |-m )?'?[\w.]+=[^`]*)`", text)
    return [tuple(shlex.split(line, comments=True)) for line in in_blocks + in_sentences]


def code_blocks(text):
    return "\n".join(re.findall(r"^```sh\n(?s:.*?)^```|^ {4}.*", text, re.MULTILINE))


def singly(arguments):
    """A sweep as its launcher's keys, which would start jobs, and as runs that have each of its values once."""
    if arguments[0] != "-m":
        return [arguments]
    if arguments[-2] == "--config-dir":
        return [(*run, *arguments[-2:]) for run in singly(arguments[:-2])]
    launcher, axes = [], []
    for each in OverridesParser.create().parse_overrides(list(arguments[1:])):
        if each.is_hydra_override():
            launcher.append(each.input_line)
        elif each.is_sweep_override():
            axes.append([f"{each.get_key_element()}={value}" for value in each.sweep_string_iterator()])
        else:
            axes.append([each.input_line])
    runs = [tuple(axis[index % len(axis)] for axis in axes) for index in range(max(map(len, axes)))]
    return [("--cfg", "hydra", *launcher), *runs] if launcher else runs


CASES = list(dict.fromkeys(case for arguments in commands(MANUAL) for case in singly(arguments)))


def example(language, start):
    return re.search(rf"```{language}(?: \S+)?\n({start}.*?)```", MANUAL, re.DOTALL)[1]


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    """Give a command in a folder that holds only the manual's own example files."""
    for name, content in {
        "power.py": example("python", "[^`]*class Power"),
        "zoom.py": example("python", "[^`]*class Zoom"),
        "parabola.py": example("python", "[^`]*class Parabola"),
        "methods/parabola.yaml": example("yaml", "parabola:"),
        "methods/zoom.yaml": example("yaml", "zoom:"),
        "methods/power.yaml": example("yaml", "power:"),
        "mine/methods/ms-f3.yaml": example("yaml", "ms-f3:"),
    }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    validated = []
    for job in ("run.run_and_report", "check.check"):
        monkeypatch.setattr(f"asrnorm.cli.{job}", lambda settings, _: validated.append(settings))

    def command(arguments):
        if arguments[0] in NO_INPUT:
            assert main(arguments) == 2
            assert NO_INPUT[arguments[0]] in capsys.readouterr().err
        else:
            assert main(arguments) == 0
            assert validated or arguments[0] in ("--cfg", "--help", "--version")

    yield command
    for module in ("power", "zoom", "parabola"):
        sys.modules.pop(module, None)


@pytest.mark.parametrize("arguments", CASES, ids=" ".join)
def test_the_command_parses_and_its_settings_are_valid(arguments, check):
    check(arguments)


@pytest.mark.parametrize(
    "line",
    [
        "-m enroll.words=1,0",
        "-m hydra/launcher=joblib hydra.launcher.partition=cpu seed=0,1",
        "export runs/mine matlab",
        "report runs/mine --into runs/all",
    ],
)
def test_a_wrong_command_would_be_noticed(line, check):
    with pytest.raises(AssertionError):
        for arguments in singly(line.split()):
            check(arguments)


def test_commands_are_found_however_they_are_set():
    page = (
        "asrnorm reads audio. `asrnorm check` looks, and `asrnorm seed=1\njobs=2` runs.\n\n"
        "    PYTHONPATH=. asrnorm 'methods=[a,b]' \\\n        seed=2  # a comment\n\n"
        "```sh\nasrnorm export run\n```\n"
    )
    assert commands(page) == [("methods=[a,b]", "seed=2"), ("export", "run"), ("seed=1", "jobs=2")]

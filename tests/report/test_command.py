"""The command that a run records must compose the run's own settings."""

import html
import json
import re
import shlex
from pathlib import Path

import asrnorm
from asrnorm.cli.report import report
from asrnorm.config.command import with_command
from asrnorm.config.compose import as_arguments, composed
from asrnorm.config.launch import launch
from tests.runs import RunFolder

OF_THE_MACHINE = ("out", "cache", "jobs", "provenance")


def configs_of(arguments):
    found = []
    launch(lambda _, config: found.append(config), arguments)
    return found


def assert_repeats(config):
    program, *arguments = config["provenance"]["command"]
    (again,) = configs_of(arguments)
    assert (program, again["out"], again["jobs"]) == ("asrnorm", None, None)
    assert again | dict.fromkeys(OF_THE_MACHINE) == config | dict.fromkeys(OF_THE_MACHINE)


def test_each_run_of_a_sweep_has_its_own_command(tmp_path):
    (tmp_path / "methods").mkdir()
    (tmp_path / "methods/mine.yaml").write_text("mine: {family: {_target_: asrnorm.warps.Linear}, search: grid}")
    swept = [
        "corpus.root=Zoë (1)",
        "methods=[mine,ms-sg2]",
        "methods.mine.grid.alpha=[0.8,1,0.1],[0.9,1,0.1]",
    ]
    runs = configs_of([*swept, "-m", f"out={tmp_path}", "--config-dir", str(tmp_path), "jobs=1"])
    assert [each["provenance"]["command"][3:] for each in runs] == [
        [*swept[:2], f"methods.mine.grid.alpha=[{low},1,0.1]", "out=null"] for low in (0.8, 0.9)
    ]
    assert_repeats(runs[1])


def test_the_command_does_not_write_where_a_file_of_the_users_sent_the_run(tmp_path):
    (tmp_path / "experiment").mkdir()
    (tmp_path / "experiment/mine.yaml").write_text("# @package _global_\nout: runs/precious\nseed: 4")
    (config,) = configs_of(["--config-dir", str(tmp_path), "experiment=mine"])
    assert (config["out"], config["seed"]) == ("runs/precious", 4)
    assert_repeats(config)


def test_python_values_keep_their_types():
    values = {
        "methods": ["none", "ls-ml"],
        "corpus.test.speakers": ["007", "null", "a b"],
        "corpus.dev.speakers": ["true"],
    }
    values |= {"corpus.root": Path("é, ${x}"), "experiment": None, "jobs": 1}
    config = with_command(composed(values), as_arguments(values))
    assert "methods=[none,ls-ml]" in config["provenance"]["command"]
    assert_repeats(config)


def test_the_pages_command_gives_the_rates_of_a_run_from_python(run, digits, cache, tmp_path):
    settings = dict(each.split("=") for each in digits.task()) | {"methods": "none", "model.iterations": 2, "seed": 3}
    asrnorm.run_experiment(settings, out=tmp_path, cache=cache, jobs=1)
    first = RunFolder(tmp_path)
    command = shlex.split(html.unescape(re.search("<pre>(.*)</pre>", first.text("report.html"))[1]))
    assert command == json.loads(first.text("run.json"))["command"]
    assert run(*command[1:], "jobs=1").results.drop(columns="seconds").equals(first.results.drop(columns="seconds"))


def test_a_released_run_is_given_no_command(tmp_path):
    report([str(Path(__file__).parents[1] / "store/released/2f12495"), "--out", str(tmp_path)])
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "No command was recorded" in page and "<pre>" not in page


def test_an_interpolation_is_recorded_as_it_was_written():
    arguments = ["methods=pw1", "methods.pw1.child_grid=${methods.pw1.grid}"]
    (config,) = configs_of(arguments)
    assert config["provenance"]["command"] == ["asrnorm", *arguments]

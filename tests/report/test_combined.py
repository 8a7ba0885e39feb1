from dataclasses import replace

import pandas as pd
import pytest
import yaml

from asrnorm.cli.report import report
from asrnorm.errors import InputError
from asrnorm.report.combined import write_combined
from asrnorm.report.record import write_run

CONFIG = {"seed": 0, "model": {"gaussians": 4}, "methods": {"none": {"scope": "all"}, "a": {"scope": "all"}}}


@pytest.fixture
def store(from_errors, tmp_path):
    def store(name, errors=2, words="all", config=None, **changes):
        record = from_errors({("none", words, "1"): [[5, 5]], ("a", words, "1"): [[errors] * 2]})
        write_run(replace(record, **changes), tmp_path / name)
        (tmp_path / name / "config.yaml").write_text(yaml.safe_dump(CONFIG | {"out": name} | (config or {})))
        return tmp_path / name

    return store


def test_a_sweeps_rows_are_named_by_what_differs(store, tmp_path, capsys):
    store("10", 1, "4", {"model": {"gaussians": 8}, "enroll": {"words": 4}})
    store("2", 3, "1", {"enroll": {"words": 1}, "jobs": 2, "cluster": {"address": "a"}, "seed": 0.0})
    report([str(tmp_path)])
    results = pd.read_csv(tmp_path / "results.csv")
    assert results[["run", "method", "enroll_words", "model.gaussians", "wer"]].to_numpy().tolist() == [
        [2, "none", 1, 4, 50],
        [2, "a", 1, 4, 30],
        [10, "none", 4, 8, 50],
        [10, "a", 4, 8, 10],
    ]
    assert {"features", "errors", "words", "ci_low", "ci_high", "seconds"} <= set(results)
    assert not {"out", "jobs", "cluster.address", "seed"} & set(results)
    for text in [(tmp_path / name).read_text() for name in ("tables.md", "tables.tex", "report.html")]:
        assert "a (4 words, model.gaussians=8)" in text
    assert "30.0" in capsys.readouterr().out


def test_a_methods_setting_labels_only_its_rows(store, tmp_path):
    methods = {"none": {"scope": "all"}, "a": {"scope": "speaker"}, "absent-elsewhere": {"scope": "all"}}
    table, _ = write_combined([store("x"), store("y", config={"methods": methods})], tmp_path / "out")
    assert table.columns["Method"] == ["none", "a (scope=all)", "none", "a (scope=speaker)"]


def test_each_run_keeps_its_corpus_and_its_marks(store, tmp_path):
    many = {"corpus": {"name": "other", "a": 1, "b": 1, "c": 1, "d": "=1+1"}, "provenance": {"corpus_fingerprint": "f"}}
    folders = [store("real"), store("<script>", config=many, corpus="other", synthetic=True, marks=())]
    table, _ = write_combined(folders, tmp_path / "out")
    assert table.columns["Method"][1::2] == ["a (made-up)", "a (other (synthetic speech))"]
    notes = "\n".join(table.footnotes)
    for part in ["Run real: Closed language", "Run <script>: Synthetic", "corpora differ", "also differ in corpus.a"]:
        assert part in notes
    assert "<script" not in (tmp_path / "out" / "report.html").read_text()
    results = pd.read_csv(tmp_path / "out" / "results.csv")
    assert results["synthetic"].tolist() == [False, False, True, True]
    assert results["corpus.d"].iloc[-1] == "'=1+1"


def test_a_run_named_twice_counts_once(store, tmp_path):
    table, _ = write_combined([store("x"), tmp_path], tmp_path / "out")
    assert table.columns["Run"] == ["x", "x"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "asrnorm report FOLDER"),
        (["absent"], "absent is not a folder"),
        (["empty"], "holds no finished run"),
        (["x", "--out", "x"], "a run's own folder"),
        (["x", "--out", "x/results.csv/y"], "Cannot write"),
        (["damaged"], "damaged/config.yaml"),
    ],
)
def test_mistakes_are_explained(store, tmp_path, monkeypatch, arguments, message):
    store("x")
    (store("damaged") / "config.yaml").write_text("a: [")
    (tmp_path / "empty").mkdir()
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        report(arguments)


def test_methods_compete_across_runs_unless_another_setting_differs(store, tmp_path):
    store("0", 2)
    store("1", 1, config={"methods": CONFIG["methods"] | {"a": {"scope": "speaker"}}})
    store("2", 3, config={"seed": 1})
    write_combined([tmp_path], tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<b>seed=0:</b> a (scope=speaker) has the lowest WER, 10.0%." in page
    assert "10.0 points below the 20.0% of a (scope=all)" in page
    assert "<b>seed=1:</b> a (scope=all) has the lowest WER, 30.0%." in page


@pytest.mark.parametrize("setting", [{"baseline": "a"}, {"repeats": 2}, {"grids": {"mel": [-100, 0, 10]}}])
def test_a_setting_that_changes_no_rival_does_not_divide_the_ranking(store, tmp_path, setting):
    store("0", 2)
    store("1", 1, config={"methods": CONFIG["methods"] | {"a": {"scope": "speaker"}}} | setting)
    write_combined([tmp_path], tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "a (scope=speaker) has the lowest WER, 10.0%." in page and "below the 20.0% of a (scope=all)" in page

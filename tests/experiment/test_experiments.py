"""Each paper's experiment fills its paper's cells."""

import pytest
import yaml

from asrnorm.cli import main


@pytest.fixture(scope="module")
def task(digits):
    return [
        *digits.task(digits.few(4).query("split == 'train' or id.str.contains('(?:girl|boy|007)-[01]')")),
        "model.iterations=4",
    ]


def cells(found, *columns):
    return found.table("results").groupby(list(columns))["method"].apply(set).to_dict()


def test_wang2009(run, task):
    found = run(*task, "experiment=wang2009", "enroll.draws=2")
    sizes = ["1", "4", "7", "10", "15"]
    assert cells(found, "features", "enroll_words") == {
        **{("mfcc", size): {"ls-ml", "ms-ml", "ls-sg2", "ms-sg2"} for size in sizes},
        **{("plp", size): {"ls-ml", "bs-ml", "bo-ml", "ls-sg2", "bs-sg2"} for size in sizes},
        **{(features, "all"): {"none"} for features in ("mfcc", "plp")},
    }
    assert found.table("results").query("enroll_words == '15'")["short"].min() == 6
    assert set(found.table("likelihoods", "ms-ml")["alpha"]) == set(range(-200, 1, 10))
    assert "TIDIGITS" in found.text("tables.md")


def test_wang2009_tball(run, task):
    found = run(*task, "experiment=wang2009-tball", "methods=[none,ls-ml,bs-sg2,fixed]")
    assert cells(found, "features", "enroll_words") == {
        ("mfcc", "all"): {"none"},
        ("plp", "all"): {"none"},
        ("mfcc", "3"): {"ls-ml", "fixed"},
        ("plp", "3"): {"ls-ml", "bs-sg2", "fixed"},
    }


def test_arsikere2013(run, task):
    found = run(*task, "experiment=arsikere2013")
    assert cells(found, "train_fraction") == {share: {"none", "cvtln", "bpar", "pw1"} for share in (1, 0.5, 0.25)}
    assert yaml.safe_load(found.text("config.yaml"))["features"]["sample_rate"] == 8000
    assert "worst 10" in found.text("tables.md")


def test_arsikere2013_wsj(run, task):
    found = run(*task, "experiment=arsikere2013-wsj", "methods=[none,cvtln,rvtln]")
    assert cells(found, "train_fraction", "training") == {
        **{(share, "plain"): {"none", "cvtln", "rvtln"} for share in (1, 0.5, 0.25)},
        (1, "normalized"): {"cvtln"},
    }
    assert any("triphones" in fact for fact in found.description["facts"].values())


def test_tballs_stand_in_trains_on_children(capsys):
    assert main(["--cfg", "job", "experiment=wang2009-tball", "corpus=speechocean"]) == 0
    corpus = yaml.safe_load(capsys.readouterr().out)["corpus"]
    assert corpus["train"]["group"] == corpus["test"]["group"] == "children"

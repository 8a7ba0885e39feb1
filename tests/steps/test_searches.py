"""Nelder-Mead, oracles and the matrix, in whole runs on synthetic speakers."""

import pytest

from tests.runs import TRUE_WARPS

pytestmark = pytest.mark.report("none")

BLIND = ["eide-ml", "blt-ml", "bpt-nm-1best", "bpt-nm-nbest", "ls-matrix"]


@pytest.fixture(scope="module")
def task(digits):
    return [*digits.task(digits.rows.query("split == 'train' or id.str.contains('(?:girl|boy)-[0-3]')"))]


@pytest.fixture(scope="module")
def every(run, task):
    methods = f"methods=[none,ls-ml,ls-oracle,ls-jacobian,{','.join(BLIND)}]"
    return run(*task, methods, "methods.bpt-nm-nbest.evaluations=20", "methods.bpt-nm-nbest.nbest=20", "jobs=2")


@pytest.mark.parametrize("method", BLIND)
def test_each_method_lowers_the_errors(every, method):
    assert every.results["errors"][method] < every.results["errors"]["none"]
    assert not every.results["supervised"][method]


def test_no_search_tries_a_warp_that_heaps_filters_on_the_bands_edge(run, task, every):
    published = run(*task, "methods=eide-ml", "methods.eide-ml.family.knee_hz=null")
    tried = published.table("likelihoods")["alpha"]
    # Where k^(3f/8000)·f ends below the third filter from the top, at 6.3 kHz, the top two have nothing to hear.
    assert 8000 * tried.min() ** 3 > 6300
    assert tried.min() < 1
    assert every.table("likelihoods", "eide-ml")["alpha"].min() == 0.64


def test_the_simplex_keeps_the_best_of_exactly_its_evaluations(every):
    assert set(every.table("warps", "bpt-nm-nbest")["evaluations"]) == {20}
    path = every.table("surfaces", "bpt-nm-1best").query("speaker == 'boy'")
    assert list(path["step"]) == list(range(1, 51))
    found = every.table("warps", "bpt-nm-1best").set_index("speaker").loc["boy"]
    at = path[((path["alpha"] - found["alpha"]).abs() < 1e-5) & ((path["k"] - found["k"]).abs() < 1e-5)]
    assert at["log_likelihood"].max() == path["log_likelihood"].max()


def test_an_oracle_is_marked_and_has_the_least_wer_of_its_grid(every):
    oracle, likelihood = (every.table("speakers", name).set_index("speaker")["wer"] for name in ("ls-oracle", "ls-ml"))
    least = every.table("surfaces", "ls-oracle").groupby("speaker")["wer"].min()
    assert oracle.to_dict() == pytest.approx(least.to_dict(), abs=1e-3)
    assert (oracle <= likelihood).all()
    assert "ls-oracle†" in every.text("tables.md")


def test_the_matrix_finds_the_scale_and_the_jacobian_pulls_towards_no_warp(every):
    matrix, jacobian = every.alphas("ls-matrix"), every.alphas("ls-jacobian")
    assert matrix == pytest.approx({name: TRUE_WARPS[name] for name in matrix}, abs=0.1)
    assert all(matrix[name] < jacobian[name] <= 1 for name in matrix)


@pytest.mark.parametrize(
    "setting", ["methods.ls-ml.alignment=fixed", "methods.ls-ml.search=nelder-mead", "methods.ls-ml.criterion=nbest"]
)
def test_a_family_takes_any_search(run, task, setting):
    alphas = run(*task, setting, "enroll.words=6", "methods.ls-ml.nbest=5").alphas("ls-ml")
    assert alphas == pytest.approx({name: TRUE_WARPS[name] for name in alphas}, abs=0.15)


@pytest.mark.report("all")
def test_training_speakers_are_warped_by_likelihood_whatever_the_criterion(run, task):
    found = run(*task, "methods=ls-oracle", "grids.linear=[0.7,1,0.1]", "train.normalized=true")
    assert found.results["training"]["ls-oracle"] == "normalized"
    assert max(found.alphas("ls-oracle").values()) < 1

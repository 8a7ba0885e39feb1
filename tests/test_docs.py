"""The manual against the product."""

import re
from dataclasses import asdict
from pathlib import Path

import pytest

from asrnorm.config.settings import Settings
from tests.runs import TRUE_WARPS, RunFolder

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TASKS = {"hillenbrand": "vowels", "speechocean-digits": "digits", "an4": "an4"}
MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)


def test_every_setting_and_every_choice_is_documented():
    settings = asdict(Settings())
    keys = {f"{name}.{key}" for name, group in settings.items() if isinstance(group, dict) for key in group}
    chosen_by_group = {"corpus.name", "features.kind", "model.kind"}
    choices = {path.stem for path in (ROOT / "configs").glob("*/*.yaml") if path.parent.name != "stand_in"}
    assert [name for name in sorted((keys - chosen_by_group) | choices) if f"`{name}`" not in MANUAL] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings], anchor


def test_the_example_of_a_users_own_method_runs(run, digits, tmp_path):
    (tmp_path / "methods").mkdir()
    (tmp_path / "methods" / "ms-f3.yaml").write_text(re.search(r"```yaml\n(ms-f3:.*?)```", MANUAL, re.DOTALL)[1])
    alphas = run(*digits.task(), "methods=[none,ms-f3]", "--config-dir", str(tmp_path)).alphas("ms-f3")
    assert sorted(alphas, key=alphas.get) == sorted(TRUE_WARPS, key=TRUE_WARPS.get)


def test_the_readmes_figures_are_those_of_the_results():
    rows = re.findall(r"^\| `([\w-]+)` \|[^|]*\| (\d.*) \|$", (ROOT / "README.md").read_text("utf-8"), re.M)
    assert len(rows) == 3
    for corpus, figures in rows:
        results = RunFolder(ROOT / "results/tasks" / TASKS[corpus]).results
        expected = results.loc[["none", "ls-ml", "auto"], ["wer", "ci_low", "ci_high"]].to_numpy().ravel()
        assert re.findall(r"[\d.]+", figures) == [f"{each:.1f}" for each in expected]


def test_the_figures_beside_a_link_to_the_results_are_in_them():
    table = ""
    for line in (ROOT / "docs/results.md").read_text(encoding="utf-8").splitlines():
        for figure, target in re.findall(r"\[([\d.]+)\]\((.*?)\)", line):
            assert f" {figure} |" in (ROOT / "docs" / target).read_text(encoding="utf-8"), line
        if target := re.match(r"\| \[.*?\]\((.*?)\)", line):
            table = (ROOT / "docs" / target[1]).read_text(encoding="utf-8")
        if row := re.search(r"\| `([\w-]+)` \| ([\d.]+) \|", line):
            assert re.search(rf"^\| {row[1]} +\| +{row[2]} \|", table, re.MULTILINE), line

"""The package as users get it: built, installed elsewhere, and run far from the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]


def source_copy(folder):
    """A build writes beside its source, so it gets a copy."""
    for name in ("asrnorm", "configs"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, folder)
    return folder


def wheel(folder):
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, source_copy(folder)], check=True)
    return str(next(folder.glob("*.whl")))


def git_url(folder):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    git = ["git", "-C", source_copy(folder), "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "source"]):
        subprocess.run([*git, *command], check=True)
    return f"git+{folder.as_uri()}"


def lend_kernels(site):
    """Compiling takes many times as long as the run. Numba uses a kernel only if its source is the same."""
    for path in (ROOT / "asrnorm").rglob("*.nb[ci]"):
        (copy := site / path.relative_to(ROOT)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, copy)


@pytest.mark.parametrize("package", [wheel, git_url])
def test_an_installed_copy_is_whole_and_runs(package, run, digits, tmp_path):
    site = tmp_path / "site"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", site, package(tmp_path / "source")], check=True)

    def files(folder):
        return {path.relative_to(folder) for path in folder.rglob("*.*") if "__pycache__" not in path.parts}

    assert files(site / "asrnorm") == files(ROOT / "asrnorm") | {"configs" / path for path in files(ROOT / "configs")}
    outside = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(site)}, "check": True}
    imported = subprocess.check_output(
        [sys.executable, "-c", "import asrnorm; print(asrnorm.__file__)"], cwd=tmp_path, env=outside["env"], text=True
    )
    assert Path(imported.strip()).is_relative_to(site)
    task = [*digits.task(digits.few(3)), "model.iterations=3"]
    run(*task, f"cache={tmp_path / 'compiling'}")
    lend_kernels(site)
    subprocess.run([site / "bin" / "asrnorm", *task, "cache=cache", "out=out"], **outside)
    assert "ls-ml" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")

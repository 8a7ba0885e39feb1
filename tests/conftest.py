import os
from pathlib import Path

import pytest
from hypothesis import settings

from asrnorm.cli import main
from tests.runs import Digits, RunFolder

pytest_plugins = ["tests.economy", "tests.stored_run"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def test_data():
    """The folder of real speech and of other tools' files, which the repository does not hold."""
    folder = os.environ.get("ASRNORM_TEST_DATA")
    if not folder:
        pytest.skip("ASRNORM_TEST_DATA is not set")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def cache(shared_folder):
    """Of all tests and workers. A test that needs a stage to be computed, or falsifies one, takes another."""
    (folder := shared_folder / "shared-cache").mkdir(exist_ok=True)
    return folder


@pytest.fixture(scope="session")
def run(cache, tmp_path_factory):
    """Run the command, which must succeed, and give its folder. Threads cost more in all, so a test asks for them."""

    def command(*arguments):
        out = tmp_path_factory.mktemp("run")
        assert main([f"cache={cache}", f"out={out}", "jobs=1", *arguments]) == 0
        return RunFolder(out)

    return command


@pytest.fixture(scope="session")
def digits(tmp_path_factory):
    return Digits.record(tmp_path_factory.mktemp("digits"))

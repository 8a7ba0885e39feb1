import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def test_data():
    """The folder of real speech and of other tools' files, which the repository does not hold."""
    folder = os.environ.get("ASRNORM_TEST_DATA")
    if not folder:
        pytest.skip("ASRNORM_TEST_DATA is not set")
    return Path(folder).resolve()

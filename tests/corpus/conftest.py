from pathlib import Path

import numpy as np
import pytest
import soundfile
from omegaconf import OmegaConf
from pydantic import TypeAdapter

from asrnorm.corpus import download
from asrnorm.corpus.audio import memo
from asrnorm.corpus.load import load_corpus
from asrnorm.corpus.settings import CorpusSettings

CONFIGS = Path(__file__).parents[2] / "configs" / "corpus"
SETTINGS = TypeAdapter(CorpusSettings)


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    """A test that reaches for a real download address fails before it gets there."""
    retrieve = download._retrieve

    def guarded(wanted, path):
        if not wanted.url.startswith("http://127.0.0.1:"):
            pytest.fail(f"a test asked for {wanted.url}")
        retrieve(wanted, path)

    monkeypatch.setattr(download, "_retrieve", guarded)
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def load(tmp_path):
    """Loads a corpus from its packaged settings and overrides such as `test.gender=f`."""

    def load(name, *overrides, seed=0, data_dir=tmp_path / "data", **paths):
        packaged = OmegaConf.load(CONFIGS / f"{name}.yaml")
        config = OmegaConf.merge(packaged.get("corpus", packaged), OmegaConf.from_dotlist(overrides))
        settings = SETTINGS.validate_python(OmegaConf.to_container(config) | paths)
        return load_corpus(settings, data_dir=data_dir, seed=seed)

    return load


@pytest.fixture
def write(tmp_path):
    """Writes text or bytes to a path below the test's folder."""

    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def record(write):
    """Writes a tone to a path below the test's folder."""

    def record(name, *, seconds=0.5, rate=8000, **options):
        path = write(name, b"")
        soundfile.write(path, 0.5 * np.sin(np.arange(round(seconds * rate)) / 3), rate, **options)
        return path

    return record


@pytest.fixture
def settled(monkeypatch):
    """Files count as old enough to be remembered, however new they are."""
    monkeypatch.setattr(memo, "SETTLED_S", 0)

"""Resuming, sharing, and never a stale or damaged answer."""

import errno
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from threading import Barrier

import asrnorm.configs
import pytest
import soundfile

import asrnorm
from asrnorm.cli import main
from asrnorm.runtime import cache as cache_module
from asrnorm.runtime.cache import Cache
from asrnorm.runtime.digest import imported_files
from tests.runs import RunFolder

pytestmark = pytest.mark.report("none")

FAMILY = """
from dataclasses import dataclass
from asrnorm.warps import Warp, parameter

@dataclass(frozen=True)
class Mine(Warp):
    alpha: float = parameter(identity=1.0, grid=(0.7, 1.0, 0.1))

    def __call__(self, speaker_hz):
        return speaker_hz * self.alpha ** {power}
"""


@dataclass
class Runs:
    """Small runs on one cache, each telling which stages it had to compute."""

    folder: Path
    digits: object
    capsys: object

    def arguments(self, *more, rows=None):
        rows = (self.digits.rows if rows is None else rows).query("id.str.fullmatch('man[01]-[0-4]|boy-0')")
        rows.to_csv(self.folder / "corpus.csv", index=False)
        task = [*self.digits.task()[2:], "corpus=manifest", f"corpus.root={self.folder / 'corpus.csv'}"]
        places = [f"cache={self.folder / 'cache'}", f"out={self.folder / 'out'}"]
        return [*task, "model.iterations=2", "jobs=1", *places, *more]

    def __call__(self, *more, rows=None):
        self.capsys.readouterr()
        assert main(self.arguments(*more, rows=rows)) == 0
        printed = self.capsys.readouterr().err
        return {stage for stage in ("training mono", "first pass", "ls-ml: GridSearch") if stage in printed}

    def files(self):
        return [RunFolder(self.folder / "out").text(name) for name in ("hypotheses.csv", "warps.csv", "tables.md")]


ALL = {"training mono", "first pass", "ls-ml: GridSearch"}


@pytest.fixture
def runs(tmp_path, digits, capsys):
    return Runs(tmp_path, digits, capsys)


@pytest.mark.report("tables")
def test_only_the_stages_that_a_change_touches_are_computed_again(runs, digits, monkeypatch):
    assert runs() == ALL
    first = runs.files()
    assert runs("jobs=2") == set()
    assert runs.files() == first
    assert runs("methods=[ls-ml,bs-ml]") == set()
    for setting in ("enroll.words=2", "grids.linear=[0.8,1,0.1]", "methods.ls-ml.scope=utterance"):
        assert runs(setting) == {"ls-ml: GridSearch"}
    assert runs("decode.word_penalty=3") == {"first pass", "ls-ml: GridSearch"}
    assert runs("features.lifter=0") == ALL
    assert runs(rows=digits.rows.replace(digits.rows["text"][0], "one")) == ALL
    monkeypatch.setattr(cache_module, "code_digest", lambda module: "another version")
    assert runs() == ALL


@pytest.mark.parametrize(("name", "stages"), [("man0-0", ALL), ("boy-0", ALL - {"training mono"})])
def test_audio_that_changed_in_place_is_heard_again(runs, digits, tmp_path, name, stages):
    original = digits.folder / f"{name}.wav"
    rows = digits.rows.replace(str(original), str(copy := shutil.copy(original, tmp_path)))
    runs(rows=rows)
    soundfile.write(copy, soundfile.read(copy)[0][::-1], 16000)
    assert runs(rows=rows) == stages


def test_a_users_family_that_changed_is_searched_again(runs, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    for power in ("1", "0.5"):
        (tmp_path / "changing.py").write_text(FAMILY.format(power=power))
        monkeypatch.delitem(sys.modules, "changing", raising=False)
        assert "ls-ml: GridSearch" in runs("methods.ls-ml.family._target_=changing.Mine")


@pytest.mark.parametrize(
    ("module", "change", "said"),
    [
        ("clashing", ("alpha", "step"), "parameter step has the name of a column"),
        ("bare", ("parameter(identity=1.0, grid=(0.7, 1.0, 0.1))", "1.0"), "nothing to estimate"),
    ],
)
def test_a_family_that_the_files_cannot_hold_is_refused(runs, tmp_path, monkeypatch, module, change, said):
    (tmp_path / f"{module}.py").write_text(FAMILY.format(power=1).replace(*change))
    monkeypatch.syspath_prepend(tmp_path)
    assert main(runs.arguments(f"methods.ls-ml.family._target_={module}.Mine")) == 2
    assert said in runs.capsys.readouterr().err


@pytest.mark.report("tables")
def test_a_run_resumes_from_whatever_is_left_whole(runs):
    runs()
    first = runs.files()
    entries = [path for kind in ("*.npz", "*.gz") for path in sorted((runs.folder / "cache").rglob(kind))]
    assert len(entries) == 4  # the model, the first pass and two methods
    for path in entries:
        content = bytearray(path.read_bytes())
        content[len(content) // 2] ^= 1
        path.write_bytes(content)
        path.with_suffix(".partial").write_bytes(content[:100])
        assert len(runs()) <= 1
        assert path.read_bytes() != content
        assert runs.files() == first


@pytest.mark.parametrize("writer", ["numpy.lib.format.write_array", "numpy.savez"])
def test_a_full_disk_is_said_and_leaves_nothing_false(runs, monkeypatch, writer):
    def full(file, *arrays, **named):
        file.write(b"PK half")
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patched:
        patched.setattr(writer, full)
        assert main(runs.arguments()) == 2
    assert "No space left" in runs.capsys.readouterr().err
    assert runs() == ALL


def test_an_error_that_is_not_the_caches_is_not_blamed_on_it(runs, monkeypatch):
    def fail(*arguments):
        raise OSError("a library's own trouble")

    monkeypatch.setattr("asrnorm.hmm.recipes.train", fail)
    with pytest.raises(OSError, match="own trouble"):
        main(runs.arguments())


def test_an_edit_of_the_source_repeats_the_stages_that_import_it_and_no_other(runs, tmp_path):
    package = shutil.copytree(Path(asrnorm.__file__).parent, tmp_path / "copy" / "asrnorm")
    shutil.copytree(Path(asrnorm.configs.__file__).parent, package / "configs", dirs_exist_ok=True)

    def after_editing(*files):
        for file in files:
            with (package / file).open("a") as source:
                source.write("# edited\n")
        command, env = [sys.executable, "-m", "asrnorm", *runs.arguments()], {"PYTHONPATH": str(package.parent)}
        done = subprocess.run(command, env=os.environ | env, cwd=tmp_path, capture_output=True, text=True, check=True)
        return {stage for stage in ALL if stage in done.stderr}

    assert runs() == ALL
    assert after_editing("report/figures.py", "report/labels.py", "experiment/voices.py", "cli/run.py") == set()
    assert after_editing("steps/grid_search.py") == {"ls-ml: GridSearch"}
    assert after_editing("hmm/update.py") == ALL


@pytest.mark.parametrize("module", ["asrnorm.asr.training", "asrnorm.experiment.trial"])
def test_a_stages_code_is_all_that_python_loads_for_it(module):
    program = f"import sys, {module}; print(*(m.__file__ for n, m in sys.modules.items() if n.startswith('asrnorm.')))"
    loaded = {Path(name) for name in subprocess.check_output([sys.executable, "-c", program], text=True).split()}
    assert {path for path in loaded - imported_files(module) if path.name != "__init__.py"} <= {
        path
        for path in loaded
        if path.parent.name == "steps"  # a method's key has the steps that it uses
    }


def test_of_those_who_start_together_one_computes(tmp_path):
    barrier, computed = Barrier(4), []

    def ask(_):
        barrier.wait()
        return Cache(tmp_path).value("key", int, lambda: computed.append(1) or 7, code=cache_module.__name__)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(ask, range(4))) == [7] * 4
    assert computed == [1]


def test_scratch_outlives_only_a_killed_run_and_never_goes_while_in_use(tmp_path):
    (abandoned := tmp_path / "scratch" / "killed").mkdir(parents=True)
    with Cache(tmp_path).scratch() as first, Cache(tmp_path).scratch() as second:
        assert (first.is_dir(), second.is_dir(), abandoned.exists()) == (True, True, False)
    assert not list((tmp_path / "scratch").iterdir())


def test_without_a_writable_home_the_default_cache_is_a_temporary_one(tmp_path, monkeypatch):
    (tmp_path / "home").write_text("")
    monkeypatch.setattr("platformdirs.user_cache_path", lambda name: tmp_path / "home" / name)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert Cache.at(None).folder.is_dir() and Cache.at(None).folder.parents[1] == tmp_path

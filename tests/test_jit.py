"""Kernels where neither their own folder nor the home can be written to."""

import os
import subprocess
import sys

import pytest

from asrnorm.jit import private_temporary_folder

MODULE = "from asrnorm.jit import kernel\n\n@kernel\ndef double(x):\n    return 2 * x\n\nprint(double(21))\n"


@pytest.mark.parametrize("others_can_write", [False, True])
def test_a_kernel_runs_and_is_cached_only_in_a_private_folder(tmp_path, others_can_write):
    # A file where a folder should be stops root too.
    (blocked := tmp_path / "__pycache__").write_text("")
    (tmp_path / "module.py").write_text(MODULE)
    (folder := tmp_path / f"asrnorm-{os.getuid()}").mkdir()
    folder.chmod(0o777 if others_can_write else 0o700)
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("NUMBA", "XDG"))}
    environment |= {"HOME": str(blocked), "TMPDIR": str(tmp_path)}
    done = subprocess.run([sys.executable, tmp_path / "module.py"], env=environment, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("42\n", "")
    assert any(folder.rglob("*.nbi")) != others_can_write


def test_the_temporary_folder_is_made_for_its_user_alone(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert private_temporary_folder().stat().st_mode & 0o777 == 0o700

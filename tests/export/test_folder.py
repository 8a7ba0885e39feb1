import errno

import pytest

from asrnorm.errors import InputError
from asrnorm.export.folder import filling


@pytest.mark.parametrize("existed", [False, True])
@pytest.mark.parametrize(
    ("fault", "raised"), [(OSError(errno.ENOSPC, "No space"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)]
)
def test_a_failure_leaves_things_as_they_were(tmp_path, existed, fault, raised):
    out = tmp_path / "out"
    if existed:
        out.mkdir()
    with pytest.raises(raised), filling(out, last="index") as folder:
        (folder / "index").touch()
        assert [path.name for path in out.iterdir()] == ["unfinished"]  # all that a killed process leaves
        raise fault
    assert list(tmp_path.rglob("*")) == [out] * existed


@pytest.mark.parametrize(("out", "message"), [(".", "not empty"), ("mine", "cannot write"), ("mine/x", "cannot write")])
def test_nothing_is_overwritten(tmp_path, out, message):
    (tmp_path / "mine").write_text("kept")
    with pytest.raises(InputError, match=message), filling(tmp_path / out, last="index"):
        pass
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept"]

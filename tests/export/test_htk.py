import struct

import numpy as np
import pytest
import soundfile

from asrnorm.export.htk import write_htk
from asrnorm.features.frontend import FrontEnd
from asrnorm.features.settings import FeatureSettings


@pytest.mark.parametrize(("kind", "name"), [("mfcc", "fea"), ("plp", "plp")])
def test_the_file_is_the_one_that_hcopy_wrote(test_data, tmp_path, kind, name):
    folder = test_data / "formats" / "htk"
    samples, rate = soundfile.read(folder / "test.wav", dtype="float32")
    as_htk = {"preemphasis": 0, "remove_dc": False, "low_hz": 0, "compression": 0.33, "filters": 23, "bank": "mel"}
    front_end = FrontEnd(FeatureSettings(kind=kind, cmn="off", **as_htk), sample_rate=rate)
    write_htk(tmp_path / "ours", front_end.plain([front_end.spectra(samples)])[0], front_end)
    ours, theirs = (tmp_path / "ours").read_bytes(), (folder / f"test.wav.{name}_htk.1").read_bytes()
    assert ours[:12] == theirs[:12]
    np.testing.assert_allclose(np.frombuffer(ours[12:], ">f4"), np.frombuffer(theirs[12:], ">f4"), atol=2e-3)


@pytest.mark.parametrize(
    ("settings", "dimension", "kind", "begins"),
    [
        ({"energy": "log", "deltas": 0, "cmn": "off"}, 3, 6 + 64, [1, 2, 0]),  # MFCC_E
        ({"kind": "plp", "deltas": 3}, 12, 11 + 8192 + 256 + 512 + 32768 + 2048, [1, 2, 0, 4, 5, 3]),  # PLP_0_D_A_T_Z
        ({}, 5, 9, [0, 1, 2, 3, 4]),  # USER
    ],
)
def test_the_kind_follows_the_front_end(tmp_path, settings, dimension, kind, begins):
    front_end = FrontEnd(FeatureSettings(cepstra=2, **settings), sample_rate=22050)
    write_htk(tmp_path / "file", np.arange(dimension, dtype=np.float32)[None], front_end, cepstra=bool(settings))
    content = (tmp_path / "file").read_bytes()
    assert struct.unpack(">iihH", content[:12]) == (1, round(220 / 22050 * 1e7), 4 * dimension, kind)
    assert np.frombuffer(content[12:], ">f4")[: len(begins)].tolist() == begins

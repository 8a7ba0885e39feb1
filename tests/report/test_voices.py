from dataclasses import replace
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest

from asrnorm.errors import InputError
from asrnorm.report.files import write_report
from asrnorm.report.record import read_run, write_run
from asrnorm.report.voices import VOICE_FILES


@pytest.fixture
def folder(make_record, make_voices, tmp_path):
    write_run(make_record(voices=make_voices()), tmp_path)
    return tmp_path


def test_voices_read_back_as_they_were(folder, make_voices):
    before, after = make_voices(), read_run(folder).voices
    pd.testing.assert_frame_equal(after.measures, before.measures)
    pd.testing.assert_frame_equal(after.vowels, before.vowels)
    np.testing.assert_equal(list(map(vars, after.examples)), list(map(vars, before.examples)))


def test_the_archive_holds_no_date_and_reads_back_to_the_same_bytes(folder):
    write_run(read_run(folder), folder / "again")
    assert all((folder / name).read_bytes() == (folder / "again" / name).read_bytes() for name in VOICE_FILES)
    with ZipFile(folder / "sg2_examples.npz") as archive:
        assert {member.date_time[0] for member in archive.infolist()} == {1980}


@pytest.mark.parametrize("kept", [0, 100])
def test_a_cut_archive_is_named(folder, kept):
    path = folder / "sg2_examples.npz"
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(InputError, match=r"sg2_examples\.npz: .*run it again"):
        read_run(folder)


@pytest.mark.report("tables")
@pytest.mark.parametrize("rule", ["", "dip"])
def test_the_detection_of_sg2_is_shown_only_if_a_warp_rests_on_it(make_record, make_voices, tmp_path, rule):
    record = make_record(voices=make_voices())
    write_report(replace(record, warps=record.warps.assign(rule=rule)), tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert ("Detecting Sg2" in page, "The vowels before and after" in page) == (bool(rule), True)

from dataclasses import fields, replace

import pandas as pd
import pytest

from asrnorm.errors import InputError
from asrnorm.report.record import read_run, write_run


def test_a_run_reads_back_as_it_was(make_record, tmp_path):
    record = make_record(speakers=("007", "NA", '=1+1, "é"\n'), groups=("1", ""))
    record = replace(record, warps=record.warps.assign(k=[1.1, None, 1 / 3]))
    write_run(record, tmp_path)
    again = read_run(tmp_path)
    for field in fields(record):
        before, after = getattr(record, field.name), getattr(again, field.name)
        if isinstance(before, pd.DataFrame):
            pd.testing.assert_frame_equal(after, before, rtol=1e-14, atol=0)
        else:
            assert after == before
    assert again.hypotheses.loc[0, ["utterance", "speaker", "hypothesis"]].tolist() == ["000", "007", ""]


def test_every_file_names_the_corpus_and_tables_without_rows_keep_their_header(make_record, tmp_path):
    write_run(make_record(methods=["none"], synthetic=True), tmp_path)
    tables = {path.stem: pd.read_csv(path) for path in tmp_path.glob("*.csv")}
    assert len(tables) == 9
    assert all((table["corpus"] == "made-up").all() and table["synthetic"].all() for table in tables.values())
    assert {"method", "features", "enroll_words", "speaker", "alpha"} <= set(tables["warps"])
    assert read_run(tmp_path).warps.empty


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("run.json", '"format_version": 1', '"format_version": 2', "format version is 2"),
        ("run.json", '"marks"', '"other"', "marks: Field required"),
        ("run.json", "}", "", "Invalid JSON"),
        ("results.csv", "ci_low", "low", "lacks the columns ci_low"),
        ("results.csv", "50.0", "half", "half"),
    ],
)
def test_a_damaged_file_is_named(make_record, tmp_path, name, old, new, message):
    write_run(make_record(), tmp_path)
    (tmp_path / name).write_text((tmp_path / name).read_text().replace(old, new))
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        read_run(tmp_path)


@pytest.mark.parametrize("name", ["run.json", "curves.csv"])
def test_a_missing_file_is_named(make_record, tmp_path, name):
    write_run(make_record(), tmp_path)
    (tmp_path / name).unlink()
    with pytest.raises(InputError, match=f"{name}: cannot be read"):
        read_run(tmp_path)

import csv

import pandas as pd
from hypothesis import example, given
from hypothesis import strategies as st

from asrnorm.report.storage import read_table, write_csv

WRITTEN = {
    **{name: f"'{name}" for name in ["=1+1", "+a", "-1+1", "@a", "\t1", " =1", "'=1", "'-5", "-40 / -80"]},
    **{name: name for name in ["<script>", "a_b%|c", "../x", "007", "'em", "a=b", "-5", "-0.25", "-1e-05"]},
}


def test_only_what_a_spreadsheet_would_evaluate_gets_an_apostrophe(tmp_path):
    write_csv(pd.DataFrame({"speaker": list(WRITTEN), "alpha": -0.5}), tmp_path / "t.csv")
    with (tmp_path / "t.csv").open(newline="") as file:
        assert list(csv.reader(file))[1:] == [[text, "-0.5"] for text in WRITTEN.values()]


@given(st.lists(st.text("'=+-@\t\r\n ,\"1aé", max_size=5), min_size=1, max_size=5))
@example(list(WRITTEN))
def test_any_name_is_read_back_exactly(tmp_path_factory, names):
    path = tmp_path_factory.getbasetemp() / "names.csv"
    write_csv(pd.DataFrame({"alpha": -0.5, "speaker": names}), path)
    assert read_table(path, ["speaker", "alpha"]).to_dict("list") == {"alpha": [-0.5] * len(names), "speaker": names}

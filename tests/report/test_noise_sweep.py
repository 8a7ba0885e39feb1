from dataclasses import replace

import pandas as pd
import pytest
import yaml

from asrnorm.report.combined import noise_tables, write_combined
from asrnorm.report.comparison import read_runs
from asrnorm.report.record import write_run


@pytest.fixture
def store(from_errors, tmp_path):
    def store(source, snr_db, errors, alphas, seed=0):
        """The warps are linear, with a factor for each of two speakers."""
        record = from_errors({("none", "all", "1"): [[5, 5]], ("a", "all", "1"): [[errors] * 2]})
        who = record.speakers.query("method == 'a'").assign(alpha=alphas, draw=1, utterance="")
        record = replace(
            record,
            results=record.results.assign(**({} if snr_db is None else {"noise_source": source, "snr_db": snr_db})),
            warps=who.assign(on_edge=False, words_heard=10, rule=""),
            curves=pd.concat(who.assign(speaker_hz=hz, model_hz=who["alpha"] * hz) for hz in (0, 4000)),
        )
        write_run(record, folder := tmp_path / str(len(list(tmp_path.iterdir()))))
        config = {"seed": seed, "noise": {"source": source, "snr_db": snr_db}, "methods": {"a": {"scope": "all"}}}
        (folder / "config.yaml").write_text(yaml.safe_dump(config))
        return folder

    return store


def test_one_clean_run_serves_every_source(store, tmp_path):
    store("white", 0, 4, [0.88, 0.7])
    clean = store(None, None, 1, [0.8, 1.0])
    store("white", 20, 2, [0.8, 1.04])
    store("/data/rain", -5, 6, [0.8, 0.5])
    rates, shifts = noise_tables(read_runs([tmp_path]))
    assert list(rates.columns)[2:] == ["clean", "20 dB", "0 dB", "-5 dB"]
    assert rates.rows[1::2] == [
        ("a", "white noise", "10.0", "20.0", "40.0", "–"),
        ("a", "noise from rain", "10.0", "–", "–", "60.0"),
    ]
    assert [row[2:] for row in shifts.rows] == [("0.0", "2.0", "20.0", "–"), ("0.0", "–", "–", "25.0")]

    table, _ = write_combined([tmp_path], out := tmp_path / "out")
    assert table.columns["Method"][1:4:2] == ["a (white noise at 0 dB SNR)", "a (clean)"]
    assert pd.read_csv(out / "noise.csv")["alpha_shift"].dropna().tolist() == [0, 0.02, 0.19, 0, 0.25]
    for title in ("Word error rate in white noise", "Shift of the warps in noise from rain"):
        assert title in (out / "report.html").read_text()
    write_combined([clean], out)
    assert not (out / "noise.csv").exists()


def test_warps_move_from_the_quietest_run_with_the_same_settings(store, tmp_path):
    for seed, quiet, loud in [(0, 0.8, 0.88), (1, 1.0, 0.95)]:
        store("babble", 0, 4, [loud] * 2, seed)
        store("babble", 10, 2, [quiet] * 2, seed)
    _, shifts = noise_tables(read_runs([tmp_path]))
    assert shifts.rows == [("a (seed=0)", "babble", "0.0", "10.0"), ("a (seed=1)", "babble", "0.0", "5.0")]


def test_a_single_level_is_no_sweep(store):
    assert noise_tables(read_runs([store("white", 10, 2, [1, 1]), store("babble", 10, 2, [1, 1])])) == []

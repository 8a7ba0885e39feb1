from fractions import Fraction
from itertools import product

import numpy as np
import pandas as pd
import pytest

from asrnorm.corpus.data import Speaker
from asrnorm.errors import InputError
from asrnorm.evaluate.summary import summarise, summarise_draws, summarise_speakers


def run(method, heard, *, speakers=None, reference="a b", **changes):
    return pd.DataFrame(
        {
            "method": method,
            "features": "mfcc",
            "enroll_words": "all",
            "train_fraction": "1",
            "training": "plain",
            "draw": 1,
            "utterance": [f"u{number}" for number in range(len(heard))],
            "speaker": list(speakers or "stuvwxyz"[: len(heard)]),
            "reference": reference,
            "hypothesis": heard,
        }
        | changes
    )


def summary(*runs):
    return summarise(pd.concat(runs), seed=0)


def test_counts_are_summed_and_rows_keep_their_order():
    table = summary(run("warp", ["a b"] * 4), run("none", ["", "a x", "a b c", "a"]))
    counts = ["method", "wer", "errors", "words", "substitutions", "deletions", "insertions"]
    assert table[counts].to_numpy().tolist() == [["warp", 0, 0, 8, 0, 0, 0], ["none", 62.5, 5, 8, 1, 3, 1]]
    assert table["p_value"].tolist() == pytest.approx([2 / 2**4, np.nan], nan_ok=True)
    assert table["ci_low"][1] < 62.5 < table["ci_high"][1]


def test_the_baseline_has_the_same_features_data_and_utterances_but_any_enrolment_or_training():
    table = summary(
        run("none", ["a"] * 3),
        run("warp", ["a b"] * 3, enroll_words="4", training="normalized"),
        run("warp", ["a b"] * 3, train_fraction="0.5"),
        run("warp", ["a b"] * 3, features="plp"),
        run("fewer", ["a b"] * 2),
    )
    assert table["p_value"].tolist() == pytest.approx([np.nan, 0.25, np.nan, np.nan, np.nan], nan_ok=True)


def test_a_row_pools_its_draws():
    hypotheses = pd.concat([run("warp", ["a", "a b"]), run("warp", ["", "x b"], draw=2)])
    row = summary(hypotheses).iloc[0]
    assert row[["wer", "errors", "words", "deletions", "draws", "units"]].tolist() == [50, 4, 8, 3, 2, 2]
    assert summarise_draws(hypotheses)[["draw", "wer", "words"]].to_numpy().tolist() == [
        [1, 25, 4],
        [2, 75, 4],
    ]


def test_repeating_a_draw_adds_no_certainty():
    baseline, heard = run("none", ["", "a", "x y z", "b", "a b"]), ["a", "a b", "", "a b", "a"]
    once = summary(baseline, run("warp", heard))
    thrice = summary(baseline, *(run("warp", heard, draw=draw) for draw in (1, 2, 3)))
    figures = ["wer", "ci_low", "ci_high", "p_value", "units"]
    pd.testing.assert_frame_equal(thrice[figures], once[figures])


@pytest.mark.parametrize("draws", [(1, 3), (2, 3), (4, 2)])
def test_unequal_draws_are_tested_on_each_speakers_mean(draws):
    rng = np.random.default_rng(1)
    errors = {"none": rng.integers(3, size=(draws[0], 7)), "warp": rng.integers(2, size=(draws[1], 7))}
    runs = [
        run(method, [["a b", "a", ""][count] for count in row], draw=draw)
        for method, rows in errors.items()
        for draw, row in enumerate(rows, 1)
    ]
    none, warp = (np.array([Fraction(int(sum(e)), len(e)) for e in rows.T]) for rows in errors.values())
    totals = [abs(np.dot(signs, none - warp)) for signs in product([1, -1], repeat=7)]
    assert summary(*runs)["p_value"][1] == pytest.approx(np.mean([total >= totals[0] for total in totals]))


def test_a_row_depends_neither_on_other_methods_nor_on_the_order_of_utterances():
    baseline, warp = run("none", ["", "a", "x y z", "b", "a b"]), run("warp", ["a", "a b", "", "a b", "a"])
    alone = summary(baseline, warp).iloc[-1]
    among_others = summary(run("other", ["a"] * 5), baseline[::-1], warp.sample(frac=1, random_state=0))
    pd.testing.assert_series_equal(among_others.iloc[-1], alone, check_names=False, check_exact=True)


@pytest.mark.parametrize(
    ("speakers", "expected"), [("ssssss", ["utterance", 6, 2 / 2**6]), ("sssttt", ["speaker", 2, 2 / 2**2])]
)
def test_only_a_lone_speaker_is_judged_by_utterances(speakers, expected):
    table = summary(run("none", ["a"] * 6, speakers=speakers), run("warp", ["a b"] * 6, speakers=speakers))
    assert table.loc[1, ["unit", "units", "p_value"]].tolist() == expected


@pytest.mark.parametrize("hypotheses", [run("none", ["a", ""], reference=""), run("none", [])])
def test_references_without_a_word_are_refused(hypotheses):
    with pytest.raises(InputError, match="no words"):
        summary(hypotheses)


def test_speakers_get_their_own_counts_and_labels():
    hypotheses = run("none", ["a", "a b", "x"], speakers="tts", reference=["a b", "a b", ""])
    table = summarise_speakers(hypotheses, {"t": Speaker("t", "f", 7, "girl"), "s": Speaker("s")})
    assert table[["speaker", "gender", "group", "errors", "words"]].to_numpy().tolist() == [
        ["t", "f", "girl", 1, 4],
        ["s", "", "", 1, 0],
    ]
    np.testing.assert_array_equal(table[["age", "wer"]], [[7, 25], [np.nan, np.nan]])


def test_speakers_who_are_one_person_are_one_unit():
    runs = [("none", ["a", "", "a", "x y"]), ("warp", ["a b"] * 4)]
    apart = pd.concat(run(*each, speakers="stuv") for each in runs)
    together = summary(*(run(*each, speakers="ppqq") for each in runs))
    pd.testing.assert_frame_equal(summarise(apart.assign(person=list("ppqq") * 2), seed=0), together)

import numpy as np
import pandas as pd
import pytest

from asrnorm.corpus.data import Speaker
from asrnorm.errors import InputError
from asrnorm.evaluate.summary import summarise, summarise_speakers


def run(method, heard, *, features="mfcc", enroll_words="all", speakers=None, reference="a b"):
    return pd.DataFrame(
        {
            "method": method,
            "features": features,
            "enroll_words": enroll_words,
            "utterance": [f"u{number}" for number in range(len(heard))],
            "speaker": list(speakers or "stuvwxyz"[: len(heard)]),
            "reference": reference,
            "hypothesis": heard,
        }
    )


def summary(*runs):
    return summarise(pd.concat(runs), seed=0)


def test_counts_are_summed_and_rows_keep_their_order():
    table = summary(run("warp", ["a b"] * 4), run("none", ["", "a x", "a b c", "a"]))
    counts = ["method", "wer", "errors", "words", "substitutions", "deletions", "insertions"]
    assert table[counts].to_numpy().tolist() == [["warp", 0, 0, 8, 0, 0, 0], ["none", 62.5, 5, 8, 1, 3, 1]]
    assert table["p_value"].tolist() == pytest.approx([2 / 2**4, np.nan], nan_ok=True)
    assert table["ci_low"][1] < 62.5 < table["ci_high"][1]


def test_the_baseline_has_the_same_features_and_utterances_but_any_enrolment():
    table = summary(
        run("none", ["a"] * 3),
        run("warp", ["a b"] * 3, enroll_words="4"),
        run("warp", ["a b"] * 3, features="plp"),
        run("fewer", ["a b"] * 2),
    )
    assert table["p_value"].tolist() == pytest.approx([np.nan, 0.25, np.nan, np.nan], nan_ok=True)


def test_a_row_depends_neither_on_other_methods_nor_on_the_order_of_utterances():
    baseline, warp = run("none", ["", "a", "x y z", "b", "a b"]), run("warp", ["a", "a b", "", "a b", "a"])
    alone = summary(baseline, warp).iloc[-1]
    among_others = summary(run("other", ["a"] * 5), baseline[::-1], warp.sample(frac=1, random_state=0))
    assert among_others.iloc[-1].to_dict() == alone.to_dict()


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

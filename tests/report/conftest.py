from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from asrnorm.corpus.data import Speaker
from asrnorm.evaluate.columns import KEY_COLUMNS
from asrnorm.evaluate.summary import summarise, summarise_draws, summarise_speakers
from asrnorm.report.paper import Column, Paper, PaperTable
from asrnorm.report.record import RunRecord
from asrnorm.report.voices import Sg2Example, VoiceRecord

DESCRIPTION = {
    "corpus": "made-up",
    "synthetic": False,
    "notes": ("Words are spelt by their letters.",),
    "facts": {"Front end": "13 MFCCs"},
    "marks": ("Closed language model.",),
}


def made_up_record(methods=("none", "ls-ml"), speakers=("007", "NA"), groups=("boy", "girl"), **changes):
    """The baseline gets half the words wrong, other methods a quarter, and the third is supervised."""
    people = {name: Speaker(name, group=groups[row % len(groups)]) for row, name in enumerate(speakers)}
    hypotheses, warps, curves, likelihoods = [], [], [], []
    for method in methods:
        for row, speaker in enumerate(speakers):
            key = {"method": method, "features": "mfcc", "enroll_words": "4", "speaker": speaker}
            key |= {"train_fraction": "1", "training": "plain"}
            for take, heard in enumerate(["" if method == "none" else "NA", "null 1"]):
                said = "null 1" if take else "NA nan"
                hypotheses.append(
                    key | {"draw": 1, "utterance": f"0{row}{take}", "reference": said, "hypothesis": heard}
                )
            if method != "none":
                best = 0.8 + row / 30
                warps.append(key | {"utterance": None, "alpha": best, "on_edge": not row, "words_heard": 4})
                curves += [key | {"speaker_hz": hz, "model_hz": best * hz} for hz in (0, 2000, 4000)]
                profile = {0.7: -np.inf} | {a: -60 - (a - best) ** 2 for a in (0.8, 0.9, 1.0)}
                likelihoods += [key | {"alpha": a, "log_likelihood": value} for a, value in profile.items()]
    hypotheses = pd.DataFrame(hypotheses)
    results = summarise(hypotheses, seed=0)
    warped = (results["method"] != "none").astype(int)
    results = results.assign(
        seconds=1.5,
        scope="speaker",
        short=0,
        estimates=warped * len(speakers),
        on_edge=warped,
        no_estimate=warped,
        undecoded=(1 - warped) * len(speakers),
        supervised=results.index == 2,
        lm_weight="10",
        word_penalty="40 / 80",
    )
    fields = {
        "results": results,
        "draws": summarise_draws(hypotheses),
        "hypotheses": hypotheses,
        "speakers": summarise_speakers(hypotheses, people),
        "warps": pd.DataFrame(warps).assign(draw=1, rule=""),
        "curves": pd.DataFrame(curves),
        "likelihoods": pd.DataFrame(likelihoods),
    }
    return RunRecord(**DESCRIPTION | fields | changes)


def record_of_errors(errors, **changes):
    """`errors` maps (method, enroll_words, train_fraction) to each draw's errors by speaker.

    A speaker says ten words, and is called by their place in the list.
    """
    hypotheses = pd.DataFrame(
        {"method": method, "features": "mfcc", "enroll_words": words, "train_fraction": fraction}
        | {"training": "plain", "draw": draw, "utterance": f"u{speaker}", "speaker": f"s{speaker}"}
        | {"reference": "a " * 10, "hypothesis": "a " * (10 - count)}
        for (method, words, fraction), draws in errors.items()
        for draw, counts in enumerate(draws, 1)
        for speaker, count in enumerate(counts)
    )
    results = summarise(hypotheses, seed=0).assign(
        **dict.fromkeys(["seconds", "estimates", "on_edge", "no_estimate", "undecoded", "short"], 0),
        **{"supervised": False, "scope": "speaker", "lm_weight": "1", "word_penalty": "0"},
    )
    first = hypotheses[hypotheses["draw"] == 1]
    fields = {
        "results": results,
        "draws": summarise_draws(hypotheses),
        "hypotheses": hypotheses,
        "speakers": summarise_speakers(hypotheses, {name: Speaker(name) for name in first["speaker"]}),
        "warps": pd.DataFrame(),
        "curves": pd.concat(first.assign(speaker_hz=hz, model_hz=0.8 * hz) for hz in (0, 4000)),
        "likelihoods": pd.DataFrame(),
    }
    return RunRecord(**DESCRIPTION | fields | changes)


def made_up_voices(speaker="007", label="u1, five"):
    """A training speaker, a test speaker who is a quarter higher, and one in whom nothing was found."""
    measured = {"f0": 120, "f1": 500, "f2": 1500, "f3": 2500, "sg1": 600, "sg2": 1400, "sg3": 2300}
    measures, vowels = [], []
    for split, name, scale in [("train", "NA", 1), ("test", speaker, 1.25), ("test", "mute", np.nan)]:
        who = {"split": split, "speaker": name}
        rest = {
            "detected_sg2_hz": scale * 1450,
            "detected_rule": "dip" if scale > 0 else "",
            "child": scale > 1,
        }
        measures.append(who | {f"{key}_hz": scale * hz for key, hz in measured.items()} | rest)
        vowels += [who | {"f1_hz": scale * f1, "f2_hz": scale * f2} for f1, f2 in [(300, 2200), (700, 1100)]]
    times_s = np.arange(20) / 100
    examples = [
        Sg2Example(
            label=label,
            rule=rule,
            sg2_hz=1812.0,
            expected_hz=1750.0,
            time_s=time_s,
            times_s=times_s,
            f2_hz=np.where(times_s > 0.02, 1400 + 4000 * times_s, np.nan),
            f2_energy_db=np.where(times_s > 0.02, -times_s, np.nan),
            spectrogram_db=np.random.default_rng(0).normal(size=(20, 33)),
            spectrogram_times_s=times_s,
            spectrogram_hz=np.linspace(0, 4000, 33),
        )
        for rule, time_s in [("jump", 0.1), ("formula", None)]
    ]
    return VoiceRecord(measures=pd.DataFrame(measures), vowels=pd.DataFrame(vowels), examples=tuple(examples))


@pytest.fixture(scope="session")
def make_voices():
    return made_up_voices


@pytest.fixture(scope="session")
def from_errors():
    return record_of_errors


@pytest.fixture(scope="session")
def make_record():
    return made_up_record


def searched_record(speakers=("a", "b", "c"), **changes):
    """An oracle and a grid on the first two speakers, and a simplex on all. A speaker says ten words."""
    errors = {"none": [9, 8, 7], "oracle": [1, 0], "grid": [2, 3], "simplex": [4, 3, 2]}
    plain = record_of_errors({(method, "all", "1"): [counts] for method, counts in errors.items()})
    names = {"speaker": {f"s{number}": name for number, name in enumerate(speakers)}}
    people = plain.speakers.replace(names)
    keys = people.loc[people["method"] != "none", [*KEY_COLUMNS, "speaker"]]
    warps = keys.assign(draw=1, utterance="", on_edge=False, words_heard=10, rule="", estimated=True)
    warps = warps.assign(alpha=np.arange(7) / 10 - 0.1, k=1.25, evaluations=np.where(keys["method"] == "simplex", 3, 6))
    points = {
        "oracle": [{"alpha": a, "k": k, "wer": 100 * a + 10 * k} for a in (0, 0.1, 0.2) for k in (1, 2)],
        "grid": [{"alpha": a, "k": k, "log_likelihood": a - k} for a in (0, 0.1, 0.2) for k in (1, 2)],
        "simplex": [
            {"step": step, "alpha": step / 20, "k": 1.5, "log_likelihood": value}
            for step, value in enumerate([-5, -np.inf, -4], 1)
        ],
    }
    chosen = keys[keys["speaker"].isin(speakers[:2])].to_dict("records")
    oracle = plain.results["method"] == "oracle"
    hz = (np.arange(512) + 0.5) * 4000 / 512
    published = {"published_headings": ("X", "Y"), "published": {"oracle": (12, 0.125), "simplex": (3, None)}}
    whole = (Column("WER %", "mfcc", "all", 1.0, "plain"),)
    tables = (
        PaperTable("One", whole, shows="errors", **published),
        PaperTable("Two", whole, {"grid": (-0.5,)}, shows="parameters", published_headings=("X",)),
        PaperTable("Three", whole, {"none": (50,), "simplex": (40,)}, shows="time", published_headings=("X",)),
    )
    fields = {
        "results": plain.results.assign(oracle=oracle, supervised=oracle, seconds=[1, 2, 3, 4.25]),
        "hypotheses": plain.hypotheses.replace(names),
        "speakers": people,
        "curves": plain.curves.replace(names),
        "warps": warps,
        "surfaces": pd.DataFrame(key | point for key in chosen for point in points[key["method"]]),
        "spectrum": pd.DataFrame({"utterance": speakers[0], "time_s": 0.5, "hz": hz, "power_db": np.cos(hz / 99)}),
        "paper": Paper("P", "P", "Far", tables, figures=("surfaces", "warp-families", "warped-spectra", "jacobian")),
    }
    return replace(plain, **fields | changes)


@pytest.fixture(scope="session")
def searched():
    return searched_record

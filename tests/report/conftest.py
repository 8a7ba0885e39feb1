import numpy as np
import pandas as pd
import pytest

from asrnorm.corpus.data import Speaker
from asrnorm.evaluate.summary import summarise, summarise_draws, summarise_speakers
from asrnorm.report.record import RunRecord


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
        "corpus": "made-up",
        "synthetic": False,
        "results": results,
        "draws": summarise_draws(hypotheses),
        "hypotheses": hypotheses,
        "speakers": summarise_speakers(hypotheses, people),
        "warps": pd.DataFrame(warps).assign(draw=1, rule=""),
        "curves": pd.DataFrame(curves),
        "likelihoods": pd.DataFrame(likelihoods),
        "notes": ("Words are spelt by their letters.",),
        "facts": {"Front end": "13 MFCCs"},
        "marks": ("Closed language model.",),
    }
    return RunRecord(**fields | changes)


@pytest.fixture(scope="session")
def make_record():
    return made_up_record

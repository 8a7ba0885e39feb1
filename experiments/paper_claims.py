"""The papers' claims, each with its comparisons, its margin and the task that decides it.

A margin is the relative reduction in word errors that the paper reports, pooled over its cells that the claim covers.
We compare some of those cells. Where the paper gives no size, `source` says what stands in.
The deciding task is the largest that has the paper's speakers and set-up.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from verdicts import Kind


@dataclass(frozen=True)
class Comparison:
    method: str
    rival: str
    conditions: Mapping[str, str] = field(default_factory=dict)
    suffix: str = ""  # of the run's name


@dataclass(frozen=True)
class Claim:
    text: str
    runs: str  # in results/, with {} for the task
    tasks: Sequence[str]  # the first decides
    comparisons: Sequence[Comparison]  # their errors are pooled
    margin: float
    source: str  # of the margin
    kind: Kind = "better"
    worst: int | None = None  # only so many speakers: those with the highest WER under none
    note: str = ""
    formula: bool = False  # whether results/formula has the deciding run again, with Sg2 from F3


def reduction(ours: Sequence[float], theirs: Sequence[float]) -> float:
    """Of published rates or counts, in per cent."""
    return 100 * (1 - sum(ours) / sum(theirs))


def few_words(method: str, rival: str, suffix: str = "") -> list[Comparison]:
    return [Comparison(method, rival, {"features": "mfcc", "enroll_words": words}, suffix) for words in "147"]


def sg2_against_likelihood(suffix: str = "") -> list[Comparison]:
    return [*few_words("ls-sg2", "ls-ml", suffix), *few_words("ms-sg2", "ms-ml", suffix)]


WANG, ARSIKERE, DOGNIN = "papers/wang2009-{}", "papers/arsikere2013-{}", "papers/dognin2003-{}"
CHILDREN = ("sentences", "digits", "vowels")
PLP = {"features": "plp", "enroll_words": "7"}

# Wang's Tables 1 and 2, at 1, 4, 7, 10 and 15 words.
LS_ML, LS_ML_PLP = (7.48, 6.34, 5.42, 4.99, 4.91), (7.62, 6.90, 5.78, 5.64, 5.25)
MS_ML, BS_ML, BO_ML = (6.33, 5.47, 4.48, 4.11, 4.08), (6.21, 5.63, 4.56, 4.30, 4.13), (6.00, 5.94, 5.33, 4.96, 4.65)
BY_SG2 = (6.11, 5.57, 5.05, 5.29, 4.81, 4.05, 6.15, 5.71, 5.51, 5.17, 4.76, 4.09)  # at 1, 4 and 7 words
SG2_GAIN = reduction(BY_SG2, (*LS_ML[:3], *MS_ML[:3], *LS_ML_PLP[:3], *BS_ML[:3]))
LEAST_SIGNIFICANT = (reduction([2.8], [3.1]), "it gives no size; the least gain that it calls significant in Table 1")
SHORTENED = "Each search has 20 s of a speaker, and bpt-ml the paper's ranges at twice its step: 441 points."
MEASURED_ONCE = (
    "The resonances are measured once for each speaker, against the training speakers' means. The paper measures each "
    "utterance, against fixed references. The run's table of warps counts those on the edge of the paper's grid."
)
WHOLE_GAIN = reduction([43.15, 38.92], [44.47, 40.05])

CLAIMS = [
    Claim(
        "Wang: VTLN by likelihood helps children",
        WANG,
        CHILDREN,
        few_words("ls-ml", "none"),
        reduction(LS_ML[:3], [37.63] * 3),
        "Table 1, LS-ML against the baseline, at 1 to 7 words",
    ),
    Claim(
        "Wang: a Mel or Bark shift beats linear scaling",
        WANG,
        CHILDREN,
        [*few_words("ms-ml", "ls-ml"), Comparison("bs-ml", "ls-ml", PLP)],
        reduction(MS_ML + BS_ML, LS_ML + LS_ML_PLP),
        "Tables 1 and 2, MS-ML and BS-ML against LS-ML",
    ),
    Claim(
        "Wang: the Bark shift beats the Bark offset",
        WANG,
        CHILDREN,
        [Comparison("bs-ml", "bo-ml", PLP)],
        reduction(BS_ML[1:], BO_ML[1:]),
        "Table 2, from 4 words up, since the paper excepts one word",
    ),
    Claim(
        "Wang: Sg2 beats likelihood on 1, 4 and 7 words",
        WANG,
        CHILDREN,
        sg2_against_likelihood(),
        SG2_GAIN,
        "Tables 1 and 2, all warps at 1 to 7 words",
        formula=True,
    ),
    Claim(
        "Wang's open question: Sg2 beats likelihood in noise",
        WANG,
        ("digits",),
        [*sg2_against_likelihood("-white"), *sg2_against_likelihood("-babble")],
        SG2_GAIN,
        "the paper has no noise; its gain on clean speech",
        note="The noise is at 10 dB. The digits decide, since the sentences are half wrong without any noise.",
        formula=True,
    ),
    Claim(
        "Arsikere: PW1 beats CVTLN for the ten worst children",
        ARSIKERE,
        CHILDREN,
        [Comparison("pw1", "cvtln", {"train_fraction": "1"})],
        reduction([4.9], [5.9]),
        "Table 1, the subset with full training",
        worst=10,
        note=MEASURED_ONCE,
        formula=True,
    ),
    Claim(
        "Arsikere: PW1 beats CVTLN with a quarter of the training data",
        ARSIKERE,
        CHILDREN,
        [Comparison("pw1", "cvtln", {"train_fraction": "0.25"})],
        reduction([2.9], [3.4]),
        "Table 1, all children with Tr/4",
        note=MEASURED_ONCE,
        formula=True,
    ),
    Claim(
        "Arsikere: CVTLN beats the F3 ratio",
        "papers/arsikere2013-rivals-{}",
        CHILDREN[:2],
        [Comparison("cvtln", "ls-f3")],
        *LEAST_SIGNIFICANT,
    ),
    Claim(
        "Arsikere: CVTLN beats the Mel shift",
        "papers/arsikere2013-rivals-{}",
        CHILDREN[:2],
        [Comparison("cvtln", "ms-ml")],
        *LEAST_SIGNIFICANT,
    ),
    Claim(
        "Arsikere: PW2 beats CVTLN for matched adults, with normalized training",
        "papers/arsikere2013-wsj-{}",
        ("sentences",),
        [Comparison("pw2", "cvtln", {"training": "normalized"})],
        reduction([7.7], [8.0]),
        "Table 2, train and test; the paper finds it not significant",
        note=MEASURED_ONCE,
    ),
    Claim(
        "Dognin: two parameters beat one",
        DOGNIN,
        ("sentences",),
        [Comparison("bpt-ml", "ls-ml"), Comparison("bpt-ml", "blt-ml")],
        reduction([115, 216] * 2, [127, 221, 131, 219]),
        "Table 1, of oracles. We compare by likelihood, since an oracle gains from its 1,681 tries alone",
        note=SHORTENED,
    ),
    Claim(
        "Dognin: 50 evaluations of Nelder-Mead do as well as the grid",
        DOGNIN,
        ("sentences",),
        [Comparison("bpt-nm-1best", "bpt-ml"), Comparison("bpt-nm-nbest", "bpt-ml")],
        WHOLE_GAIN,
        "Table 4, the whole gain over no VTLN",
        "no worse",
        note=SHORTENED,
    ),
    Claim(
        "Dognin: the best hypothesis does as well as the 100 best",
        DOGNIN,
        ("sentences",),
        [Comparison("bpt-nm-1best", "bpt-nm-nbest")],
        WHOLE_GAIN,
        "Table 4, the whole gain over no VTLN",
        "no worse",
        note=SHORTENED,
    ),
    Claim(
        "After Pitz, whose matrix is exact on all cepstra: on 12 it still equals the warp",
        "tasks/{}",
        (*CHILDREN, "an4"),
        [Comparison("ls-matrix", "ls-ml")],
        WHOLE_GAIN,
        "the paper recognises no speech; Dognin's whole gain, the least effect of VTLN in these papers",
        "equal",
    ),
]

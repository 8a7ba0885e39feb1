"""Each paper's claims against the runs in results/. The verdicts follow from one rule, stated in the table."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from kept import RESULTS, Row, write

from asrnorm.evaluate.comparisons import holm
from asrnorm.evaluate.statistics import SIGNIFICANCE
from asrnorm.report.cells import Table, p_cell
from asrnorm.report.markup import markdown

SAME_POINTS = 2.0
WANG = ("papers/wang2009-hillenbrand", "papers/wang2009-digits")
ARSIKERE = ("papers/arsikere2013-hillenbrand", "papers/arsikere2013-digits")
TASKS = ("tasks/hillenbrand", "tasks/digits", "tasks/speechocean", "tasks/an4")


@dataclass(frozen=True)
class Contrast:
    runs: Sequence[str]
    method: str
    rival: str
    conditions: Mapping[str, str] = field(default_factory=dict)
    worst: int | None = None  # only so many speakers, the baseline's worst

    def pairs(self) -> Iterator[tuple[str, Row, Row]]:
        for run in self.runs:
            baseline = {key: value for key, value in self.conditions.items() if key in ("features", "train_fraction")}
            ours, theirs, plain = (
                Row.read(RESULTS / run, name, **(baseline if name == "none" else self.conditions))
                for name in (self.method, self.rival, "none")
            )
            if self.worst:
                worst = (-plain.errors / plain.words).sort_index().sort_values(kind="stable").index[: self.worst]
                ours, theirs = ours.of(worst), theirs.of(worst)
            details = [run, *(f"{key}={value}" for key, value in self.conditions.items())]
            yield f"{self.method} against {self.rival}: {', '.join(details)}", ours, theirs


@dataclass(frozen=True)
class Claim:
    text: str
    contrasts: Sequence[Contrast]
    equal: bool = False  # the claim is that the two do equally well, and not that the first does better


def wang(method: str, rival: str, features: str, words: str) -> Contrast:
    return Contrast(WANG, method, rival, {"features": features, "enroll_words": words})


CLAIMS = [
    Claim("Wang: a warp by likelihood helps children", [wang("ls-ml", "none", "mfcc", "15")]),
    Claim("Wang: nonlinear beats linear", [wang("ms-ml", "ls-ml", "mfcc", "15"), wang("bs-ml", "ls-ml", "plp", "15")]),
    Claim("Wang: the Bark shift beats the Bark offset", [wang("bs-ml", "bo-ml", "plp", "15")]),
    Claim(
        "Wang: Sg2 beats likelihood on few words",
        [wang("ls-sg2", "ls-ml", "mfcc", "1"), wang("ms-sg2", "ms-ml", "mfcc", "1")],
    ),
    Claim(
        "Arsikere: PW1 helps the worst speakers most", [Contrast(ARSIKERE, "pw1", "cvtln", {"train_fraction": "1"}, 10)]
    ),
    Claim(
        "Arsikere: PW1 beats CVTLN on little training data",
        [Contrast(ARSIKERE, "pw1", "cvtln", {"train_fraction": "0.25"})],
    ),
    Claim(
        "Arsikere: PW2 beats CVTLN for adults, with normalized training",
        [
            Contrast(
                ["papers/arsikere2013-wsj-speechocean"],
                "pw2",
                "cvtln",
                {"train_fraction": "1", "training": "normalized"},
            )
        ],
    ),
    Claim("Dognin: two parameters beat one", [Contrast(TASKS, "bpt-ml", "ls-ml"), Contrast(TASKS, "bpt-ml", "blt-ml")]),
    Claim("Dognin: 50 evaluations do as well as the grid", [Contrast(TASKS, "bpt-nm-1best", "bpt-ml")], equal=True),
    Claim(
        "Dognin: the best hypothesis does as well as the 100 best",
        [Contrast(TASKS, "bpt-nm-1best", "bpt-nm-nbest")],
        equal=True,
    ),
    Claim("Pitz: the matrix equals the warp, here at 12 cepstra", [Contrast(TASKS, "ls-matrix", "ls-ml")], equal=True),
]


def judged(claim: Claim) -> tuple[str, Table | None]:
    if not all((RESULTS / run).exists() for contrast in claim.contrasts for run in contrast.runs):
        return "not run", None
    names, ours, theirs = zip(*(pair for contrast in claim.contrasts for pair in contrast.pairs()), strict=True)
    p_values = holm(list(map(Row.p_value, ours, theirs)))
    intervals = list(map(Row.difference_interval, ours, theirs))
    counted = [row.by_formula <= 0.5 for row in ours]
    signs = {
        a.wer < b.wer for a, b, p, ok in zip(ours, theirs, p_values, counted, strict=True) if ok and p < SIGNIFICANCE
    }
    if claim.equal:
        close = all(low > -SAME_POINTS and high < SAME_POINTS for low, high in intervals)
        verdict = "contradicted" if signs else "confirmed" if close else "undecided"
    else:
        verdict = "undecided" if len(signs) != 1 else "confirmed" if True in signs else "contradicted"
    columns = {
        "Comparison": names,
        "WER %": [f"{row.wer:.1f}" for row in ours],
        "Rival's": [f"{row.wer:.1f}" for row in theirs],
        "Difference, 95%": [f"{low:+.1f} to {high:+.1f}" for low, high in intervals],
        "p": list(map(p_cell, p_values)),
    }
    if any(row.by_formula for row in ours):
        columns["Sg2 by formula"] = [f"{row.by_formula:.0%}" for row in ours]
    return verdict, Table(f"{claim.text}: {verdict}", columns, ())


def main() -> None:
    verdicts, tables = zip(*map(judged, CLAIMS), strict=True)
    notes = (
        "These are verdicts on free corpora, not on the papers' own. Each claim's comparisons follow.",
        f"Confirmed: some comparison favours the claim with p < {SIGNIFICANCE}, and none opposes it so. Contradicted: "
        "the reverse. p is the paired test over speakers, corrected by Holm's method within the claim.",
        "A claim of equality is contradicted by any such difference, and confirmed only if every interval lies within "
        f"{SAME_POINTS:g} points of zero.",
        "A comparison in which Sg2 mostly fell back to the formula from F3 counts neither way.",
        "Command: python experiments/claims.py",
    )
    summary = Table("The papers' claims", {"Claim": [claim.text for claim in CLAIMS], "Verdict": verdicts}, notes)
    write(RESULTS / "claims", *map(markdown, (summary, *filter(None, tables))))


if __name__ == "__main__":
    main()

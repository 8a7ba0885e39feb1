"""Run asrnorm on the free corpora. Each run goes into runs/results, and its tables into results/."""

import argparse
from fnmatch import fnmatch
from pathlib import Path

from kept import RESULTS, ROOT, WORK, keep

from asrnorm.cli import main as asrnorm

BY_LIKELIHOOD = "fixed,ls-ml,ms-ml,bs-ml,bo-ml,eide-ml,blt-ml,bpt-ml,bpt-nm-1best,bpt-nm-nbest,ls-matrix,ls-jacobian"
BY_VOICE = "ls-sg2,ms-sg2,bs-sg2,ls-f3,ms-f0"
BY_UTTERANCE = "cvtln,bpar,rvtln,pw1"  # pw2 leaves children unwarped
EVERY = f"methods=[none,{BY_LIKELIHOOD},{BY_VOICE},{BY_UTTERANCE},ls-ubm,fmllr,auto,ls-oracle] repeats=5"
FEW = "none,ls-ml,ls-matrix,auto"
HEADLINE = "methods=[none,ls-ml,auto] repeats=3"
DEFAULT_WEIGHTS = "decode.lm_weight=16 decode.word_penalty=0"
VOWELS, DIGITS = "corpus=hillenbrand", "corpus=speechocean-digits"
OURS = "--config-dir experiments/configs"
SENTENCES = f"{OURS} corpus=speechocean repeats=3"
WANG = "experiment=wang2009 enroll.draws=1 repeats=5"  # each training draws its own words
IN_NOISE = f"{OURS} experiment=wang2009-noise repeats=5"
ARSIKERE = "experiment=arsikere2013 repeats=3"
RIVALS = f"{OURS} experiment=arsikere2013-rivals methods=[none,cvtln,ls-f3,ms-ml] repeats=3"
# Dognin's searches are the costliest. So each has 20 s of a speaker, and the grid twice the paper's step.
SEARCHES = ("ls-ml", "blt-ml", "bpt-ml", "bpt-nm-nbest", "bpt-nm-1best")
DOGNIN = f"methods=[none,{','.join(SEARCHES)}] {' '.join(f'methods.{name}.search_s=20' for name in SEARCHES)}"
DOGNIN += " methods.bpt-ml.grid.alpha=[-0.2,0.2,0.02] methods.bpt-ml.grid.k=[0.8,1.2,0.02]"
FOR_WANG = "methods=[none,ls-ml,ms-ml,bs-ml,bo-ml,ls-sg2,ms-sg2]"
SG2_BY_FORMULA = "methods=[none,ls-sg2,ms-sg2] voice.detector=formula"
PW1_BY_FORMULA = "methods=[none,pw1] voice.detector=formula"
# In the order of building: the longest first, and a run after the one whose models it shares.
RUNS = {
    "papers/dognin2003-sentences": f"{SENTENCES} experiment=dognin2003-sentences {DOGNIN}",
    "papers/wang2009-sentences": f"{SENTENCES} experiment=wang2009-sentences {FOR_WANG}",
    "papers/arsikere2013-sentences": f"{SENTENCES} experiment=arsikere2013-sentences methods=[none,cvtln,pw1]",
    "papers/arsikere2013-wsj-sentences": f"{SENTENCES} experiment=arsikere2013-wsj-sentences methods=[none,cvtln,pw2]",
    "tasks/sentences": f"corpus=speechocean model=triphone {DEFAULT_WEIGHTS} methods=[{FEW}] repeats=3",
    "tasks/digits": f"{DIGITS} {EVERY}",
    "tasks/vowels": f"{VOWELS} {EVERY}",
    "tasks/an4": f"corpus=an4 model=triphone methods=[{FEW},fmllr] repeats=5",
    "formula/wang2009-sentences": f"{SENTENCES} experiment=wang2009-sentences {SG2_BY_FORMULA}",
    "formula/arsikere2013-sentences": f"{SENTENCES} experiment=arsikere2013-sentences {PW1_BY_FORMULA}",
    "papers/arsikere2013-rivals-sentences": f"{RIVALS} corpus=speechocean {DEFAULT_WEIGHTS}",
    "papers/wang2009-digits": f"{DIGITS} {WANG}",
    "papers/wang2009-vowels": f"{VOWELS} {WANG}",
    "papers/arsikere2013-digits": f"{DIGITS} {ARSIKERE}",
    "papers/arsikere2013-vowels": f"{VOWELS} {ARSIKERE}",
    "papers/arsikere2013-rivals-digits": f"{RIVALS} {DIGITS} corpus.train.group=adults",
    **{
        f"{folder}/wang2009-digits-{noise}": f"{IN_NOISE} {DIGITS} noise.source={noise} {methods}"
        for folder, methods in {"papers": "methods=[none,ls-ml,ms-ml,ls-sg2,ms-sg2]", "formula": SG2_BY_FORMULA}.items()
        for noise in ("white", "babble")
    },
    "papers/dognin2003-vowels": f"{VOWELS} experiment=dognin2003",
    "papers/pitz2001-vowels": f"{VOWELS} experiment=pitz2001 repeats=5",
    "variants/an4-lda": "corpus=an4 model=triphone model.lda_mllt=true methods=[none,fmllr] repeats=3",
    "variants/vowels-alone": f"{VOWELS} corpus.utterances_alone=true {HEADLINE}",
    "variants/vowels-one-word": f"{VOWELS} enroll.words=1 {HEADLINE}",
    "variants/vowels-reversed": f"{VOWELS} corpus.train.group=children corpus.test.group=men {HEADLINE}",
}
CORPORA = ("hillenbrand", "an4", "speechocean")


def corpus_options(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    for corpus in CORPORA:
        parser.add_argument(f"--{corpus}", type=Path, help="its folder; otherwise it is downloaded")
    parser.add_argument("--jobs", default="null")
    return parser


def arguments(command: str, out: Path, options: argparse.Namespace) -> list[str]:
    root = next(getattr(options, corpus) for corpus in CORPORA if f"corpus={corpus}" in command)
    words = [str(ROOT / word) if word.startswith("experiments/") else word for word in command.split()]
    return [*words, f"corpus.root={root or 'null'}", f"out={out}", f"jobs={options.jobs}"]


def run(command: str, out: Path, options: argparse.Namespace, *more: str) -> None:
    if status := asrnorm([*arguments(command, out, options), *more]):
        raise SystemExit(status)


def main() -> None:
    parser = corpus_options(__doc__)
    parser.add_argument("patterns", nargs="*", metavar="RUN", help=f"such as 'papers/*'; by default {' '.join(RUNS)}")
    options = parser.parse_args()
    for pattern in options.patterns or ["*"]:
        if not (names := [name for name in RUNS if fnmatch(name, pattern)]):
            parser.error(f"there is no run {pattern}")
        for name in names:
            run(RUNS[name], WORK / name, options)
            keep(WORK / name, RUNS[name].split(), RESULTS / name)


if __name__ == "__main__":
    main()

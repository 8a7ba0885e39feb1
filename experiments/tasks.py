"""Run asrnorm on the free corpora, and keep each run's tables in results/."""

import argparse
from fnmatch import fnmatch
from pathlib import Path
from tempfile import TemporaryDirectory

from kept import RESULTS, keep

from asrnorm.cli import main as asrnorm

BY_LIKELIHOOD = "fixed,ls-ml,ms-ml,bs-ml,bo-ml,eide-ml,blt-ml,bpt-ml,bpt-nm-1best,bpt-nm-nbest,ls-matrix,ls-jacobian"
BY_VOICE = "ls-sg2,ms-sg2,bs-sg2,ls-f3,ms-f0"
BY_UTTERANCE = "cvtln,bpar,rvtln,pw1,pw2"
ORACLES = "ls-oracle,eide-oracle,blt-oracle,bpt-oracle"
ALL = f"methods=[none,{BY_LIKELIHOOD},{BY_VOICE},{BY_UTTERANCE},fmllr,auto,{ORACLES}]"
# An oracle decodes everything at every point of its grid.
HALF_GRID = "methods.bpt-oracle.grid.alpha=[-0.5,0.5,0.05] methods.bpt-oracle.grid.k=[0.6,1.6,0.05]"
FEW_POINTS = (
    "methods.ls-oracle.grid.alpha=[0.8,1.05,0.05] methods.eide-oracle.grid.k=[0.8,1.05,0.05] "
    "methods.blt-oracle.grid.a=[-0.03,0.12,0.03] "
    "methods.bpt-oracle.grid.alpha=[0,0.24,0.08] methods.bpt-oracle.grid.k=[0.9,1.1,0.1]"
)
NARROW_BEAM = "decode.beam=170 decode.max_active=1000"
# The sentences are decoded some sixty times. The weights are those that variants/children-triphone chooses on dev.
QUICK = f"decode.lm_weight=19 decode.word_penalty=0 {NARROW_BEAM}"
HEADLINE = "methods=[none,ls-ml,auto]"
FORMULA = "methods=[none,ls-sg2,ms-sg2,bs-sg2] voice.detector=formula"
ALONE = "corpus=hillenbrand corpus.utterances_alone=true"
TRIPHONES = "corpus=speechocean model=triphone"
# Every eighth test child by name.
SAMPLE = "corpus.test.speakers=[0003,0112,1061,1502,3014,5017,5547,8584]"
TRIAL = "methods=[none,cvtln,pw1,eide-ml]"
# The sentence task's dev speakers, in the place of its test speakers.
DEV_CHILDREN = (
    "corpus=speechocean corpus.test.part=train corpus.test.speakers=["
    "0131,3002,3020,3021,3046,3049,3068,3083,3088,3208,3423,3636,3837,5195,5218,5401,5408,"
    "5414,5418,5424,5551,6010,6048,6121,6401,6504,6912,7551,8057,8585,9034,9070,9556]"
)
RUNS = {
    "repeats/hillenbrand": f"corpus=hillenbrand {HEADLINE} repeats=5",
    "repeats/digits": f"corpus=speechocean-digits {HEADLINE} repeats=5",
    "repeats/an4": f"corpus=an4 model=triphone {HEADLINE} repeats=5",
    "trial/hillenbrand": f"corpus=hillenbrand {TRIAL} repeats=5",
    "trial/dev-children": f"{DEV_CHILDREN} {QUICK} {TRIAL} repeats=3",
    "tasks/hillenbrand": f"corpus=hillenbrand {ALL} {HALF_GRID}",
    "tasks/digits": f"corpus=speechocean-digits {ALL} {HALF_GRID}",
    "tasks/an4": f"corpus=an4 model=triphone {ALL} {HALF_GRID}",
    "tasks/speechocean": f"{TRIPHONES} {QUICK} {ALL} {FEW_POINTS}",
    "variants/hillenbrand-alone": f"{ALONE} {HEADLINE}",
    "variants/hillenbrand-alone-unpooled": f"{ALONE} methods=[none,auto] methods.auto.pool=false",
    "variants/hillenbrand-one-word": f"corpus=hillenbrand enroll.words=1 {HEADLINE}",
    "variants/hillenbrand-reversed": f"corpus=hillenbrand corpus.train.group=children corpus.test.group=men {HEADLINE}",
    "variants/hillenbrand-formula": f"corpus=hillenbrand {FORMULA}",
    "variants/digits-formula": f"corpus=speechocean-digits {FORMULA}",
    "variants/an4-monophone": "corpus=an4 methods=none",
    "variants/an4-normalized": "corpus=an4 model=triphone train.normalized=true",
    "variants/an4-lda": "corpus=an4 model=triphone model.lda_mllt=true methods=[none,fmllr]",
    "variants/children-triphone": TRIPHONES,
    "variants/children-monophone": "corpus=speechocean methods=none",
    "variants/adults-triphone": f"{TRIPHONES} corpus.test.group=adults methods=none",
    "variants/adults-monophone": "corpus=speechocean corpus.test.group=adults methods=none",
    "papers/wang2009-hillenbrand": "experiment=wang2009 corpus=hillenbrand",
    "papers/wang2009-digits": "experiment=wang2009 corpus=speechocean-digits",
    "papers/wang2009-tball": f"experiment=wang2009-tball corpus=speechocean {SAMPLE} corpus.dev_share=0",
    "papers/arsikere2013-hillenbrand": "experiment=arsikere2013 corpus=hillenbrand",
    "papers/arsikere2013-digits": "experiment=arsikere2013 corpus=speechocean-digits",
    "papers/arsikere2013-wsj-speechocean": f"experiment=arsikere2013-wsj corpus=speechocean {QUICK}",
    "papers/dognin2003-hillenbrand": "experiment=dognin2003 corpus=hillenbrand",
    "papers/pitz2001-hillenbrand": "experiment=pitz2001 corpus=hillenbrand",
    "papers/pitz2001-an4": "experiment=pitz2001 corpus=an4",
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
    return [*command.split(), f"corpus.root={root or 'null'}", f"out={out}", f"jobs={options.jobs}"]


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
            with TemporaryDirectory() as out:
                run(RUNS[name], Path(out), options)
                keep(Path(out), RUNS[name].split(), RESULTS / name)


if __name__ == "__main__":
    main()

"""Run asrnorm on the free corpora, and keep each run's tables in results/."""

import argparse
import shlex
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from asrnorm.cli import main as asrnorm

METHODS = "methods=[none,fixed,ls-ml,ms-ml,bs-ml,bo-ml,ls-sg2,ms-sg2,bs-sg2,ls-f3,ms-f0,cvtln,bpar,rvtln,pw1]"
WIDE = "grids.linear=null grids.mel=null grids.bark=null"
SG2 = "methods=[none,ls-sg2,ms-sg2,bs-sg2] voice.detector=formula"
RUNS = {
    "tasks/hillenbrand": f"corpus=hillenbrand {METHODS}",
    "tasks/hillenbrand-formula": f"corpus=hillenbrand {SG2}",
    "tasks/digits": "corpus=speechocean-digits methods=[none,fixed,ls-ml,ms-ml,bs-ml,bo-ml,ls-sg2,ms-sg2,bs-sg2]",
    "tasks/digits-formula": f"corpus=speechocean-digits {SG2}",
    "tasks/digits-wide": f"corpus=speechocean-digits {METHODS} {WIDE}",
    "tasks/an4-monophone": "corpus=an4",
    "tasks/an4-triphone": "corpus=an4 model=triphone",
    "tasks/an4-normalized": "corpus=an4 model=triphone train.normalized=true",
    "tasks/children-triphone": "corpus=speechocean model=triphone",
    "tasks/children-monophone": "corpus=speechocean methods=none",
    "tasks/adults-triphone": "corpus=speechocean corpus.test.group=adults model=triphone methods=none",
    "tasks/adults-monophone": "corpus=speechocean corpus.test.group=adults methods=none",
    "papers/wang2009-hillenbrand": "experiment=wang2009 corpus=hillenbrand",
    "papers/wang2009-digits": "experiment=wang2009 corpus=speechocean-digits",
    "papers/wang2009-tball": "experiment=wang2009-tball corpus=speechocean corpus.test.age=[6,7] corpus.dev_share=0",
    "papers/arsikere2013-hillenbrand": "experiment=arsikere2013 corpus=hillenbrand",
    "papers/arsikere2013-digits": "experiment=arsikere2013 corpus=speechocean-digits",
    "papers/arsikere2013-wsj": "experiment=arsikere2013-wsj corpus=hillenbrand corpus.test.group=women",
}
CORPORA = ("hillenbrand", "an4", "speechocean")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", nargs="*", metavar="RUN", help=f"by default all of: {' '.join(RUNS)}")
    for corpus in CORPORA:
        parser.add_argument(f"--{corpus}", type=Path, help="its folder; otherwise it is downloaded")
    parser.add_argument("--jobs", default="null")
    parser.add_argument("--out", type=Path, default=Path(__file__).parents[1] / "results")
    options = parser.parse_args()
    if unknown := set(options.runs) - set(RUNS):
        parser.error(f"there is no run {min(unknown)}")
    for name in options.runs or RUNS:
        arguments = RUNS[name].split()
        root = next(getattr(options, corpus) for corpus in CORPORA if f"corpus={corpus}" in RUNS[name])
        with TemporaryDirectory() as out:
            if status := asrnorm([*arguments, f"corpus.root={root or 'null'}", f"out={out}", f"jobs={options.jobs}"]):
                return status
            (kept := options.out / name).mkdir(parents=True, exist_ok=True)
            shutil.copy(Path(out, "results.csv"), kept)
            tables = Path(out, "tables.md").read_text(encoding="utf-8")
            (kept / "tables.md").write_text(f"    asrnorm {shlex.join(arguments)}\n\n{tables}", encoding="utf-8")
    return 0


if __name__ == "__main__":
    raise SystemExit(main())

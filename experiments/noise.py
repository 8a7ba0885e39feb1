"""Whether a warp from the voice survives noise better than one from likelihood, on Hillenbrand's vowels."""

import shlex
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from kept import RESULTS, write
from tasks import corpus_options, run

from asrnorm.report.combined import noise_tables
from asrnorm.report.comparison import read_runs
from asrnorm.report.markup import markdown

SWEEP = (
    "-m corpus=hillenbrand methods=[none,ls-ml,ls-sg2,ls-f3,ms-f0] noise.source=white,babble "
    "noise.snr_db=null,20,10,0 repeats=5"
)


def main() -> None:
    parser = corpus_options(__doc__)
    parser.add_argument("settings", nargs="*", metavar="KEY=VALUE", help="further ones, or in place of the sweep's")
    parser.add_argument("--out", type=Path, default=RESULTS / "noise")
    options = parser.parse_intermixed_args()
    arguments = list({each.partition("=")[0]: each for each in (*SWEEP.split(), *options.settings)}.values())
    with TemporaryDirectory() as out:
        run(" ".join(arguments), Path(out), options)
        write(
            options.out, f"    asrnorm {shlex.join(arguments)}\n", *map(markdown, noise_tables(read_runs([Path(out)])))
        )
        shutil.copy(Path(out, "noise.csv"), options.out)


if __name__ == "__main__":
    main()

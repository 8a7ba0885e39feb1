"""Time and memory of a whole run as the corpus grows tenfold."""

import csv
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from command_timing import descendants
from recording import hardware, keep, option_parser

from asrnorm.corpus.data import Corpus
from asrnorm.corpus.load import load_corpus
from asrnorm.corpus.settings import CorpusSettings, Selection
from asrnorm.corpus.sizes import describe
from asrnorm.report.cells import Table, cells

COMMAND = "python experiments/benchmarks/scaling.py --speechocean DIR"
COPIES = (1, 10)


def write_manifest(corpus: Corpus, copies: int, folder: Path) -> Path:
    """Each copy has its own speakers and its own links to the audio, so that nothing is known of it beforehand."""
    path = folder / "corpus.csv"
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["audio", "text", "speaker", "split"])
        for copy in range(copies):
            for split in ("train", "test"):
                for each in getattr(corpus, split):
                    (link := folder / f"{copy}-{each.path.name}").symlink_to(each.path)
                    writer.writerow([link.name, " ".join(corpus.transcripts[each.id]), f"{copy}-{each.speaker}", split])
    return path


def measure(arguments: list[str]) -> tuple[float, float, float]:
    """Seconds on the clock, seconds of all processes, and the peak MB of the largest process."""
    began = time.perf_counter()
    with descendants() as usages:
        _, status, usage = os.wait4(subprocess.Popen([sys.executable, "-m", "asrnorm", *arguments]).pid, 0)
        usages.append(usage)
    if status:
        raise SystemExit(1)
    peak = max(each.ru_maxrss for each in usages) * (1 if sys.platform == "darwin" else 1024)
    return time.perf_counter() - began, sum(each.ru_utime + each.ru_stime for each in usages), peak / 1e6


def main() -> None:
    parser = option_parser(__doc__, "speechocean")
    parser.add_argument("--no-dask", action="store_true", help="leave out the larger corpus on dask")
    options = parser.parse_args()
    root, halves = options.speechocean.absolute(), ("train", "test")
    splits = {"train": Selection("men", part=halves), "test": Selection("children", part=halves)}
    corpus = load_corpus(CorpusSettings("speechocean-digits", root=root, **splits), data_dir=root, seed=0)
    hours, rows = sum(size.hours for size in describe(corpus)), []
    # The vocabulary of the digits, as in their own task.
    lines = [f"-1 {word}" for word in (*corpus.language.words, "</s>")]
    arpa = "\n".join(["\\data\\", f"ngram 1={len(lines) + 1}", "\\1-grams:", "-99 <s>", *lines, "\\end\\", ""])
    for runner, copies in [*(("local", copies) for copies in COPIES), *[("dask", COPIES[-1])] * (not options.no_dask)]:
        with TemporaryDirectory() as folder:
            Path(folder, "digits.arpa").write_text(arpa, encoding="utf-8")
            task = [f"corpus.root={write_manifest(corpus, copies, Path(folder))}", f"corpus.lm={folder}/digits.arpa"]
            task += ["corpus=manifest", f"corpus.lexicon={root}/resource/lexicon.txt", f"runner={runner}", "jobs=2"]
            rows.append((runner, copies * hours, *measure([*task, f"out={folder}/out", f"cache={folder}/cache"])))
    runners, sizes, clock_s, processor_s, peaks = zip(*rows, strict=True)
    columns = {
        "Runner": runners,
        "Hours of audio": cells(sizes, ".1f"),
        "Seconds": cells(clock_s, ".0f"),
        "Times the first": cells((each / clock_s[0] for each in clock_s), ".1f"),
        "Processor seconds": cells(processor_s, ".0f"),
        "Times the first's": cells((each / processor_s[0] for each in processor_s), ".1f"),
        "Peak MB of a process": cells(peaks, ".0f"),
    }
    notes = (
        "Monophones at 16 kHz with none and ls-ml, from an empty cache, with jobs=2. A tenth of the audio is tested.",
        "The larger corpus is ten copies of the digits task under other names.",
        f"Processor: {hardware()}. Command: {COMMAND}",
    )
    keep(Table("A whole run as the corpus grows", columns, notes), options.out / "scaling.md")


if __name__ == "__main__":
    main()

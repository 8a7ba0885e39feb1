"""The peak memory of a whole run with triphones and a bigram of 5,000 words."""

import argparse
import resource
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from recording import RESULTS, keep

from asrnorm.corpus.text.lexicon import read_lexicon
from asrnorm.report.cells import Table

COMMAND = "python experiments/benchmarks/decoding_memory.py --speechocean DIR --cmudict FILE"
WORDS, FOLLOWERS = 5000, 160  # as many bigrams as the 5,000-word model of WSJ has


def random_bigram(words: list[str]) -> str:
    """An ARPA file in which each word has random followers. It has the size of a real one and not the sense."""
    rng = np.random.default_rng(0)
    lines = ["\\data\\", f"ngram 1={WORDS + 2}", f"ngram 2={WORDS * FOLLOWERS}", "\\1-grams:", "-1 </s>", "-99 <s> 0"]
    lines += [f"{np.log10(0.9 / WORDS):.4f} {word} -0.3" for word in words]
    lines.append("\\2-grams:")
    for word in words:
        followers = zip(rng.choice(WORDS, FOLLOWERS, replace=False), rng.dirichlet([1] * FOLLOWERS), strict=True)
        lines += [f"{np.log10(chance / 2):.4f} {word} {words[index]}" for index, chance in followers]
    return "\n".join([*lines, "\\end\\", ""])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--speechocean", type=Path, required=True)
    parser.add_argument("--cmudict", type=Path, required=True)
    parser.add_argument("--out", type=Path, default=RESULTS)
    options = parser.parse_args()
    words = np.random.default_rng(0).choice(sorted(filter(str.isalpha, read_lexicon(options.cmudict))), WORDS, False)
    with TemporaryDirectory() as folder:
        Path(folder, "bigram.arpa").write_text(random_bigram(words.tolist()), encoding="utf-8")
        corpus = ["corpus=speechocean", f"corpus.root={options.speechocean}", f"corpus.lexicon={options.cmudict}"]
        few = ["corpus.test.age=13", "corpus.dev.age=13", f"corpus.lm={folder}/bigram.arpa"]
        run = ["model=triphone", "methods=[none,ls-ml]", "jobs=1", f"out={folder}/out", f"cache={folder}/cache"]
        subprocess.run([sys.executable, "-m", "asrnorm", *corpus, *few, *run], check=True)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    columns = {"Words": [f"{WORDS:,}"], "Bigrams": [f"{WORDS * FOLLOWERS:,}"], "Peak MB": [f"{peak / 1e6:.0f}"]}
    notes = (
        "The process trains on speechocean's adults, then tunes, warps and decodes its children aged 13.",
        "The words are drawn from CMUdict, all of which is loaded. The bigram is synthetic.",
        f"Command: {COMMAND}",
    )
    keep(Table("Memory of a run with triphones", columns, notes), options.out / "decoding_memory.md")


if __name__ == "__main__":
    main()

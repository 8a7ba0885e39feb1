"""Tasks on speakers whom no packaged task tests. Settings are chosen by these alone."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from benchmarks.command_timing import work_folder

from asrnorm.corpus.load import load_corpus
from asrnorm.corpus.recipes import an4, hillenbrand
from asrnorm.corpus.request import Request
from asrnorm.corpus.settings import CorpusSettings, Selection

FOLDS, FEW_WORDS = 3, 3


@dataclass(frozen=True)
class Part:
    """One run. A task's rate is the sum of its parts' errors over that of their words."""

    task: str
    name: str
    settings: str


def _list(names: Iterable[str]) -> str:
    return "[" + ",".join(f"'{name}'" for name in sorted(names)) + "]"


def an4_parts(root: Path) -> Iterator[Part]:
    source = an4.read(Request(CorpusSettings(root=root), work_folder()))
    names = sorted({each.speaker for each in source.parts["train"]})

    def split(tested: list[str]) -> str:
        trained = f"corpus.train.speakers={_list(set(names) - set(tested))} corpus.dev_share=0"
        return f"corpus=an4 corpus.root={root} {trained} corpus.test.part=train corpus.test.speakers={_list(tested)}"

    for fold in range(FOLDS):
        yield Part("AN4, cross-validated", f"an4-{fold}", split(names[fold::FOLDS]))
        alone = f"{split(names[fold::FOLDS])} corpus.utterances_alone=true"
        yield Part("AN4, cross-validated, each utterance alone", f"an4-alone-{fold}", alone)
    yield Part("AN4, men to women", "an4-women", split([name for name in names if name[0] == "f"]))


def vowel_parts(root: Path) -> Iterator[Part]:
    # Single words have no weights to choose, so the dev split is never decoded.
    women = f"corpus=hillenbrand corpus.root={root} corpus.dev.group=children corpus.test.group=women"
    yield Part("Hillenbrand, men to women", "vowels", women)
    yield Part("Hillenbrand, men to women, each word alone", "vowels-alone", f"{women} corpus.utterances_alone=true")

    source = hillenbrand.read(Request(CorpusSettings(root=root), work_folder()))
    rng, folder = np.random.default_rng(0), work_folder()
    (folder / "vowels.dic").write_text("".join(f"{word} {' '.join(own[0])}\n" for word, own in source.lexicon.items()))
    (utterances,) = source.parts.values()
    rows = [(each.path, source.transcripts[each.id], each.speaker) for each in utterances if each.speaker[0] in "mw"]
    table = pd.DataFrame(rows, columns=["audio", "text", "speaker"])
    half = table.groupby("speaker").ngroup() % 2
    draw = table.groupby("speaker")["text"].transform(lambda own: rng.permutation(len(own)) // FEW_WORDS)
    for fold in range(2):
        for number in range(draw.max() + 1):
            name, trained = f"vowels-few-{fold}-{number}", half != fold
            own = table.assign(split=np.where(trained, "train", "test"))[trained | (draw == number)]
            own.to_csv(folder / f"{name}.csv", index=False)
            files = f"corpus.root={folder / name}.csv corpus.lexicon={folder / 'vowels.dic'}"
            settings = f"corpus=manifest {files} corpus.grammar=one-word corpus.dev_share=0"
            yield Part("Hillenbrand's adults, cross-validated, three words each", name, settings)


def sentence_parts(root: Path) -> Iterator[Part]:
    """Every second dev child, with a narrow beam, since the release decodes slowly."""
    children = Selection(group="children", part="train")
    settings = CorpusSettings("speechocean", root, train=Selection("adults"), dev=children, test=Selection("children"))
    names = sorted({each.speaker for each in load_corpus(settings, data_dir=work_folder(), seed=0).dev})
    split = f"corpus.dev.speakers={_list(names[:1])} corpus.test.part=train corpus.test.speakers={_list(names[1::2])}"
    fixed = "decode.lm_weight=16 decode.word_penalty=0 decode.beam=150"
    yield Part("speechocean's dev children", "sentences", f"corpus=speechocean corpus.root={root} {split} {fixed}")

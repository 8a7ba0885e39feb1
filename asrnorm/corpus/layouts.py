"""Which reader serves which corpus, and what it is given."""

from dataclasses import replace
from pathlib import Path

from asrnorm.corpus.data import Language
from asrnorm.corpus.download import local_folder
from asrnorm.corpus.recipes.an4 import read_an4
from asrnorm.corpus.recipes.commonvoice import read_commonvoice
from asrnorm.corpus.recipes.folder import read_folder
from asrnorm.corpus.recipes.hillenbrand import read_hillenbrand
from asrnorm.corpus.recipes.hub5 import read_hub5
from asrnorm.corpus.recipes.kaldi import read_kaldi
from asrnorm.corpus.recipes.lhotse import read_lhotse
from asrnorm.corpus.recipes.librispeech import read_librispeech
from asrnorm.corpus.recipes.manifest import read_manifest
from asrnorm.corpus.recipes.released import read_released_manifest
from asrnorm.corpus.recipes.speechocean import read_speechocean, read_speechocean_digits
from asrnorm.corpus.recipes.tidigits import read_tidigits
from asrnorm.corpus.recipes.wsj import read_wsj
from asrnorm.corpus.settings import CorpusSettings, Split, values_of
from asrnorm.corpus.source import Source
from asrnorm.errors import InputError


def read_sources(
    settings: CorpusSettings, *, data_dir: Path, seed: int, released: bool = False
) -> tuple[Source, Source | None]:
    """The corpus and, if training has one of its own, that."""
    if settings.name == "hub5" and not settings.train_root and settings.train_name in (None, "kaldi"):
        raise InputError(
            "Hub-5 is a test set. Give its folder as corpus.root, and the training data, such as a Kaldi folder of "
            "Switchboard, as corpus.train_root."
        )
    if not (settings.train_name or settings.train_root):
        return _read(settings, ("train", "dev", "test"), data_dir=data_dir, seed=seed, released=released), None
    source = _read(settings, ("dev", "test"), data_dir=data_dir, seed=seed, released=released)
    other = replace(settings, name=settings.train_name or settings.name, root=settings.train_root)
    try:
        return source, _read(other, ("train",), data_dir=data_dir, seed=seed, released=released)
    except InputError as error:
        raise InputError(str(error).replace("corpus.root", "corpus.train_root")) from error


def _read(settings: CorpusSettings, splits: tuple[Split, ...], *, data_dir: Path, seed: int, released: bool) -> Source:
    root, encoding = settings.root, settings.encoding
    named = {split: values_of(getattr(settings, split).part) for split in splits}
    wanted = {part for split, parts in named.items() for part in parts or (split,)}

    def folder() -> Path:
        if root is None:
            raise InputError(f"corpus.root is not set, and {settings.name} is not downloaded. Give its folder.")
        return local_folder(root, data_dir=data_dir)

    match settings.name:
        case "synthetic":
            return _generate(root, data_dir=data_dir, seed=seed)
        case "hillenbrand":
            return read_hillenbrand(root, data_dir=data_dir)
        case "an4":
            return read_an4(root, data_dir=data_dir)
        case "speechocean-digits":
            return read_speechocean_digits(root, data_dir=data_dir)
        case "speechocean":
            return read_speechocean(root, data_dir=data_dir)
        case "librispeech":
            return read_librispeech(root, set().union(*named.values()), data_dir=data_dir)
        case "tidigits":
            return read_tidigits(folder(), encoding=encoding)
        case "wsj":
            return read_wsj(folder(), wanted, tested=named.get("test") or ("test",), encoding=encoding)
        case "hub5":
            return read_hub5(folder(), wanted, encoding=encoding)
        case "kaldi":
            return read_kaldi(folder(), settings, wanted)
        case "lhotse":
            is_manifest = root and root.is_file() and ".json" in root.name
            return read_lhotse(root if root and is_manifest else folder(), settings, wanted)
        case "manifest":
            return (read_released_manifest if released else read_manifest)(root, encoding=encoding)
        case "commonvoice":
            is_table = root and root.is_file() and root.suffix.lower() == ".tsv"
            parts = wanted if any(named.values()) else ()
            return read_commonvoice(root if root and is_table else folder(), parts, encoding=encoding)
        case "folder":
            return read_folder(folder(), encoding=encoding)


def _generate(root: Path | None, *, data_dir: Path, seed: int) -> Source:
    from asrnorm.corpus.synthetic.generate import generate

    if root is not None:
        raise InputError(
            f"corpus.root is {root}, but the synthetic corpus reads no files. "
            "Say what is there, as in corpus=manifest or corpus=hillenbrand."
        )
    made = generate(data_dir / "synthetic", seed=seed)
    return Source(
        speakers={speaker.id: speaker for speaker in made.speakers},
        parts=made.utterances,
        transcripts={name: " ".join(words) for name, words in made.transcripts.items()},
        lexicon=made.lexicon,
        language=Language("loop", words=tuple(sorted(made.lexicon))),
        notes=("The speech is synthetic: its figures say nothing about real voices.",),
    )

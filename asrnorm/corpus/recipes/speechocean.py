"""speechocean762 (Zhang and others 2021): English prompts read by Mandarin-speaking children and adults."""

from dataclasses import replace
from pathlib import Path

from asrnorm.corpus.archives import find_top
from asrnorm.corpus.data import Language, Speaker, Utterance
from asrnorm.corpus.download import Download, corpus_folder
from asrnorm.corpus.request import Request
from asrnorm.corpus.source import Source, speaker_from
from asrnorm.corpus.text.lexicon import read_lexicon
from asrnorm.corpus.text.table import read_table
from asrnorm.corpus.text.tokenizer import Tokenizer
from asrnorm.errors import InputError

ARCHIVE = Download(
    "https://www.openslr.org/resources/101/speechocean762.tar.gz",
    "sha256:876c34b828c2ebcc35ba2ff1ba5947d50e6b0162fc4a4af91db0942422b3bdd5",
)
_LEXICON = "resource/lexicon.txt"
DIGITS = frozenset(("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"))


def read(request: Request) -> Source:
    """The task of all prompts. Its dev split is kept clear of the digit task's test speakers."""
    source = read_halves(request)
    counting = {utterance.speaker for utterance in digit_strings(source)}
    others = frozenset(u.id for half in source.parts.values() for u in half if u.speaker not in counting)
    return replace(
        source,
        language=Language("ngram", closed=True),
        eligible={"dev": others},
    )


def read_halves(request: Request) -> Source:
    folder = corpus_folder(request.settings.root, ARCHIVE, data_dir=request.data_dir)
    top = find_top(folder, _LEXICON, corpus="speechocean762")
    speakers: dict[str, Speaker] = {}
    transcripts: dict[str, str] = {}
    parts = {}
    for half in ("train", "test"):
        audio, text, speaker = (read_table(top / half / name) for name in ("wav.scp", "text", "utt2spk"))
        names = sorted(audio.values | text.values)
        transcripts |= {name: text[name] for name in names}
        parts[half] = tuple(
            Utterance(name, speaker[name], top / audio[name], origin=text.origin(name)) for name in names
        )
        speakers |= _read_speakers(top / half, sorted(set(speaker.values.values())))
    return Source(speakers, parts, transcripts, lexicon=read_lexicon(top / _LEXICON))


def _read_speakers(folder: Path, names: list[str]) -> dict[str, Speaker]:
    genders, ages = read_table(folder / "spk2gender"), read_table(folder / "spk2age")
    for name in names:
        if not ages[name].isdecimal():
            raise InputError(f"{ages.origin(name)}: {ages[name]!r} is not an age. Give it in whole years.")
    return {name: speaker_from(name, genders[name], age=float(ages[name])) for name in names}


def digit_strings(source: Source) -> list[Utterance]:
    words = Tokenizer().words
    return [u for half in source.parts.values() for u in half if DIGITS.issuperset(words(source.transcripts[u.id]))]

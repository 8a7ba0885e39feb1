"""From the settings to a corpus that is ready for an experiment."""

from dataclasses import replace
from pathlib import Path

from asrnorm.corpus.alone import each_alone
from asrnorm.corpus.an4 import read_an4
from asrnorm.corpus.data import Corpus, Language, Lexicon, Words
from asrnorm.corpus.hillenbrand import read_hillenbrand
from asrnorm.corpus.lexicon import read_lexicon
from asrnorm.corpus.librispeech import read_librispeech
from asrnorm.corpus.manifest import read_manifest
from asrnorm.corpus.selection import Splits, select_splits, speakers_of
from asrnorm.corpus.settings import CorpusSettings, Grammar
from asrnorm.corpus.source import Source
from asrnorm.corpus.speechocean import read_speechocean, read_speechocean_digits
from asrnorm.corpus.text import is_tag, spell
from asrnorm.errors import InputError

_GRAMMARS = {
    "one-word": "is one of the training words",
    "loop": "is a sequence of the training words",
    "ngram": "follows an n-gram of the training text",
}


def load_corpus(settings: CorpusSettings, *, data_dir: Path, seed: int) -> Corpus:
    """Downloads and generated audio go into `data_dir`. No audio is opened: `check_corpus` does that."""
    settings = _with_full_paths(settings)
    source = _read(settings, data_dir=data_dir.expanduser().absolute(), seed=seed)
    splits = select_splits(source, settings, seed=seed)
    utterances = splits.train + splits.dev + splits.test
    training_text = tuple(source.transcripts[utterance.id] for utterance in splits.train)
    notes = [*source.notes, *splits.notes]

    lexicon = read_lexicon(settings.lexicon) if settings.lexicon else source.lexicon
    if lexicon is None:
        notes.append("There is no corpus.lexicon, so words are spelt by their letters.")
    language = _stated_language(settings, source, training_text)
    if language is None:
        grammar: Grammar = "one-word" if all(len(words) <= 1 for words in training_text) else "ngram"
        language = _language(grammar, training_text)
        notes.append(f"There is no corpus.lm or corpus.grammar, so an utterance {_GRAMMARS[grammar]}.")
    if language.closed:
        notes.append("The language model is closed: its text includes the test prompts.")
    if settings.lm and settings.grammar:
        notes.append("corpus.grammar is not used, since there is a corpus.lm.")

    corpus = Corpus(
        name=settings.name,
        speakers={name: source.speakers[name] for name in speakers_of(utterances)},
        train=splits.train,
        dev=splits.dev,
        test=splits.test,
        transcripts={utterance.id: source.transcripts[utterance.id] for utterance in utterances},
        lexicon=lexicon or _letter_lexicon(training_text),
        language=language,
        folds=_folds(source, splits),
        spelt=lexicon is None,
        synthetic=settings.name == "synthetic",
        notes=tuple(notes),
    )
    return each_alone(corpus) if settings.utterances_alone else corpus


def _with_full_paths(settings: CorpusSettings) -> CorpusSettings:
    """Not every shell expands `key=~/path`, and a worker may have another working folder."""
    root, lexicon, lm = (
        path and path.expanduser().absolute() for path in (settings.root, settings.lexicon, settings.lm)
    )
    for key, path in (("lexicon", lexicon), ("lm", lm)):
        if path and not path.is_file():
            raise InputError(f"corpus.{key}: there is no file {path}. Check the path.")
    return replace(settings, root=root, lexicon=lexicon, lm=lm)


def _read(settings: CorpusSettings, *, data_dir: Path, seed: int) -> Source:
    match settings.name:
        case "synthetic":
            return _generate(settings.root, data_dir=data_dir, seed=seed)
        case "hillenbrand":
            return read_hillenbrand(settings.root, data_dir=data_dir)
        case "an4":
            return read_an4(settings.root, data_dir=data_dir)
        case "speechocean-digits":
            return read_speechocean_digits(settings.root, data_dir=data_dir)
        case "speechocean":
            return read_speechocean(settings.root, data_dir=data_dir)
        case "librispeech":
            return read_librispeech(settings, data_dir=data_dir)
        case "manifest":
            return read_manifest(settings.root)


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
        transcripts=made.transcripts,
        lexicon=made.lexicon,
        language=Language("loop", words=tuple(sorted(made.lexicon))),
        notes=("The speech is synthetic: its figures say nothing about real voices.",),
    )


def _stated_language(settings: CorpusSettings, source: Source, text: tuple[Words, ...]) -> Language | None:
    if settings.lm:
        return Language("arpa", path=settings.lm)
    if settings.grammar is None:
        return source.language
    # A task with its own word list, such as the digits, keeps it under another grammar.
    if source.language and source.language.words and settings.grammar != "ngram":
        return replace(source.language, kind=settings.grammar)
    return _language(settings.grammar, text)


def _language(grammar: Grammar, text: tuple[Words, ...]) -> Language:
    if grammar == "ngram":
        return Language("ngram", sentences=text)
    return Language(grammar, words=_vocabulary(text))


def _letter_lexicon(text: tuple[Words, ...]) -> Lexicon:
    return {word: (spell(word),) for word in _vocabulary(text)}


def _vocabulary(text: tuple[Words, ...]) -> Words:
    return tuple(sorted(word for word in set().union(*text) if not is_tag(word)))


def _folds(source: Source, splits: Splits) -> tuple[frozenset[str], ...]:
    """The corpus's folds among the test speakers, unless there is a dev split or only one fold is left."""
    tested = frozenset(speakers_of(splits.test))
    folds = tuple(fold & tested for fold in source.folds if fold & tested)
    return folds if len(folds) > 1 and not splits.dev else ()

"""From the settings to a corpus that is ready for an experiment."""

from dataclasses import replace
from pathlib import Path

from asrnorm.corpus.alone import each_alone
from asrnorm.corpus.audio.checks import survey_all
from asrnorm.corpus.audio.piped import forget_outputs
from asrnorm.corpus.data import Corpus, Language, Lexicon, Words
from asrnorm.corpus.layouts import read_sources
from asrnorm.corpus.selection import Splits, select_splits, speakers_of
from asrnorm.corpus.settings import CorpusSettings, Grammar
from asrnorm.corpus.source import Source
from asrnorm.corpus.text.cmudict import read_cmudict
from asrnorm.corpus.text.lexicon import read_lexicon
from asrnorm.corpus.text.spelling import is_tag, spell
from asrnorm.errors import InputError
from asrnorm.wording import counted, first_errors

_NEED_CMUDICT = {"librispeech", "wsj", "hub5"}
_GRAMMARS = {
    "one-word": "is one of the training words",
    "loop": "is a sequence of the training words",
    "ngram": "follows an n-gram of the training text",
}


def load_corpus(settings: CorpusSettings, *, data_dir: Path, seed: int, keep_faults: bool = False) -> Corpus:
    """Downloads and generated audio go into `data_dir`. Audio is left to `check_corpus`, unless some may be skipped.

    Faulty lines and empty splits are refused together. With `keep_faults` they are left for `check_corpus` to list.
    """
    forget_outputs()
    settings, data_dir = _with_full_paths(settings), data_dir.expanduser().absolute()
    tested, training = read_sources(settings, data_dir=data_dir, seed=seed)
    source = _with_training(tested, training) if training else tested
    try:
        splits = select_splits(tested, settings, seed=seed, training=training)
    except InputError as error:
        raise InputError(first_errors([*source.faults, str(error)])) from error
    faults, lexicon = source.faults + splits.faults, None
    try:
        lexicon = _lexicon(settings, source, data_dir=data_dir)
    except InputError as error:
        faults += tuple(str(error).splitlines())
    if faults and not keep_faults:
        raise InputError(first_errors(faults))
    splits = _readable(splits) if settings.skip_unreadable else splits
    utterances = splits.train + splits.dev + splits.test
    training_text = tuple(source.transcripts[utterance.id] for utterance in splits.train)
    notes = [*source.notes, *splits.notes]

    if lexicon is None and not settings.lexicon:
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
        transcripts=_transcripts(source, splits),
        lexicon=lexicon or _letter_lexicon(training_text),
        language=language,
        folds=_folds(source, splits),
        spelt=lexicon is None,
        synthetic="synthetic" in (settings.name, settings.train_name),
        notes=tuple(notes),
        scoring_rules=source.scoring_rules,
        faults=faults,
    )
    return each_alone(corpus) if settings.utterances_alone else corpus


def _with_full_paths(settings: CorpusSettings) -> CorpusSettings:
    """Not every shell expands `key=~/path`, and a worker may have another working folder."""
    root, train_root, lexicon, lm = (
        path and path.expanduser().absolute()
        for path in (settings.root, settings.train_root, settings.lexicon, settings.lm)
    )
    for key, path in (("lexicon", lexicon), ("lm", lm)):
        if path and not path.is_file():
            raise InputError(f"corpus.{key}: there is no file {path}. Check the path.")
    return replace(settings, root=root, train_root=train_root, lexicon=lexicon, lm=lm)


def _with_training(tested: Source, training: Source) -> Source:
    """The language and the scoring are the test corpus's, and so is a word that both lexicons have."""
    return replace(
        tested,
        speakers={**training.speakers, **tested.speakers},
        transcripts={**training.transcripts, **tested.transcripts},
        lexicon={**(training.lexicon or {}), **(tested.lexicon or {})} or None,
        notes=tuple(dict.fromkeys(tested.notes + training.notes)),
        faults=tested.faults + training.faults,
    )


def _readable(splits: Splits) -> Splits:
    """Without the training utterances whose audio cannot be read, which a note lists."""
    refusals = survey_all(splits.train)[1]
    if not refusals:
        return splits
    train, dev = (tuple(u for u in split if u not in refusals) for split in (splits.train, splits.dev))
    if not train:
        raise InputError(f"No training utterance can be read. The first: {refusals[splits.train[0]]}")
    note = f"Training skips {counted(len(refusals), 'unreadable utterance')} of {len(splits.train):,}:"
    lines = (f"  {utterance.id}: {refusal}" for utterance, refusal in refusals.items())
    return replace(splits, train=train, dev=dev, notes=(*splits.notes, "\n".join((note, *lines))))


def _lexicon(settings: CorpusSettings, source: Source, *, data_dir: Path) -> Lexicon | None:
    if settings.lexicon:
        return read_lexicon(settings.lexicon, encoding=settings.encoding)
    if _NEED_CMUDICT.isdisjoint((settings.name, settings.train_name)):
        return source.lexicon
    return {**read_cmudict(data_dir=data_dir), **(source.lexicon or {})}


def _transcripts(source: Source, splits: Splits) -> dict[str, Words]:
    """As they are scored, except in train, where they stay as they were said."""
    scored = source.scoring_rules or tuple
    references = {u.id: scored(source.transcripts[u.id]) for u in splits.dev + splits.test}
    return references | {u.id: source.transcripts[u.id] for u in splits.train}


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

"""From the settings to a corpus that is ready for an experiment."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from asrnorm.corpus.alone import each_alone
from asrnorm.corpus.audio.checks import survey_all
from asrnorm.corpus.audio.piped import forget_outputs
from asrnorm.corpus.cross_validation import cross_validation_splits
from asrnorm.corpus.data import Corpus
from asrnorm.corpus.language import choose_language, vocabulary
from asrnorm.corpus.layouts import read_sources
from asrnorm.corpus.pronunciations import find_lexicon, letter_lexicon
from asrnorm.corpus.scoring import ScoringRules, has_letter_points, is_unspaced
from asrnorm.corpus.selection import Splits, select_splits, speakers_of
from asrnorm.corpus.settings import CorpusSettings
from asrnorm.corpus.source import Source
from asrnorm.corpus.text.case import case_warnings
from asrnorm.corpus.text.lexicon import LexiconFile
from asrnorm.corpus.text.respell import spell_alike
from asrnorm.corpus.text.spelling import Case, is_fragment, is_tag
from asrnorm.corpus.text.unigrams import read_unigrams
from asrnorm.errors import InputError
from asrnorm.wording import counted, first_errors


def load_corpus(
    settings: CorpusSettings,
    *,
    data_dir: Path,
    seed: int,
    keep_faults: bool = False,
    with_lexicon: bool = True,
    released: bool = False,
    fold: int | None = None,
) -> Corpus:
    """Downloads and generated audio go into `data_dir`. Audio is left to `check_corpus`, unless some may be skipped.

    Faulty lines and empty splits are refused together. With `keep_faults` they are left for `check_corpus` to list.
    Finding a stored run's audio again needs no lexicon, and a manifest as it was `released` if the run is of 0.1.0.
    With `cross_validate` it is one `fold`, or else all folds' speakers together, who then overlap.
    """
    forget_outputs()
    settings, data_dir = _with_full_paths(settings), data_dir.expanduser().absolute()
    tested, training = read_sources(settings, data_dir=data_dir, seed=seed, released=released)
    source = _with_training(tested, training) if training else tested
    try:
        if settings.cross_validate:
            splits = cross_validation_splits(tested, settings, seed=seed, fold=fold)
        else:
            splits = select_splits(tested, settings, seed=seed, training=training)
    except InputError as error:
        raise InputError(first_errors([*source.faults, str(error)])) from error
    faults, notes, lexicon = source.faults + splits.faults, list(source.notes), None
    case, model_tokens = _case(settings, source, notes), _model_tokens(settings, source)
    try:
        lexicon = find_lexicon(settings, source, model_tokens, case=case, data_dir=data_dir) if with_lexicon else None
    except InputError as error:
        faults += tuple(str(error).splitlines())
    if faults and not keep_faults:
        raise InputError(first_errors(faults))
    splits = _readable(splits) if settings.skip_unreadable else splits
    notes += splits.notes
    if lexicon is None and not settings.lexicon:
        notes.append("There is no corpus.lexicon, so words are spelt by their letters.")
    corpus = _assembled(
        settings, replace(source, notes=tuple(notes), faults=faults), splits, lexicon, model_tokens, case
    )
    if settings.cross_validate and fold is None:
        return replace(corpus, all_folds=True)
    return each_alone(corpus) if settings.utterances_alone else corpus


def _assembled(
    settings: CorpusSettings,
    source: Source,
    splits: Splits,
    given: LexiconFile | None,
    model_tokens: list[str],
    case: Case,
) -> Corpus:
    utterances, file = splits.train + splits.dev + splits.test, given or LexiconFile({})
    written = {u.id: source.transcripts[u.id] for u in utterances}
    spelt = spell_alike(
        source.transcripts if source.language and source.language.closed else written,
        given.lexicon if given else None,
        model_tokens,
        case=case,
        segments=settings.score != "words",
    )
    transcripts = {name: spelt.transcripts[name] for name in written}
    strange = set().union(*spelt.transcripts.values()) - file.lexicon.keys()
    unscored = file.noises.union(filter(is_fragment, strange))
    # What cannot be pronounced is trained as noise, and has no place in a language model.
    unsaid = {word for word in strange if is_tag(word) or word in unscored}
    text = {name: tuple(word for word in words if word not in unsaid) for name, words in spelt.transcripts.items()}

    notes = [*source.notes, *file.notes, *spelt.notes]
    language = choose_language(settings, source.language, text, splits.train, noises=file.noises, notes=notes)
    unspaced = is_unspaced(text[u.id] for u in splits.test)
    rules = ScoringRules(
        unscored,
        characters=source.glm is None and (settings.score == "characters" if settings.score else unspaced),
        foreign_words=unspaced,
        glm=source.glm,
        letter_points=has_letter_points(source.references.values()),
    )
    if rules.characters:
        notes.append("The text is scored by characters, so the rates are character error rates (CER).")
    letters = {} if given else letter_lexicon(vocabulary(text[u.id] for u in splits.train))
    return Corpus(
        name=settings.name,
        speakers={name: source.speakers[name] for name in speakers_of(utterances)},
        train=splits.train,
        dev=splits.dev,
        test=splits.test,
        transcripts=transcripts,
        lexicon={**file.lexicon, **spelt.compounds, **letters},
        language=language,
        folds=() if settings.cross_validate else _folds(source, splits),
        spelt=given is None,
        synthetic="synthetic" in (settings.name, settings.train_name),
        notes=tuple(notes),
        warnings=tuple(case_warnings(written.values(), file.merged, case=case)),
        written=written,
        probabilities=file.probabilities,
        model_words=spelt.model_words,
        scoring_rules=rules,
        references={
            name: source.glm.reference(text)
            for name, text in source.references.items()
            if source.glm and name in written
        },
        faults=source.faults,
    )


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
        needs_cmudict=tested.needs_cmudict or training.needs_cmudict,
        notes=tuple(dict.fromkeys(tested.notes + training.notes)),
        faults=tested.faults + training.faults,
    )


def _case(settings: CorpusSettings, source: Source, notes: list[str]) -> Case:
    cmudict = not settings.lexicon and source.needs_cmudict
    if not (source.lexicon or source.glm or cmudict):
        return settings.case or source.case
    if settings.case not in (None, "lower"):
        notes.append("corpus.case is not used, since this corpus's own word lists are in lower case.")
    return "lower"


def _model_tokens(settings: CorpusSettings, source: Source) -> list[str]:
    own = source.language.path if source.language and settings.grammar is None else None
    with suppress(InputError):  # the reader of the whole model says what is wrong, and where
        if path := settings.lm or own:
            return read_unigrams(path)
    return []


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


def _folds(source: Source, splits: Splits) -> tuple[frozenset[str], ...]:
    """The corpus's folds among the test speakers, unless there is a dev split or only one fold is left."""
    tested = frozenset(speakers_of(splits.test))
    folds = tuple(fold & tested for fold in source.folds if fold & tested)
    return folds if len(folds) > 1 and not splits.dev else ()

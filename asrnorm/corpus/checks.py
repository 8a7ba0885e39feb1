"""All of a corpus's problems in one list."""

from collections import Counter
from collections.abc import Iterable, Iterator, Set
from dataclasses import dataclass, replace
from typing import Literal

from asrnorm.corpus.audio.checks import doubtful_audio, survey_all
from asrnorm.corpus.data import Corpus, Utterance
from asrnorm.corpus.phoneset import phone_doubts
from asrnorm.corpus.selection import speakers_of
from asrnorm.corpus.sizes import commonest_rate
from asrnorm.wording import counted, listed

_NAMED_WORDS = 30
_MEANINGLESS_SHARE = 0.1  # of the scored words: beyond it, the rate is the vocabulary's as much as the model's


@dataclass(frozen=True)
class Problem:
    severity: Literal["error", "warning"]
    message: str
    places: tuple[str, ...] = ()  # what the message leaves out, for a full listing


def check_corpus(corpus: Corpus, *, sample_rate: int | None = None, by_gender: bool = False) -> tuple[Problem, ...]:
    """Errors, which rule out a run, and then warnings.

    `sample_rate` is the model's, if one is set. `by_gender` says that each gender gets a model of its own.
    """
    surveys, refusals = survey_all(corpus.utterances)
    trained = [utterance for utterance in corpus.train if utterance in surveys]
    sample_rate = sample_rate or (commonest_rate(trained) if trained else 0)
    advice = dict.fromkeys(corpus.train if refusals else (), " corpus.skip_unreadable=true trains without it.")
    problems = (
        *(Problem("error", fault) for fault in corpus.faults),
        *(Problem("error", refusal + advice.get(utterance, "")) for utterance, refusal in refusals.items()),
        *(_warning(*doubt) for doubt in doubtful_audio(corpus, surveys, sample_rate=sample_rate)),
        *_duplicate_ids(corpus.utterances),
        *_empty_transcripts(corpus),
        *(_genders(corpus) if by_gender and corpus.train else ()),
        *(Problem("warning", doubt) for doubt in corpus.warnings),
        *(Problem("warning", doubt) for doubt in (() if corpus.spelt else phone_doubts(corpus.lexicon))),
        *_unknown_training_words(corpus),
        *(_unknown_scored_words(corpus) if corpus.train else ()),
        *_one_word_grammar(corpus),
        *(() if corpus.all_folds else _overlap(corpus)),
        *_shared_audio(corpus),
    )
    return tuple(sorted(problems, key=lambda problem: problem.severity != "error"))


def _warning(meaning: str, places: list[str]) -> Problem:
    if len(places) == 1:
        return Problem("warning", f"{meaning}: {places[0]}.")
    rest = f"and {len(places) - 1:,} more that `asrnorm check` lists"
    return Problem("warning", f"{meaning}: {places[0]}, {rest}.", tuple(places[1:]))


def _duplicate_ids(utterances: Iterable[Utterance]) -> Iterator[Problem]:
    by_id: dict[str, Utterance] = {}
    for utterance in utterances:
        if (first := by_id.setdefault(utterance.id, utterance)) is not utterance:
            yield Problem(
                "error",
                f"{_place(utterance)}: the id {utterance.id} is also that of {_place(first)}. "
                "Remove one of them, or give each its own id.",
            )


def _empty_transcripts(corpus: Corpus) -> Iterator[Problem]:
    for split, utterances in corpus.splits.items():
        empty = [_place(utterance) for utterance in utterances if not corpus.transcripts[utterance.id]]
        if utterances and not any(corpus.spoken(utterance.id) for utterance in utterances):
            yield Problem("error", f"The {split} split has no words. Give its utterances their transcripts.")
        elif empty:
            yield _warning(f"No words, so taken as silence, in {split}", empty)


def _genders(corpus: Corpus) -> Iterator[Problem]:
    known = {corpus.speakers[name].gender for name in speakers_of(corpus.train)}
    if lacking := [name for gender, name in (("m", "male"), ("f", "female")) if gender not in known]:
        yield Problem(
            "warning",
            f"No training speaker is known to be {' or '.join(lacking)}, so one model will serve all, and the rates "
            "are not those of gender-dependent models. Give the genders in a manifest's column gender or in a Kaldi "
            "folder's spk2gender, which Kaldi's Switchboard recipe does not write.",
        )


def _unknown_training_words(corpus: Corpus) -> Iterator[Problem]:
    spoken = _word_counts(corpus, corpus.train)
    count, names, places = _occurrences(spoken.keys() - corpus.lexicon.keys(), corpus, corpus.train)
    lack = f"The lexicon lacks {count:,} of the {counted(spoken.total(), 'word')} spoken in train"
    if count > spoken.total() / 2:
        yield Problem("error", f"{lack}: {names}. Give a corpus.lexicon that suits the transcripts.", places)
    elif count:
        yield Problem("warning", f"{lack}, which are modelled as noise: {names}.", places)


def _unknown_scored_words(corpus: Corpus) -> Iterator[Problem]:
    language = corpus.language
    if language.kind == "arpa" and not corpus.model_words:
        return  # its reader says why
    allowed = set(language.words).union(corpus.model_words.values(), *language.sentences)
    # Without a lexicon, the language model's words are spelt too.
    known = allowed if corpus.spelt and language.kind == "arpa" else set(corpus.lexicon)
    source = "The language model" if language.kind == "arpa" else "The training text"
    for split, utterances in (("dev", corpus.dev), ("test", corpus.test)):
        spoken = _word_counts(corpus, utterances)
        lost = _unsayable(corpus, spoken.keys(), allowed & known)
        lacking = ((source if corpus.spelt else "The lexicon", lost - known), ("The language model", lost & known))
        for owner, words in lacking:
            if words:
                count, names, places = _occurrences(words, corpus, utterances)
                lack = f"{owner} lacks {count:,} of the {counted(spoken.total(), 'word')}"
                yield Problem("warning", f"{lack} spoken in {split}, which count as errors: {names}.", places)
        share = sum(spoken[word] for word in lost) / max(spoken.total(), 1)
        if split == "test" and share > _MEANINGLESS_SHARE:
            yield Problem(
                "warning",
                f"{share:.0%} of the test words cannot be recognised by any method, so the rates say as much of the "
                "vocabulary as of the speech. Give a corpus.lm and a corpus.lexicon that cover the test text.",
            )


def _word_counts(corpus: Corpus, utterances: Iterable[Utterance]) -> Counter[str]:
    return Counter(word for utterance in utterances for word in corpus.spoken(utterance.id))


def _unsayable(corpus: Corpus, words: Set[str], vocabulary: Set[str]) -> set[str]:
    """The words whose scored units no words of the vocabulary give."""
    if not (unknown := words - vocabulary):
        return set()
    units = {unit for word in vocabulary for unit in corpus.as_scored((word,))}
    return {word for word in unknown if not units.issuperset(corpus.as_scored((word,)))}


def _occurrences(words: Set[str], corpus: Corpus, utterances: Iterable[Utterance]) -> tuple[int, str, tuple[str, ...]]:
    """How often these words are spoken, the commonest with one place, and each with its first place."""
    found = [(word, u) for u in utterances for word in corpus.spoken(u.id) if word in words] if words else []
    if not found:
        return 0, "", ()
    counts, first = dict(Counter(word for word, _ in found).most_common()), dict(reversed(found))
    places = tuple(f"{_place(first[word])}: {word}, {counted(count, 'time')}" for word, count in counts.items())
    names = f"{listed(counts, limit=_NAMED_WORDS)} (first in {_place(found[0][1])})"
    return len(found), names, places if len(places) > 1 else ()


def _one_word_grammar(corpus: Corpus) -> Iterator[Problem]:
    if corpus.language.kind != "one-word":
        return
    if longer := [_place(utterance) for utterance in corpus.test if len(corpus.spoken(utterance.id)) > 1]:
        yield _warning("The grammar allows one word, and a test transcript has more; set corpus.grammar=loop", longer)


def _shared_audio(corpus: Corpus) -> Iterator[Problem]:
    def content(u: Utterance) -> tuple[object, ...]:
        return u.path, u.command, u.start_s, u.end_s, u.channel

    trained = {content(utterance): utterance for utterance in corpus.train}
    twins = [(u, trained[content(u)]) for u in corpus.test if content(u) in trained]
    if places := [f"{_place(u)} has the audio of {_place(twin)}" for u, twin in twins if u.id != twin.id]:
        yield _warning("Test audio that is also trained on flatters every rate", places)


def _overlap(corpus: Corpus) -> Iterator[Problem]:
    trained = set(speakers_of(corpus.train))
    tested = (replace(u, speaker=corpus.person_of.get(u.speaker, u.speaker)) for u in corpus.test)
    if repeated := [utterance for utterance in tested if utterance.speaker in trained]:
        yield Problem(
            "warning",
            f"{_place(repeated[0])}: train and test share {counted(len(speakers_of(repeated)), 'speaker')}, "
            f"which flatters the baseline: {listed(speakers_of(repeated))}.",
        )


def _place(utterance: Utterance) -> str:
    return utterance.origin or str(utterance.path)

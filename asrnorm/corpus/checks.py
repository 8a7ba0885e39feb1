"""All of a corpus's problems in one list."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

from asrnorm.corpus.audio.checks import doubtful_audio, survey_all
from asrnorm.corpus.data import Corpus, Utterance
from asrnorm.corpus.selection import speakers_of
from asrnorm.corpus.sizes import commonest_rate, count_words
from asrnorm.wording import counted, listed

_NAMED_WORDS = 30


@dataclass(frozen=True)
class Problem:
    severity: Literal["error", "warning"]
    message: str
    places: tuple[str, ...] = ()  # what the message leaves out, for a full listing


def check_corpus(corpus: Corpus, *, sample_rate: int | None = None) -> tuple[Problem, ...]:
    """Errors, which rule out a run, and then warnings. `sample_rate` is the model's, if one is set."""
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
        *_unknown_training_words(corpus),
        *(_unknown_scored_words(corpus) if corpus.train else ()),
        *_overlap(corpus),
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
        if empty and len(empty) == len(utterances):
            yield Problem("error", f"The {split} split has no words. Give its utterances their transcripts.")
        elif empty:
            yield _warning(f"No words, so taken as silence, in {split}", empty)


def _unknown_training_words(corpus: Corpus) -> Iterator[Problem]:
    count, names, places = _outside(corpus.lexicon, corpus, corpus.train)
    total = count_words(corpus, corpus.train)
    lack = f"The lexicon lacks {count:,} of the {counted(total, 'word')} spoken in train"
    if count > total / 2:
        yield Problem("error", f"{lack}: {names}. Give a corpus.lexicon that suits the transcripts.", places)
    elif count:
        yield Problem("warning", f"{lack}, which are modelled as noise: {names}.", places)


def _unknown_scored_words(corpus: Corpus) -> Iterator[Problem]:
    language = corpus.language
    if corpus.spelt and language.kind == "arpa":
        return  # the language model's words are spelt too, so it alone decides what is unknown
    allowed = _as_scored(corpus, set(language.words).union(*language.sentences))
    known = _as_scored(corpus, corpus.lexicon)
    for split, utterances in (("dev", corpus.dev), ("test", corpus.test)):
        spoken = {word for utterance in utterances for word in corpus.transcripts[utterance.id]}
        pronounced = spoken & known
        lacking = {
            "The training text" if corpus.spelt else "The lexicon": spoken - pronounced,
            "The language model": set() if language.kind == "arpa" else pronounced - allowed,
        }
        for owner, words in lacking.items():
            if words:
                count, names, places = _outside(spoken - words, corpus, utterances)
                lack = f"{owner} lacks {count:,} of the {counted(count_words(corpus, utterances), 'word')}"
                yield Problem("warning", f"{lack} spoken in {split}, which count as errors: {names}.", places)


def _as_scored(corpus: Corpus, words: Iterable[str]) -> set[str]:
    """These words, and those that the scoring rules make of them."""
    return {scored for word in words for scored in (word, *corpus.as_scored((word,)))}


def _outside(
    known: Container[str], corpus: Corpus, utterances: Iterable[Utterance]
) -> tuple[int, str, tuple[str, ...]]:
    """How often words that are not `known` are spoken, the commonest with one place, and each with its first place."""
    found = [(word, u) for u in utterances for word in corpus.transcripts[u.id] if word not in known]
    if not found:
        return 0, "", ()
    counts, first = dict(Counter(word for word, _ in found).most_common()), dict(reversed(found))
    places = tuple(f"{_place(first[word])}: {word}, {counted(count, 'time')}" for word, count in counts.items())
    names = f"{listed(counts, limit=_NAMED_WORDS)} (first in {_place(found[0][1])})"
    return len(found), names, places if len(places) > 1 else ()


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

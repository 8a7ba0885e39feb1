"""What a test utterance may say: what the user states, what the corpus brings, or what the training text suggests."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from asrnorm.corpus.data import Language, Utterance, Words
from asrnorm.corpus.settings import CorpusSettings, Grammar
from asrnorm.corpus.text.spelling import is_tag

_GRAMMARS = {
    "one-word": "is one of the training words",
    "loop": "is a sequence of the training words",
    "ngram": "follows an n-gram of the training text",
}


def choose_language(
    settings: CorpusSettings,
    own: Language | None,
    text: Mapping[str, Words],
    train: Iterable[Utterance],
    *,
    noises: Collection[str],
    notes: list[str],
) -> Language:
    """`text` is by utterance id. A corpus's `own` closed model is estimated from all of it."""
    sentences = tuple(text[utterance.id] for utterance in train)
    spoken = [tuple(word for word in words if word not in noises and not is_tag(word)) for words in sentences]
    grammar = settings.grammar
    if settings.lm:
        notes += ["corpus.grammar is not used, since there is a corpus.lm."] * bool(grammar)
        return Language("arpa", path=settings.lm)
    if own and grammar is None:
        if not own.closed:
            return own
        notes.append("The language model is closed: its text includes the test prompts.")
        return replace(own, sentences=tuple(text.values()))
    # A task with its own word list, such as the digits, keeps it under another grammar.
    if own and own.words and grammar in ("one-word", "loop"):
        return replace(own, kind=grammar)
    if grammar is None:
        grammar = _suggested(spoken)
        notes.append(f"There is no corpus.lm or corpus.grammar, so an utterance {_GRAMMARS[grammar]}.")
    return Language("ngram", sentences=sentences) if grammar == "ngram" else Language(grammar, vocabulary(spoken))


def vocabulary(text: Iterable[Words]) -> Words:
    return tuple(sorted(set().union(*text)))


def _suggested(text: Iterable[Words]) -> Grammar:
    return "one-word" if all(len(words) <= 1 for words in text) else "ngram"

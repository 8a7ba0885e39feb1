"""A corpus's transcripts, lexicon and language model in one spelling."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial

from asrnorm.corpus.data import Lexicon, Words
from asrnorm.corpus.text.chat import chat_codes, without_chat_codes
from asrnorm.corpus.text.spelling import Case, is_tag, normalize_word
from asrnorm.corpus.text.tokenizer import Tokenizer
from asrnorm.wording import listed

_SENTENCE_END = re.compile(r"[.?!…。]\W{0,3}$")


@dataclass(frozen=True)
class Spelt:
    transcripts: dict[str, Words]
    model_words: dict[str, str]  # the word for each token of the language model
    compounds: Lexicon  # the language model's words that the lexicon has only in parts
    notes: tuple[str, ...]


def spell_alike(
    written: Mapping[str, str], lexicon: Lexicon | None, model_tokens: Collection[str], *, case: Case, segments: bool
) -> Spelt:
    """Without a lexicon any word can be pronounced, so the language model alone says which compounds stay whole."""
    notes, known = [], frozenset(lexicon or ())

    def is_word(token: str) -> bool:
        return normalize_word(token, case) in known

    if codes := chat_codes(written.values(), is_word):
        written = {name: without_chat_codes(text, is_word) for name, text in written.items()}
        notes.append(f"The transcripts are read as CHAT, whose codes are not scored: {listed(codes, limit=6)}.")
    preferred = frozenset(map(partial(normalize_word, case=case), model_tokens))
    tokenizer = Tokenizer(case, known, preferred, _is_punctuated(written.values(), known, case), segments)

    parts = {word: pieces for word in preferred - known if len(pieces := tokenizer.pieces(word)) > 1}
    parts = {word: pieces for word, pieces in sorted(parts.items()) if not any(map(is_tag, pieces))}
    compounds: Lexicon = {}
    if lexicon is not None:
        parts = {word: pieces for word, pieces in parts.items() if known.issuperset(pieces)}
        compounds = {word: (joined(pieces, lexicon),) for word, pieces in parts.items()}
    tokenizer = replace(tokenizer, known=known.union(parts))
    transcripts = {name: tokenizer.words(text) for name, text in written.items()}
    return Spelt(transcripts, {token: tokenizer.word(token) for token in model_tokens}, compounds, tuple(notes))


def joined(words: Iterable[str], lexicon: Lexicon) -> tuple[str, ...]:
    """The first pronunciation of each, in a row."""
    return tuple(phone for word in words for phone in lexicon[word][0])


def _is_punctuated(texts: Iterable[str], known: frozenset[str], case: Case) -> bool:
    """Whether most transcripts end as sentences do, in a sign that is no part of a known word."""
    lasts = [tokens[-1] for text in texts if (tokens := text.split())]
    ended = sum(bool(_SENTENCE_END.search(last)) and normalize_word(last, case) not in known for last in lasts)
    return ended > len(lasts) / 2

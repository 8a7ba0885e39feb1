"""A hash of a corpus's content."""

import hashlib
import json
import re
import unicodedata
from collections.abc import Iterable, Mapping

from asrnorm.corpus.audio.survey import survey
from asrnorm.corpus.data import Corpus, Utterance, Words
from asrnorm.corpus.text.spelling import JOINERS, SENTENCE_MARKS, is_punctuation, plain

# Stored runs hold hashes of these words, so the two patterns are part of the format, and not the tokenizer's.
_TAG = re.compile(r"(<[^<>\s]+>|\[[^\[\]\s]+\])")
_SIGN = re.compile(r"--+|(?!(?<=\d)[.:]\d)[^\w\s'-]")


def fingerprint(utterances: Iterable[Utterance], transcripts: Mapping[str, Words]) -> str:
    """A SHA-256 of who says what in which audio, wherever the files lie. A transcript may be absent."""
    records = [
        (u.id, u.speaker, u.start_s, u.end_s, u.channel, survey(u).digest, transcripts.get(u.id)) for u in utterances
    ]
    return hashlib.sha256(json.dumps(records).encode()).hexdigest()


def corpus_fingerprint(corpus: Corpus) -> str:
    """What a run stores. It rests on the text as written, so no lexicon, language model or spelling rule changes it."""
    return fingerprint(corpus.utterances, {name: _bare_words(text) for name, text in corpus.written.items()})


def _bare_words(text: str) -> Words:
    """In lower case and without punctuation."""
    words: list[str] = []
    for index, piece in enumerate(_TAG.split(unicodedata.normalize("NFC", plain(text).lower()))):
        if index % 2 == 0:
            spaced = _SIGN.sub(lambda sign: " " if is_punctuation(sign[0][0]) else sign[0], piece)
            words += (word.strip(JOINERS) for word in spaced.split())
        elif piece not in SENTENCE_MARKS:
            words.append(piece)
    return tuple(word for word in words if word)

"""A hash of a corpus's content."""

import hashlib
import json
from collections.abc import Iterable, Mapping

from asrnorm.corpus.audio.survey import survey
from asrnorm.corpus.data import Utterance, Words


def fingerprint(utterances: Iterable[Utterance], transcripts: Mapping[str, Words]) -> str:
    """A SHA-256 of who says what in which audio, wherever the files lie. A transcript may be absent."""
    records = [
        (u.id, u.speaker, u.start_s, u.end_s, u.channel, survey(u).digest, transcripts.get(u.id)) for u in utterances
    ]
    return hashlib.sha256(json.dumps(records).encode()).hexdigest()

"""How much a corpus holds, and at which sample rates."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from asrnorm.corpus.audio.samples import audio_info
from asrnorm.corpus.data import Corpus, Utterance
from asrnorm.corpus.selection import speakers_of
from asrnorm.errors import InputError


@dataclass(frozen=True)
class SplitSize:
    split: str
    speakers: int
    utterances: int
    words: int
    vocabulary: int  # distinct words
    hours: float
    rates: tuple[int, ...]  # in Hz, rising


def describe(corpus: Corpus) -> tuple[SplitSize, ...]:
    """A row each for train, dev and test. Audio that cannot be read adds no hours."""
    rows = []
    for split, utterances in corpus.splits.items():
        headers = []
        for utterance in utterances:
            with suppress(InputError):
                headers.append(audio_info(utterance))
        rows.append(
            SplitSize(
                split,
                speakers=len(speakers_of(utterances)),
                utterances=len(utterances),
                words=count_words(corpus, utterances),
                vocabulary=len({word for utterance in utterances for word in corpus.spoken(utterance.id)}),
                hours=sum(header.duration_s for header in headers) / 3600,
                rates=tuple(sorted({header.rate for header in headers})),
            )
        )
    return tuple(rows)


def commonest_rate(utterances: Iterable[Utterance]) -> int:
    """The sample rate of the most utterances. A tie goes to the lower rate, whose band the others cover."""
    counts = Counter(audio_info(utterance).rate for utterance in utterances)
    return max(sorted(counts), key=counts.__getitem__)


def count_words(corpus: Corpus, utterances: Iterable[Utterance]) -> int:
    return sum(len(corpus.spoken(utterance.id)) for utterance in utterances)

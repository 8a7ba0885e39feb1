"""The word errors of one utterance."""

from dataclasses import dataclass

import jiwer

from asrnorm.corpus.data import Words
from asrnorm.evaluate.sclite import align


@dataclass(frozen=True)
class ErrorCounts:
    substitutions: int
    deletions: int
    insertions: int
    words: int  # of the reference

    @property
    def errors(self) -> int:
        return self.substitutions + self.deletions + self.insertions


def count_errors(reference: Words, hypothesis: Words, *, sclite: bool = False) -> ErrorCounts:
    """The fewest edits that turn the reference into the hypothesis, or those of `sclite`. Either may be empty."""
    if sclite:
        substitutions, deletions, insertions, correct = align(reference, hypothesis)
        return ErrorCounts(substitutions, deletions, insertions, substitutions + deletions + correct)
    if not reference or not hypothesis:  # what jiwer makes of these depends on its version
        return ErrorCounts(0, len(reference), len(hypothesis), len(reference))
    edits = jiwer.process_words(" ".join(reference), " ".join(hypothesis))
    return ErrorCounts(edits.substitutions, edits.deletions, edits.insertions, len(reference))

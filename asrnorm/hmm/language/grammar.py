"""Grammars in which all words are equally likely."""

from collections.abc import Sequence

import numpy as np

from asrnorm.hmm.language.model import LanguageModel


def word_grammar(words: Sequence[str], *, loop: bool) -> LanguageModel:
    """Exactly one of the words or, with `loop`, any sequence of one or more."""
    count = len(words)
    return LanguageModel(
        words=tuple(words),
        start=0,
        first_arc=np.array([0, count, count], np.int32),
        arc_word=np.arange(count, dtype=np.int32),
        arc_logp=np.full(count, -np.log(count)),
        arc_next=np.ones(count, np.int32),
        backoff_state=np.array([-1, 0 if loop else -1], np.int32),
        backoff_logp=np.zeros(2),
        end_logp=np.array([-np.inf, 0.0]),
    )

"""How well a language model predicts a text."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from asrnorm.hmm.language.model import LanguageModel


@dataclass(frozen=True)
class TextFit:
    perplexity: float | None  # None if the model cannot say some sentence, or knows none of the words
    oov_rate: float  # the share of the text's words, 0 to 1, that the model lacks


def perplexity(model: LanguageModel, sentences: Iterable[Sequence[str]]) -> TextFit:
    """Perplexity as SRILM has it: an unknown word is not scored, and the next token has no history.

    An n-gram predicts each sentence's end, which then counts as a token. A grammar only allows it, so a
    choice or a loop of N words has the perplexity N.
    """
    predicts_end = bool(np.any(np.isfinite(model.end_logp) & (model.end_logp != 0)))
    total, known, unknown, ends = 0.0, 0, 0, 0
    for sentence in sentences:
        indices = [model.word_index.get(word) for word in sentence]
        total += _logp_of_known(model, indices, predicts_end=predicts_end)
        unknown += indices.count(None)
        known += len(indices) - indices.count(None)
        ends += predicts_end
    defined = known > 0 and total > -math.inf
    return TextFit(
        perplexity=math.exp(-total / (known + ends)) if defined else None,
        oov_rate=unknown / max(known + unknown, 1),
    )


def _logp_of_known(model: LanguageModel, words: Sequence[int | None], *, predicts_end: bool) -> float:
    total, state = 0.0, model.start
    for word in words:
        if word is None:
            while model.backoff_state[state] >= 0:
                state = int(model.backoff_state[state])
            continue
        logp, state = model.step(state, word)
        if state < 0:
            return -math.inf
        total += logp
    if words and words[-1] is None and not predicts_end:
        return total  # a grammar has no state for an unknown word, so it cannot judge the end after one
    return total + float(model.end_logp[state])

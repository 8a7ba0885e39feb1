import math

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from asrnorm.errors import InputError
from asrnorm.hmm.language.estimate import estimate_ngram
from asrnorm.hmm.language.perplexity import perplexity


def compiled(sentences, order):
    ngram = estimate_ngram(sentences, order=order)
    return ngram.compile(ngram.words)


def chain_text(seed, count):
    """Sentences over 40 words of Zipfian frequency, in which a word depends on the two before it."""
    rng, sentences = np.random.default_rng(seed), []
    for _ in range(count):
        words = [0, 0]
        for rank in rng.zipf(1.8, size=rng.integers(3, 9)):
            words.append((words[-1] * 3 + words[-2] % 2 + rank) % 40)
        sentences.append([f"w{word}" for word in words[2:]])
    return sentences


@given(st.lists(st.lists(st.sampled_from("abcd"), max_size=6), max_size=30).filter(any))
@example([["a"]])
@example([["a", "b"]] * 50)
@example(chain_text(0, 60))
def test_every_history_sums_to_one_and_allows_every_word(sentences):
    for order in (1, 2, 3):
        model = compiled(sentences, order)
        for state, end_logp in enumerate(model.end_logp):
            logp = [end_logp, *(model.step(state, word)[0] for word in range(len(model.words)))]
            assert np.isfinite(logp).all()
            assert np.exp(logp).sum() == pytest.approx(1)


def test_a_bigram_worked_out_on_paper():
    # Distinct predecessors: a 1, b 2, </s> 1. Discounts of 0.5 and 1 leave half the mass everywhere.
    a, b, end = (own / 4 + 0.5 / 3 for own in (0.5, 1, 0.5))
    model = compiled([["a", "b"], ["b"]], 2)
    seen = (0.5 / 2 + a / 2) * (0.5 + b / 2) * (1 / 2 + end / 2)
    assert model.sentence_logp(["a", "b"]) == pytest.approx(math.log(seen))
    assert model.sentence_logp(["b", "a"]) == pytest.approx(math.log((0.5 / 2 + b / 2) * a / 2 * end / 2))


def test_discounts_follow_the_counts_of_counts():
    # With </s>, four tokens occur once, two twice, one three times and one four times: Y = 1/2.
    once, twice, more = 1 - 2 * 0.5 * 2 / 4, 2 - 3 * 0.5 * 1 / 2, 3 - 4 * 0.5 * 1 / 1
    model = compiled([list("abcddeefffgggg")], 1)
    expected = (2 - twice + (4 * once + 2 * twice + 2 * more) / 8) / 15
    assert math.exp(model.step(model.start, model.word_index["d"])[0]) == pytest.approx(expected)


def test_longer_histories_predict_unseen_text_better():
    text, unseen = chain_text(0, 1500), chain_text(1, 100)
    unigram, bigram, trigram = (perplexity(compiled(text, order), unseen).perplexity for order in (1, 2, 3))
    assert unigram > bigram > trigram


@pytest.mark.parametrize(
    ("sentences", "order", "message"),
    [([], 2, "no words"), ([[]], 2, "no words"), ([["a"]], 4, "order 4"), ([["<s>", "a"]], 2, "Remove")],
)
def test_what_cannot_be_estimated_is_refused(sentences, order, message):
    with pytest.raises(InputError, match=message):
        estimate_ngram(sentences, order=order)

import pytest

from asrnorm.hmm.language.grammar import word_grammar
from asrnorm.hmm.language.perplexity import TextFit, perplexity

WORDS = ("a", "b", "c")


@pytest.mark.parametrize(
    ("loop", "texts", "oov_rate"),
    [(False, ["a", "c"], 0), (False, ["a", "x"], 1 / 2), (True, ["a b c", "x a", "b x", "x"], 3 / 8)],
)
def test_a_grammar_of_three_words_has_perplexity_three(loop, texts, oov_rate):
    fit = perplexity(word_grammar(WORDS, loop=loop), map(str.split, texts))
    assert (fit.perplexity, fit.oov_rate) == pytest.approx((3, oov_rate))


@pytest.mark.parametrize(("texts", "oov_rate"), [(["a", "a b"], 0), (["a", ""], 0), (["x"], 1), ([], 0)])
def test_there_is_no_perplexity_of_what_cannot_be_said(texts, oov_rate):
    assert perplexity(word_grammar(WORDS, loop=False), map(str.split, texts)) == TextFit(None, oov_rate)

"""The corpus's language, as a model over the words that can be pronounced."""

from collections.abc import Collection
from dataclasses import dataclass

from asrnorm.corpus.data import Lexicon, Utterance
from asrnorm.corpus.text.spelling import is_fragment, is_punctuation, is_tag, spell
from asrnorm.errors import InputError
from asrnorm.experiment.context import RunContext
from asrnorm.hmm.language.arpa import read_arpa
from asrnorm.hmm.language.estimate import estimate_ngram
from asrnorm.hmm.language.grammar import word_grammar
from asrnorm.hmm.language.model import LanguageModel
from asrnorm.hmm.language.perplexity import perplexity
from asrnorm.wording import counted, listed

_ORDERS = {1: "unigram", 2: "bigram", 3: "trigram"}


@dataclass(frozen=True, eq=False)
class Vocabulary:
    lm: LanguageModel
    lexicon: Lexicon
    description: str


def build_vocabulary(context: RunContext, *, held_out: Collection[Utterance] = ()) -> Vocabulary:
    """An n-gram of the training text leaves out the text of `held_out`, on which weights will be chosen."""
    corpus, language = context.corpus, context.corpus.language
    ngram = None
    if language.path:
        ngram, kind = (
            read_arpa(language.path, lambda token: corpus.model_words.get(token, token)),
            f"the n-gram in {language.path.name}",
        )
    elif language.kind == "ngram":
        sentences = language.sentences
        if held_out and not language.closed:
            sentences = tuple(own for each, own in zip(corpus.train, sentences, strict=True) if each not in held_out)
        order = context.settings.decode.ngram_order
        ngram = estimate_ngram(sentences, order=order)
        kind = f"a closed {_ORDERS[order]}" if language.closed else f"a {_ORDERS[order]} of the training text"
    else:
        kind = "a loop" if language.kind == "loop" else "a choice of one"

    words, lexicon = ngram.words if ngram else language.words, corpus.lexicon
    if corpus.spelt:
        lexicon = {**{word: (spell(word),) for word in words if _can_be_spelt(word)}, **lexicon}
    known = [word for word in words if word in lexicon]
    if not known:
        raise InputError("The lexicon has none of the language model's words. Check corpus.lexicon and corpus.lm.")
    if (lacking := [word for word in words if word not in lexicon and not is_tag(word)]) and not held_out:
        context.note(
            f"The lexicon lacks {len(lacking):,} of the language model's {counted(len(words), 'word')}, "
            f"which cannot be recognised: {listed(lacking)}."
        )
    lm = ngram.compile(known) if ngram else word_grammar(known, loop=language.kind == "loop")
    return Vocabulary(lm, lexicon, f"{kind}, {counted(len(known), 'word')}")


def _can_be_spelt(word: str) -> bool:
    return not (is_tag(word) or is_fragment(word) or all(map(is_punctuation, word)))


def describe_fit(context: RunContext, vocabulary: Vocabulary) -> str:
    """The language model, with its perplexity and out-of-vocabulary rate on the test text."""
    fit = perplexity(vocabulary.lm, [context.corpus.spoken(each.id) for each in context.corpus.test])
    measured = "no perplexity" if fit.perplexity is None else f"perplexity {fit.perplexity:.1f}"
    return f"{vocabulary.description}; on the test text {measured}, {fit.oov_rate:.1%} out of vocabulary"

"""An utterance's texts as hypotheses.csv holds them."""

from asrnorm.corpus.data import Corpus, Words


def scored_texts(corpus: Corpus, utterance_id: str, recognised: Words) -> dict[str, str]:
    """Where NIST's scorer counts, a column says so, and another keeps the words that its rules have not seen."""
    texts = {"reference": corpus.reference(utterance_id), "hypothesis": corpus.as_scored(recognised)}
    if corpus.scoring_rules and corpus.sclite:
        texts |= {"recognised": corpus.scoring_rules.for_ctm(recognised), "scorer": ("sclite",)}
    return {column: " ".join(words) for column, words in texts.items()}

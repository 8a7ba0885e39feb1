"""How a corpus was understood, in a few examples."""

from collections.abc import Iterator
from textwrap import fill

from asrnorm.corpus.data import Corpus, Utterance
from asrnorm.corpus.phoneset import phone_counts
from asrnorm.corpus.text.spelling import normalize_word
from asrnorm.wording import counted, listed

_EXAMPLES = 4
_PHONES_SHOWN = 200
_CHARACTERS_SHOWN = 200


def understood(corpus: Corpus) -> Iterator[str]:
    """Lines of transcripts as they will be scored, pronunciations, and the phone set."""
    shown = _examples(corpus)
    if shown:
        unit = "characters" if corpus.by_characters else "words"
        yield f"\nTranscripts, as written and as they will be scored, by {unit}:"
    for utterance in shown:
        yield f"  {utterance.id}: {_brief(corpus.written[utterance.id])}"
        yield f"    -> {_brief(' '.join(corpus.reference(utterance.id))) or '(nothing)'}"
    if not corpus.lexicon:
        return
    said = (word for utterance in (*shown, *corpus.train[:50]) for word in corpus.transcripts[utterance.id])
    words = [word for word in dict.fromkeys(said) if word in corpus.lexicon] or list(corpus.lexicon)
    yield "Pronunciations, by letters:" if corpus.spelt else "Pronunciations:"
    for word in sorted(words, key=lambda word: word not in corpus.probabilities)[:_EXAMPLES]:
        chances = [f" ({chance:.2f})" for chance in corpus.probabilities.get(word, ())] or [""] * len(
            corpus.lexicon[word]
        )
        spoken = (" ".join(phones) + chance for phones, chance in zip(corpus.lexicon[word], chances, strict=True))
        yield f"  {word}: {' | '.join(spoken)}"
    phones = sorted(phone_counts(corpus.lexicon))
    names = listed(phones, limit=_PHONES_SHOWN).replace(", ", " ")
    yield fill(
        f"Phone set, {counted(len(phones), 'phone')}: {names}", 120, subsequent_indent="  ", break_on_hyphens=False
    )


def _examples(corpus: Corpus) -> list[Utterance]:
    """Different texts from throughout the test split, and first those that reading changes by more than their case."""
    by_text = {corpus.written[utterance.id]: utterance for utterance in corpus.test or corpus.train}
    changed = [u for text, u in by_text.items() if normalize_word(text).split() != list(corpus.reference(u.id))]
    spread = (each for own in (changed, list(by_text.values())) for each in own[:: max(1, len(own) // _EXAMPLES)])
    return list(dict.fromkeys(spread))[:_EXAMPLES]


def _brief(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _CHARACTERS_SHOWN else f"{text[:_CHARACTERS_SHOWN]} ..."

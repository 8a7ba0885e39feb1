"""Signs that the rule for letter case does not suit a corpus."""

import re
from collections.abc import Iterable, Iterator, Sequence

from asrnorm.corpus.text.spelling import Case, normalize_word
from asrnorm.wording import counted, listed

_WORD = re.compile(r"[^\W\d_]\w*")


def case_warnings(texts: Iterable[str], merged: Sequence[tuple[str, ...]], *, case: Case) -> Iterator[str]:
    """`merged` holds the lexicon's spellings that sound different and have become one word."""
    if case == "keep":
        return
    spellings: dict[str, list[str]] = {}
    for word in dict.fromkeys(word for text in texts for word in _WORD.findall(normalize_word(text, "keep"))):
        spellings.setdefault(normalize_word(word, case), []).append(word)
    written = [word for own in spellings.values() for word in own]

    if case == "lower" and any("ı" in word or "İ" in word for word in written):
        unlike = [word for word in written if normalize_word(word, "turkish") != normalize_word(word)]
        if any(normalize_word(word, "turkish") in spellings for word in unlike) or (unlike and _is_turkish(written)):
            yield (
                f"The text has the dotless ı or the dotted İ, and its capital I is taken for i, as in "
                f"{listed(unlike, limit=5)}. For Turkish or Azerbaijani, set corpus.case=turkish."
            )
    # A capital at the start of a word, or throughout, is typography. One within a word may be another sound.
    inner = [tuple(own) for own in spellings.values() if len(own) > 1 and any(map(_has_inner_capital, own))]
    for owner, groups in (("lexicon", merged), ("transcripts", () if merged else inner)):
        if groups:
            yield (
                f"Folding letter case merges {counted(sum(map(len, groups)), 'spelling')} of the {owner} into "
                f"{counted(len(groups), 'word')}: {listed(map(' = '.join, groups), limit=6)}. "
                "If they are different words, set corpus.case=keep."
            )


def _has_inner_capital(word: str) -> bool:
    return word[0].islower() and not word.islower()


def _is_turkish(words: Sequence[str]) -> bool:
    """Not just a name or two in another language's text."""
    return sum("ı" in word or "İ" in word for word in words) > len(words) / 50

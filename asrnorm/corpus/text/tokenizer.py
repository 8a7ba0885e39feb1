"""From text to words, by the one rule that transcripts and language models share with the lexicon."""

import re
import unicodedata
from collections.abc import Iterator, Set
from dataclasses import dataclass, field
from functools import cached_property

from asrnorm.corpus.data import Words
from asrnorm.corpus.text.spelling import (
    EVENTS,
    JOINERS,
    SENTENCE_MARKS,
    TAG,
    UNSPACED,
    Case,
    is_fragment,
    is_punctuation,
    is_tag,
    normalize_word,
    plain,
)

_SPACED_TAG = re.compile(
    r"\[\w[^\[\]]{0,100}\]|<[^\W\d][\w -]{0,100}>|\{[^\W\d][\w -]{0,100}\}"
    rf"|\((?:[a-z]+ (?:{EVENTS})|(?:{EVENTS}) [a-z]+)\)",
    re.IGNORECASE,
)
_APOSTROPHE = re.compile(r"(?<=\w)[`´′](?=\w)")  # as it is typed on keyboards that lack one
_LEFT_OUT = re.compile(r"(?<=[a-z])\(([a-z]+)\)|\(([a-z]+)\)(?=[a-z])", re.IGNORECASE)  # as in go(ing)
_DIALOGUE_DASH = re.compile(r"(?<!\S)-(?=(\w\w))")
_FULL_STOP = re.compile(r"([^.]+)\.\W*")
_UNSAID = re.compile(
    r"\[[\w']+\](?=-\W*$)|(?<=\w)\([\w']+\)(?=-\W*$)|(?<=^-)\[[\w']+\]"
)  # the rest of a fragment, as Switchboard's th[e]-
# A typed dash, or any sign but a joiner, the point or colon inside a number, and those within Catalan or Hebrew words.
_SIGN = re.compile(r"--+|(?!(?<=\d)[.:]\d|(?<=[lL])·[lL]|[\u05f3\u05f4])[^\w\s'-]")
_UNSPACED_RUN = re.compile(f"([{UNSPACED}]+)")
_MOST_SIGNS = 3  # at either end of a word, as in ...ellipsis
_MOST_LETTERS = 100  # a longer token is not searched for clitics
_MOST_CHARACTERS = 24  # of a word in text without spaces


@dataclass(frozen=True, eq=False)
class Tokenizer:
    """A token that is `known` stays whole. Any other loses its punctuation, and is split into known words if it can be.

    Of a token's known forms, such as `g.` and `g`, one that is `preferred` goes first, and then the longest.
    """

    case: Case = "lower"
    known: Set[str] = frozenset()  # the lexicon's words
    preferred: Set[str] = frozenset()  # the language model's
    punctuated: bool = False  # a transcript's last point ends the sentence, though the lexicon has `in.` for inch
    segments: bool = True  # whether text without spaces is divided
    _seen: dict[str, Words] = field(default_factory=dict, init=False, repr=False)

    def words(self, text: str) -> Words:
        """Tags and fragments are among them."""
        text = _SPACED_TAG.sub(self._as_one_token, plain(text))
        tokens = _DIALOGUE_DASH.sub(lambda dash: "" if dash[1].istitle() else "-", text).split()
        if self.punctuated and tokens and (ending := _FULL_STOP.fullmatch(tokens[-1])):
            bare = normalize_word(ending[1], self.case)
            tokens[-1] = self._trimmed(bare) or tokens[-1]
        return tuple(word for token in tokens for word in self.pieces(token) if word not in SENTENCE_MARKS)

    def word(self, token: str) -> str:
        """A language model's token as a word. One that would be several, or none, only has its case folded."""
        pieces = self.pieces(token)
        return pieces[0] if len(pieces) == 1 else normalize_word(token, self.case)

    def pieces(self, token: str) -> Words:
        """The words of a token without spaces."""
        if token not in self._seen:
            self._seen[token] = tuple(map(self._pointed, self._split(normalize_word(token, self.case))))
        return self._seen[token]

    def _as_one_token(self, tag: re.Match[str]) -> str:
        """In Buckwalter's transliteration or X-SAMPA, a word may begin with a bracket."""
        tokens = tag[0].split()
        return tag[0] if normalize_word(tokens[0], self.case) in self.known else "_".join(tokens)

    def _pointed(self, word: str) -> str:
        """`g.` for `g`, where the lexicon or the language model has only that."""
        pointed = f"{word}."
        only = word not in self.known or (pointed in self.preferred and word not in self.preferred)
        return pointed if pointed in self.known and only else word

    def _split(self, token: str) -> Iterator[str]:
        if token in self.known and (token in self.preferred or not self.preferred or not self._trimmed(token)):
            yield token
            return
        for piece in TAG.split(_UNSAID.sub("", token)):
            if is_tag(piece):
                yield piece.lower()
            elif whole := self._trimmed(piece):
                yield whole
            else:
                piece = _LEFT_OUT.sub(r"\1\2", _APOSTROPHE.sub("'", piece))
                for part in _SIGN.sub(_with_space_after, piece).split():
                    yield from self._part(part)

    def _part(self, part: str) -> Iterator[str]:
        """Of a token that has punctuation only at its ends."""
        if whole := self._trimmed(part):
            yield whole
            return
        start, stop = _core(part)
        broken = part[start - (part[:start] == "-") : stop + _ends_in_hyphen(part[stop:])]
        if is_fragment(broken) and not _UNSPACED_RUN.search(broken):
            yield broken
            return
        for index, run in enumerate(_UNSPACED_RUN.split(part[start:stop]) if self.segments else [part[start:stop]]):
            if index % 2:
                yield from self._segmented(run)
            elif (run := run.strip(JOINERS)) in self.known or not _is_ornament(run):
                yield from self._compound(run)

    def _trimmed(self, token: str) -> str | None:
        """The known word that is left when some of the punctuation around it is taken off."""
        start, stop = _core(token)
        if start == stop:
            return None
        if "'" in token[:start] and "'" in token[stop:] and token[start:stop] in self.known:
            return token[start:stop]  # in single quotation marks
        # A hyphen makes a fragment of a word, so it is not taken off.
        firsts = range(max(0, start - _MOST_SIGNS), start + (token[:start] != "-"))
        lasts = range(stop + _ends_in_hyphen(token[stop:]), min(len(token), stop + _MOST_SIGNS) + 1)
        forms = [form for first in firsts for last in lasts if (form := token[first:last]) in self.known]
        return max(forms, key=lambda form: (form in self.preferred, len(form)), default=None)

    def _compound(self, word: str) -> Words:
        """Divided at its hyphens if that leaves only known words, and at an apostrophe if that leaves a clitic."""
        if word in self.known or not self.known or len(word) > _MOST_LETTERS:
            return (word,)
        head, *rest = re.split("[-_]", word)
        divided = [*self._clitics(head)]
        for part in filter(None, rest):
            divided += (f"-{part}",) if f"-{part}" in self.known else self._clitics(part)
        return tuple(divided) if all(piece in self.known for piece in divided) else self._clitics(word)

    def _clitics(self, word: str) -> Words:
        """As `l'` and `homme`, or `dog` and `'s`. Only a clitic in front is parted from an unknown word."""
        if word in self.known or not 0 < word.count("'") <= _MOST_SIGNS:
            return (word,)
        choices: list[Words] = [(word[:-3], "n't")] * (word.endswith("n't") and not self._unknown((word[:-3], "n't")))
        for at in (index for index, letter in enumerate(word[:-1]) if letter == "'" and index):
            if word[: at + 1] in self.known:
                choices.append((word[: at + 1], *self._clitics(word[at + 1 :])))
            if word[at:] in self.known and not self._unknown(host := self._clitics(word[:at])):
                choices.append((*host, word[at:]))
        # Of `dog's`, the lexicon may have `dog'` and the letter `s` too.
        return min(choices, key=lambda pieces: (self._unknown(pieces), -max(map(_host, pieces))), default=(word,))

    def _segmented(self, text: str) -> Words:
        """The division with the fewest unknown characters, and then the fewest words."""
        starts = [at for at, letter in enumerate(text) if not at or unicodedata.category(letter)[0] != "M"]
        starts.append(len(text))
        best = [(0, 0, 0)]  # for each place: unknown characters, words, and the place before
        for stop in range(1, len(starts)):
            reach = range(max(0, stop - self._longest), stop)
            options = [(*best[at][:2], at) for at in reach if text[starts[at] : starts[stop]] in self.known]
            unknown, count, before = min([*options, (best[stop - 1][0] + 1, best[stop - 1][1], stop - 1)])
            best.append((unknown, count + 1, before))
        words, stop = [], len(starts) - 1
        while stop:
            words.append(text[starts[best[stop][2]] : starts[stop]])
            stop = best[stop][2]
        return tuple(reversed(words))

    def _unknown(self, words: Words) -> int:
        return sum(word not in self.known for word in words)

    @cached_property
    def _longest(self) -> int:
        return min(_MOST_CHARACTERS, max(map(len, self.known), default=1))


def _core(token: str) -> tuple[int, int]:
    """Where the token begins and ends without the punctuation around it."""
    start, stop = 0, len(token)
    while start < stop and is_punctuation(token[start]):
        start += 1
    while start < stop and is_punctuation(token[stop - 1]):
        stop -= 1
    return start, stop


def _is_ornament(token: str) -> bool:
    """Whether it holds nothing but pictures, such as a subtitle's ♪, or is a subtitle's mark of a new speaker."""
    is_said = "°" in token or not unicodedata.is_normalized("NFKC", token)  # as ℃ and № are
    return token == ">>" or (not is_said and all(unicodedata.category(sign) in ("So", "Mn", "Cf") for sign in token))


def _ends_in_hyphen(signs: str) -> bool:
    return signs.startswith("-") and not signs.startswith("--")


def _host(word: str) -> int:
    return 0 if "'" in word else len(word)


def _with_space_after(sign: re.Match[str]) -> str:
    return sign[0] + " " * is_punctuation(sign[0][0])

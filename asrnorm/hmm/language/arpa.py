"""Reading language models in the ARPA format."""

import codecs
import math
import re
from array import array
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path

import numpy as np

from asrnorm.arrays import IntArray
from asrnorm.corpus.limits import MODEL_WORDS
from asrnorm.corpus.text.packed import unpacked_lines
from asrnorm.corpus.text.spelling import normalize_word
from asrnorm.errors import InputError
from asrnorm.hmm.language.grams import gram_keys
from asrnorm.hmm.language.merge import merge_tokens
from asrnorm.hmm.language.ngram import END, LOG10_OF_ZERO, START, BackoffNgram, NgramTable

MAX_ORDER = 20
_COUNT = re.compile(rb"ngram\s+(\d{1,3})\s*=\s*(\d{1,12})")


def read_arpa(path: Path, spelling: Callable[[str], str] = normalize_word) -> BackoffNgram:
    """Read a model, plain or packed. Tokens that have the same `spelling`, such as `The` and `the`, become one."""
    with closing(unpacked_lines(path)) as lines:
        model = _Reader(path, lines).read()
        for _ in lines:  # a packed file's checksum is only verified at its end
            pass
    model = merge_tokens(model, list(map(spelling, model.tokens)))
    for mark in (START, END):
        if mark not in model.tokens:
            raise InputError(
                f"{path}: the sentence mark {mark} has no 1-gram. "
                f"Estimate the model from sentences that stand between {START} and {END}."
            )
    return model


class _Reader:
    """One pass over the file. `line` is the first line that is not yet understood; it is never blank."""

    def __init__(self, path: Path, lines: Iterator[bytes]) -> None:
        self.path = path
        self.lines = ((number, text) for number, line in enumerate(lines, 1) if (text := line.strip()))
        self.number, self.line = 0, b""
        self.index: dict[bytes, int] = {}  # of each word as the file spells it
        self.token_line: dict[str, int] = {}  # of each word

    def read(self) -> BackoffNgram:
        self._skip_preamble()
        counts = self._counts()
        tables = tuple(self._table(order, count) for order, count in enumerate(counts, 1))
        self._expect("\\end\\")
        return BackoffNgram(tuple(self.token_line), tables)

    def _skip_preamble(self) -> None:
        for number, line in self.lines:
            if line.startswith(b"mmap lm"):
                raise InputError(f"{self.path}: this is KenLM's binary format. Give the ARPA file that it was made of.")
            if line.removeprefix(codecs.BOM_UTF8) == b"\\data\\":
                self.number = number
                return
        raise InputError(
            f"{self.path}: no line reads \\data\\, so this is not an ARPA language model in UTF-8. "
            "Give an ARPA file, plain or packed with gzip, bzip2, xz or compress."
        )

    def _counts(self) -> list[int]:
        counts: list[int] = []
        while match := _COUNT.fullmatch(self._advance()):
            order, count = map(int, match.groups())
            if order != len(counts) + 1:
                raise self._error(f"the count of {len(counts) + 1}-grams should stand here")
            if order > MAX_ORDER:
                raise self._error(
                    f"the model has {order}-grams, and the highest order that can be used is {MAX_ORDER}",
                    f"Cut it down, as with SRILM's `ngram -order {MAX_ORDER} -lm OLD -write-lm NEW`.",
                )
            if order == 1 and count > MODEL_WORDS:
                raise self._error(f"the model has more than {MODEL_WORDS:,} words", "Limit its vocabulary.")
            counts.append(count)
        if not counts:
            raise self._error(f"expected `ngram 1=COUNT`, found `{_shown(self.line)}`")
        return counts

    def _table(self, order: int, count: int) -> NgramTable:
        self._expect(f"\\{order}-grams:")
        tokens, numbers, scores = array("i"), array("q"), array("d")
        while not self._advance().startswith(b"\\"):
            if len(numbers) == count:
                raise self._error(f"there are more {order}-grams than the {count} that the header counts")
            fields = self.line.split()
            scores.extend(self._scores(fields, order))
            if order == 1:
                self._add_word(fields[1])
            try:
                tokens.extend([self.index[word] for word in fields[1 : order + 1]])
            except KeyError as error:
                raise self._error(f"the word `{_shown(error.args[0])}` has no 1-gram") from None
            numbers.append(self.number)
        if len(numbers) < count:
            raise self._error(f"the {order}-grams end after {len(numbers)}, but the header counts {count}")

        grams = np.array(tokens, np.int32).reshape(count, order)
        self._refuse_duplicates(grams, np.array(numbers))
        logp, backoff = np.maximum(np.array(scores).reshape(count, 2).T, LOG10_OF_ZERO) * np.log(10)
        return NgramTable(grams, logp, backoff)

    def _scores(self, fields: list[bytes], order: int) -> tuple[float, float]:
        """The line's log probability and back-off weight, to base 10."""
        if not order + 1 <= len(fields) <= order + 2:
            raise self._error(
                f"expected a log probability, {order} word(s) and perhaps a back-off weight, "
                f"found `{_shown(self.line)}`"
            )
        logp = self._number(fields[0], "log probability")
        if logp > 0:
            raise self._error(f"the log probability {logp} is positive")
        return logp, self._number(fields[-1], "back-off weight") if len(fields) > order + 1 else 0.0

    def _number(self, field: bytes, meaning: str) -> float:
        try:
            value = float(field)
        except ValueError:
            value = math.nan
        if not value <= -LOG10_OF_ZERO:
            raise self._error(f"the {meaning} `{_shown(field)}` is not a number up to {-LOG10_OF_ZERO:g}")
        return value

    def _add_word(self, spelling: bytes) -> None:
        try:
            token = spelling.decode()
        except UnicodeDecodeError:
            raise self._error(f"the word `{_shown(spelling)}` is not UTF-8", "Convert the file to UTF-8.") from None
        if spelling in self.index:
            raise self._error(f"this 1-gram is already on line {self.token_line[token]}")
        self.index[spelling] = len(self.index)
        self.token_line[token] = self.number

    def _refuse_duplicates(self, grams: IntArray, numbers: IntArray) -> None:
        keys = gram_keys(grams)
        rising = np.argsort(keys, kind="stable")
        repeats = np.flatnonzero(np.diff(keys[rising]) == 0)
        if len(repeats):
            first, self.number = numbers[rising[repeats[0] : repeats[0] + 2]]
            raise self._error(f"this {grams.shape[1]}-gram is already on line {first}")

    def _advance(self) -> bytes:
        try:
            self.number, self.line = next(self.lines)
        except StopIteration:
            raise self._error("the file is cut off before \\end\\", "Copy or download it again.") from None
        return self.line

    def _expect(self, heading: str) -> None:
        if self.line != heading.encode():
            raise self._error(f"expected {heading}, found `{_shown(self.line)}`")

    def _error(self, cause: str, remedy: str = "Mend the line, or make the file again.") -> InputError:
        return InputError(f"{self.path}, line {self.number}: {cause}. {remedy}")


def _shown(text: bytes) -> str:
    return text[:60].decode(errors="replace")

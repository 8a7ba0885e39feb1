"""NIST's references (STM) and spelling rules (GLM)."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from asrnorm.corpus.data import Words
from asrnorm.corpus.text.spelling import is_tag, normalize_word, number_from, words_of
from asrnorm.corpus.text.textfile import read_lines
from asrnorm.errors import InputError

Rule = tuple[Words, Words]  # what is replaced, and by what

HESITATION = "%hesitation"  # optional wherever it stands
_CHANNELS = {"a": 1, "1": 1, "b": 2, "2": 2}
_LABELS = re.compile(r"<([^<>\s]*)>")
_WORD_TAGS = re.compile(r"(?<!\\);\S*")
_OPTIONAL = re.compile(r"\([^()]*\)|(?<!\S)(?:-\w\S*|\S*\w-)(?!\S)")  # in brackets, or a fragment
_ALTERNATIVES = re.compile(r"\{([^{}]*)\}")
_MAX_NESTING = 4
_WORD_BOUNDARIES = re.compile(r"""(?:\[ \]|' '|" ")?\s*__\s*(?:\[ \]|' '|" ")?""")


@dataclass(frozen=True)
class Segment:
    recording: str
    channel: int
    speaker: str
    start_s: float
    end_s: float
    labels: tuple[str, ...]  # in lower case
    words: Words
    origin: str


@dataclass(frozen=True)
class SpellingRules:
    """Rewrites references and hypotheses alike. At each word the first rule that fits applies, once."""

    rules: tuple[Rule, ...] = ()  # in the file's order
    unused: int = 0  # rules with alternatives or a context

    def __call__(self, words: Words) -> Words:
        rest = tuple(word for token in words if not is_tag(token) for word in _tokens(token))
        result: list[str] = []
        index = 0
        while index < len(rest):
            candidates, word = self._by_first.get(rest[index], ()), rest[index : index + 1]
            fitting = (rule for rule in candidates if rest[index : index + len(rule[0])] == rule[0])
            old, new = next(fitting, (word, word))
            result += new
            index += len(old)
        # The official scorer parts words at hyphens, after the rules.
        return tuple(piece for word in result if word != HESITATION for piece in word.split("-") if piece)

    @cached_property
    def _by_first(self) -> dict[str, list[Rule]]:
        starts: dict[str, list[Rule]] = {}
        for old, new in self.rules:
            starts.setdefault(old[0], []).append((old, new))
        return starts


def read_glm(path: Path, *, encoding: str | None = None) -> SpellingRules:
    """The plain rules, `old words => new words`, taken to concern whole words."""
    rules: dict[Words, Words] = {}
    unused = 0
    for number, line in enumerate(read_lines(path, encoding=encoding), 1):
        if not (rule := line.partition(";;")[0].strip()) or rule.startswith("*"):
            continue
        old, arrow, rest = rule.partition("=>")
        if not arrow:
            raise InputError(f"{path}:{number}: this is neither a rule with => nor a comment after ;;. Correct it.")
        new, _, context = rest.rpartition("/") if "__" in rest else (rest, "", "__")
        before, after = (_tokens(side.replace("[", " ").replace("]", " ")) for side in (old, new))
        if "{" in new or not before or not _WORD_BOUNDARIES.fullmatch(context.strip()):
            unused += 1
        elif before != after:
            rules.setdefault(before, after)
    return SpellingRules(tuple(rules.items()), unused)


def read_stm(path: Path, *, encoding: str | None = None, faults: list[str]) -> list[Segment]:
    """The segments that are scored. Lines that cannot be read are added to `faults`."""
    segments = []
    for number, line in enumerate(read_lines(path, encoding=encoding), 1):
        if not line.strip() or line.lstrip().startswith(";;") or "ignore_time_segment_" in line.lower():
            continue
        recording, channel, speaker, start, end, text = (*line.split(maxsplit=5), *[""] * 5)[:6]
        start_s, end_s = number_from(start), number_from(end)
        if start_s is None or end_s is None or channel.lower() not in _CHANNELS:
            faults.append(
                f"{path}:{number}: a line needs a recording, A or B, a speaker, a start and an end. Add them."
            )
        elif speaker.lower() != "inter_segment_gap":
            labels = _LABELS.match(text)
            names = tuple(labels[1].lower().split(",")) if labels else ()
            words = required_words(text[labels.end() if labels else 0 :])
            side = _CHANNELS[channel.lower()]
            segments.append(Segment(recording, side, speaker, start_s, end_s, names, words, f"{path}:{number}"))
    return segments


def required_words(text: str) -> Words:
    """A reference without its optional words and fragments, and with the first of any alternatives."""

    def first(alternatives: re.Match[str]) -> str:
        choices = [choice.strip() for choice in alternatives[1].split("/")]
        return " " if "@" in choices else f" {choices[0]} "

    text = _WORD_TAGS.sub("", text)
    for _ in range(_MAX_NESTING):
        text = _OPTIONAL.sub(" ", _ALTERNATIVES.sub(first, text))
    return _tokens(text.replace("\\", ""))


def _tokens(text: str) -> Words:
    """As any transcript's words, except that a class such as `%hesitation` stays apart from the word."""
    tokens = normalize_word(text).split()
    return tuple(word for token in tokens for word in ((token,) if token.startswith("%") else words_of(token)))

"""NIST's spelling rules (GLM), applied as `hubscr.pl` applies them to a reference (STM) and to a hypothesis (CTM)."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from asrnorm.corpus.data import Words
from asrnorm.corpus.text.spelling import is_tag, normalize_word
from asrnorm.corpus.text.stm import is_balanced
from asrnorm.corpus.text.textfile import read_lines
from asrnorm.errors import InputError

_APPLICATION = re.compile(r';;\s+INPUT_DEPENDENT_APPLICATION\s*=\s*"([^"]*)"')
_SETTING = re.compile(r"\*\s*(copy_no_hit|case_sensitive)\W+(\w+)", re.IGNORECASE)
_INNER_HYPHEN = re.compile(r"([^( ])-(?=[^) ])")
_TOKEN = re.compile(r"[(){}]|(?<![^\s{}])/|[^\s(){}]+")


class Rule(NamedTuple):
    """Of characters, so that `FUNDRAIS => FUND RAIS` also rewrites `fundraiser`."""

    old: str
    new: str
    before: str
    after: str


@dataclass(frozen=True)
class Rules:
    rules: tuple[Rule, ...] = ()  # in the file's order

    def rewritten(self, text: str) -> str:
        """At each character the first rule that fits applies, once. Words are then parted at their hyphens."""
        text = " {} ".format(" ".join(text.split()).replace("(", "( ").replace(")", " )"))
        pieces, at = [], 0
        while at < len(text):
            fitting = (
                rule
                for rule in self._by_first.get(text[at], ())
                if text.startswith(rule.old + rule.after, at) and text.endswith(rule.before, 0, at)
            )
            old, new, _, _ = next(fitting, (text[at], text[at], "", ""))
            pieces.append(new)
            at += len(old)
        return _INNER_HYPHEN.sub(r"\1 ", "".join(pieces))

    @cached_property
    def _by_first(self) -> dict[str, list[Rule]]:
        starts: dict[str, list[Rule]] = {}
        for rule in self.rules:
            starts.setdefault(rule.old[0], []).append(rule)
        return starts


@dataclass(frozen=True)
class Glm:
    """Both methods give sclite's notation, a token each: `(optional)`, and `{ this / that / @ }`."""

    of_references: Rules = Rules()
    of_hypotheses: Rules = Rules()  # these also expand contractions

    def reference(self, text: str) -> Words:
        return _tokens(self.of_references.rewritten(text))

    def hypothesis(self, words: Words) -> Words:
        """A CTM has a line for each word, so no rule sees two of them."""
        return tuple(token for word in words for token in self._word(word))

    def _word(self, word: str) -> Words:
        if word not in self._seen:
            choices = re.sub("[{}]", " ", self.of_hypotheses.rewritten(word)).split("/")
            self._seen[word] = _tokens("{{ {} }}".format(" / ".join(choices)) if len(choices) > 1 else choices[0])
        return self._seen[word]

    @cached_property
    def _seen(self) -> dict[str, Words]:
        return {}


def read_glm(path: Path, *, encoding: str | None = None) -> Glm:
    rules: dict[str, list[Rule]] = {"stm ref": [], "ctm hyp": []}
    inputs, settings = list(rules), {}
    for number, line in enumerate(read_lines(path, encoding=encoding), 1):
        text = line.partition(";;")[0].strip()
        if section := _APPLICATION.match(line):
            inputs = [kind for kind in rules if _is_named(kind, section[1].lower())]
        elif setting := _SETTING.match(text):
            settings[setting[1].lower()] = setting[2].lower() in ("t", "true", "yes")
            if not settings.get("copy_no_hit", True):
                raise InputError(f"{path}:{number}: these rules drop all text that none of them fits. Give a GLM.")
        elif text and not text.startswith("*"):
            rule = _rule(text, f"{path}:{number}")
            # The text is put into capitals before the rules see it.
            if not (settings.get("case_sensitive") and any(map(str.islower, rule.old + rule.before + rule.after))):
                for kind in inputs:
                    rules[kind].append(Rule(*map(normalize_word, rule)))
    return Glm(*(Rules(tuple(each)) for each in rules.values()))


def _is_named(kind: str, choices: str) -> bool:
    """By an expression such as `ctm` or `(ref|hyp)`. It is not run, since a file could make that take for ever."""
    names = re.findall(r"\w+", choices)
    return not names or any(name in kind for name in names)


def _rule(text: str, origin: str) -> Rule:
    old, arrow, rest = text.partition("=>")
    new, slash, context = rest.rpartition("/")
    if not (slash and "_" in context):
        new, context = rest, "_"
    before, after = re.split(r"_[^\s\[]*", context, maxsplit=1)
    rule = Rule(*map(_unbracketed, (old, new, before, after)))
    if not (arrow and rule.old):
        raise InputError(f"{origin}: this is neither a rule with => nor a comment after ;;. Correct it.")
    if not is_balanced(rule.new, "{}"):
        raise InputError(f"{origin}: the braces of the alternatives do not pair up. Correct them.")
    return rule


def _unbracketed(text: str) -> str:
    text = text.strip()
    if text.startswith("[") and "]" not in text:  # as in one rule of NIST's own
        return text[1:]
    return text[1:-1] if len(text) > 1 and text[0] + text[-1] in ("[]", '""', "''") else text


def _tokens(text: str) -> Words:
    """Each word within brackets gets its own. Tags are left out."""
    tokens, optional, choices = [], 0, 0
    for token in _TOKEN.findall(text):
        optional += (token == "(") - (token == ")")
        choices += (token == "{") - (token == "}")
        for piece in re.split("(/)", token) if choices else (token,):
            if piece in ("{", "/", "}", "@"):
                tokens.append(piece)
            elif piece not in ("", "(", ")") and not is_tag(piece):
                tokens.append(f"({piece})" if optional > 0 else piece)
    return tuple(tokens)

"""The codes of CHAT, the transcription format of CHILDES and TalkBank."""

import re
from collections.abc import Callable, Iterable

# Each of these is met in no other kind of text.
_CODE = re.compile(
    r"""(?<!\S)&(?:[=+~*-]\w+|[a-z]{2,}(?!\S))
    | \[(?:/+|/[-?]|!!?|[?*<>]|x\ \d+|(?:=[!?]?|::?|[*+%^-])\ [^\[\]]{1,200})\]
    | (?<!\S)(?:\+(?:\.\.[.?]|/+[.?]|"/?\.|[<^,"])|\(\.\.?\)|\(\d\d?\.\d?\)|xxx|yyy|0(?!th)[a-z]{2,})(?!\S)
    | •\d+_\d+•
    | (?<=\w)@[a-z]{1,3}(?::[a-z]+)?(?![\w-]|\.\w)
    | ^\*[A-Z0-9]{2,7}: | ^(?:www|0)\ \.$""",
    re.VERBOSE,
)
_REWRITES = tuple(
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"^\s*\*[A-Z0-9]{2,7}:|[•\x15][^•\x15]*[•\x15]", " "),  # the speaker, and the link to the audio
        (r"<((?:[^<>\[\]]|\[[^\[\]]*\])*)>(?=\s*\[[^\w\]])", r" \1 "),  # the words that a code refers to
        (r"\[(?:[^\w\[\]]|x \d)[^\[\]]*\]|\[e\]", " "),  # repetitions, errors, explanations and the like
        (r"(?<!\S)(?:\+|&\*|&[{}])\S*", " "),  # endings, links and another speaker's words
        (r"\([\d:.]+\)|(?<!\S)0(?:[^\W\d]\S*)?(?!\S)", " "),  # pauses, and words that were not said
        (r"(?<=\S)[@$]\S*", ""),  # the marks of special forms
        (r"(?<!\S)&[=+~-]?([^\s\[\]]+)", r"[\1]"),  # noises, fillers and fragments
        (r"(?<!\S)(?:xxx|yyy|www)(?!\S)", "<unk>"),
        (r"(?<=\w)\+(?=\w)", "-"),  # a compound
        (r"[()ˈˌ^↑↓⇗↗→↘⇘∞≈≋≡⌈⌉⌊⌋∆∇°◉▁▔☺∬∙]|(?<=[^\W\d]):+|↫[^↫]*↫", ""),  # left-out sounds, and prosody
    )
)
_TOKEN = re.compile(r"\S+")
_PLACE = re.compile("w\0([0-9]+)w")  # stands for a word while the codes around it are read; no text holds a NUL


def chat_codes(texts: Iterable[str], is_word: Callable[[str], bool]) -> list[str]:
    """The distinct codes in these texts that show them to be CHAT. A word, such as X-SAMPA's `h@d`, holds none."""
    suspects = (_words_hidden(text, is_word) for text in texts if _CODE.search(text))
    return list(dict.fromkeys(_shown(code, hidden) for text, hidden in suspects for code in _CODE.findall(text)))


def without_chat_codes(text: str, is_word: Callable[[str], bool]) -> str:
    """The words that were said. What can be heard but is no word becomes a tag."""
    text, hidden = _words_hidden(text, is_word)
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return _shown(text, hidden)


def _shown(text: str, hidden: list[str]) -> str:
    return _PLACE.sub(lambda place: hidden[int(place[1])], text)


def _words_hidden(text: str, is_word: Callable[[str], bool]) -> tuple[str, list[str]]:
    hidden = []

    def place(token: re.Match[str]) -> str:
        if not is_word(token[0]) or not any(map(str.isalpha, token[0])):
            return token[0]
        hidden.append(token[0])
        return f"w\0{len(hidden) - 1}w"

    return _TOKEN.sub(place, text.replace("\0", "")), hidden

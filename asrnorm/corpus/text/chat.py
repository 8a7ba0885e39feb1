"""The codes of CHAT, the transcription format of CHILDES and TalkBank."""

import re
from collections.abc import Iterable

# Each of these is met in no other kind of text.
_CODE = re.compile(
    r"""(?<!\S)&[=+~*-]\w+
    | \[(?:/+|/[-?]|!!?|[?*<>]|x\ \d+|(?:=[!?]?|::?|[*+%^-])\ [^\[\]]{1,200})\]
    | (?<!\S)(?:\+(?:\.\.[.?]|/+[.?]|"/?\.|[<^,"])|\(\.\.?\)|xxx|yyy)(?!\S)
    | (?<=\w)@[a-z]{1,3}(?::[a-z]+)?(?![\w-]|\.\w)
    | ^\*[A-Z0-9]{2,7}:""",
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


def chat_codes(texts: Iterable[str]) -> list[str]:
    """The distinct codes in these texts that show them to be CHAT."""
    return list(dict.fromkeys(code for text in texts for code in _CODE.findall(text)))


def without_chat_codes(text: str) -> str:
    """The words that were said. What can be heard but is no word becomes a tag."""
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return text

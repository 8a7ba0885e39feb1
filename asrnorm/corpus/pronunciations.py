"""Where a corpus's pronunciations come from."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from asrnorm.corpus.data import Lexicon, Words
from asrnorm.corpus.recipes.wsj import SPOKEN_PUNCTUATION
from asrnorm.corpus.settings import CorpusSettings
from asrnorm.corpus.source import Source
from asrnorm.corpus.text.cmudict import read_cmudict, read_spoken_punctuation
from asrnorm.corpus.text.lexicon import LexiconFile, read_lexicon_file
from asrnorm.corpus.text.respell import joined
from asrnorm.corpus.text.spelling import Case, spell
from asrnorm.corpus.text.tokenizer import Tokenizer


def find_lexicon(
    settings: CorpusSettings, source: Source, model_tokens: Iterable[str], *, case: Case, data_dir: Path
) -> LexiconFile | None:
    """The user's, CMUdict or the corpus's own. None if there is none."""
    if settings.lexicon:
        found = read_lexicon_file(settings.lexicon, encoding=settings.encoding, case=case)
    elif not source.needs_cmudict:
        return LexiconFile(source.lexicon) if source.lexicon else None
    else:
        found = LexiconFile({**read_cmudict(data_dir=data_dir), **(source.lexicon or {})})
    if "wsj" not in (settings.name, settings.train_name):
        return found
    tokens = {token.lower() for text in (*source.transcripts.values(), *model_tokens) for token in text.split()}
    signs = sorted(filter(SPOKEN_PUNCTUATION.fullmatch, tokens - found.lexicon.keys()))
    listed = read_spoken_punctuation(settings.lexicon, data_dir=data_dir) if signs else {}
    return replace(found, lexicon={**_by_their_names(signs, found.lexicon), **listed, **found.lexicon})


def letter_lexicon(words: Words) -> Lexicon:
    return {word: (spell(word),) for word in words}


def _by_their_names(signs: Iterable[str], lexicon: Lexicon) -> Lexicon:
    """`?question-mark` is said as `question` and `mark` are."""
    tokenizer = Tokenizer(known=lexicon.keys())
    names = {sign: tokenizer.pieces(sign.lstrip("-")) for sign in signs}
    return {sign: (joined(words, lexicon),) for sign, words in names.items() if set(words) <= lexicon.keys()}

"""CMUdict, the lexicon of the English corpora that bring none."""

from pathlib import Path

from asrnorm.corpus.data import Lexicon
from asrnorm.corpus.download import Download, fetch
from asrnorm.corpus.text.lexicon import read_lexicon

_REPOSITORY = "https://raw.githubusercontent.com/cmusphinx/cmudict/0f8072f814306c5ee4fbf992ed853601b12c01f9"
CMUDICT = Download(
    f"{_REPOSITORY}/cmudict.dict", "sha256:81917843c7f44ce2b094ac63873c2c7a4cf802040792c455ba3ca406891c3d22"
)
PUNCTUATION = Download(
    f"{_REPOSITORY}/cmudict.vp", "sha256:bd36f578d80e4ecdd64b1c872904585fb40076e9042fe77c3bb71512404e601f"
)


def read_cmudict(*, data_dir: Path) -> Lexicon:
    return read_lexicon(fetch(CMUDICT, data_dir=data_dir, instead="its path as corpus.lexicon"))


def read_spoken_punctuation(lexicon: Path | None, *, data_dir: Path) -> Lexicon:
    """Words such as `,comma`. With a lexicon of the user's, the file is the one beside it, if there is one."""
    if lexicon is None:
        return read_lexicon(fetch(PUNCTUATION, data_dir=data_dir, instead="cmudict.dict beside it as corpus.lexicon"))
    path = lexicon.with_name(PUNCTUATION.name)
    return read_lexicon(path) if path.is_file() else {}

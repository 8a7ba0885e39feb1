"""CMUdict, the lexicon of the English corpora that bring none."""

from pathlib import Path

from asrnorm.corpus.data import Lexicon
from asrnorm.corpus.download import Download, fetch
from asrnorm.corpus.text.lexicon import read_lexicon

CMUDICT = Download(
    "https://raw.githubusercontent.com/cmusphinx/cmudict/0f8072f814306c5ee4fbf992ed853601b12c01f9/cmudict.dict",
    "sha256:81917843c7f44ce2b094ac63873c2c7a4cf802040792c455ba3ca406891c3d22",
)


def read_cmudict(*, data_dir: Path) -> Lexicon:
    return read_lexicon(fetch(CMUDICT, data_dir=data_dir, instead="its path as corpus.lexicon"))

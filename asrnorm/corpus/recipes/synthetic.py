"""Connected digits from generated voices."""

from asrnorm.corpus.data import Language
from asrnorm.corpus.request import Request
from asrnorm.corpus.source import Source
from asrnorm.corpus.synthetic.generate import generate
from asrnorm.errors import InputError


def read(request: Request) -> Source:
    if request.settings.root is not None:
        raise InputError(
            f"corpus.root is {request.settings.root}, but the synthetic corpus reads no files. "
            "Say what is there, as in corpus=manifest or corpus=hillenbrand."
        )
    made = generate(request.data_dir / "synthetic", seed=request.seed)
    return Source(
        speakers={speaker.id: speaker for speaker in made.speakers},
        parts=made.utterances,
        transcripts={name: " ".join(words) for name, words in made.transcripts.items()},
        lexicon=made.lexicon,
        language=Language("loop", words=tuple(sorted(made.lexicon))),
        notes=("The speech is synthetic: its figures say nothing about real voices.",),
    )

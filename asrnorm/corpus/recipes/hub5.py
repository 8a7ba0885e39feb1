"""NIST's Hub-5 test sets: English telephone conversations, a side on each channel."""

from dataclasses import replace
from pathlib import Path

from asrnorm.corpus.data import Speaker, Utterance
from asrnorm.corpus.paths import files_below
from asrnorm.corpus.request import Request
from asrnorm.corpus.source import GENDERS, WHOLE, Source, gather, speaker_from
from asrnorm.corpus.text.glm import Glm, read_glm
from asrnorm.corpus.text.stm import as_said, read_stm
from asrnorm.errors import InputError
from asrnorm.wording import listed

_AUDIO_SUFFIXES = (".sph", ".wav", ".flac")


def read(request: Request) -> Source:
    """A single reference is the part `test`. Several are parts under their files' stems."""
    if not request.settings.train_root and request.settings.train_name in (None, "kaldi"):
        raise InputError(
            "Hub-5 is a test set. Give its folder as corpus.root, and the training data, such as a Kaldi folder of "
            "Switchboard, as corpus.train_root."
        )
    root, wanted, encoding = request.folder(), request.parts, request.settings.encoding
    files = list(files_below(root))
    references = {path.stem.lower(): path for path in files if path.suffix.lower() == ".stm"}
    if not references:
        raise InputError(f"corpus.root: {root} holds no .stm file. Give the folder above Hub-5's audio and references.")
    if len(references) == 1:
        references = {"test": references.popitem()[1]}
    if not (chosen := [path for part, path in references.items() if part in wanted]):
        raise InputError(f"corpus.test.part: name one of the references in {root}: {listed(references)}.")
    by_name = {path.name.lower(): path for path in files}
    source = gather(references, wanted, lambda path: _read_reference(path, by_name, root, encoding))
    source = replace(source, needs_cmudict=True)

    glms = [path for path in files if path.suffix.lower() == ".glm"]
    if not glms:
        return replace(source, glm=Glm(), notes=(f"{root} holds no .glm file of spellings.",))
    # Of several, the newest beside a reference: their names begin with their dates.
    glm = max(glms, key=lambda path: (any(path.parent == stm.parent for stm in chosen), path.name.lower()))
    note = f"Errors are counted as hubscr.pl counts them, after the rules of {glm.name}."
    return replace(source, glm=read_glm(glm, encoding=encoding), notes=(note,))


def _read_reference(path: Path, files: dict[str, Path], root: Path, encoding: str | None) -> Source:
    faults: list[str] = []
    speakers: dict[str, Speaker] = {}
    transcribed: dict[Utterance, str] = {}
    for segment in read_stm(path, encoding=encoding, faults=faults):
        copies = (files.get(segment.recording.lower() + suffix) for suffix in _AUDIO_SUFFIXES)
        audio = next(filter(None, copies), root / "english" / f"{segment.recording}.sph")
        times = f"{round(100 * segment.start_s):06d}-{round(100 * segment.end_s):06d}"
        name = f"{segment.recording}-{'AB'[segment.channel - 1]}-{times}"
        utterance = Utterance(
            name, segment.speaker, audio, segment.start_s, segment.end_s, segment.channel, segment.origin
        )
        transcribed[utterance] = segment.text
        gender = next((label for label in segment.labels if label in GENDERS), "")
        speakers.setdefault(segment.speaker, speaker_from(segment.speaker, gender, adult=True))
    references = {utterance.id: text for utterance, text in transcribed.items()}
    transcripts = {name: as_said(text) for name, text in references.items()}
    return Source(speakers, {WHOLE: tuple(transcribed)}, transcripts, references=references, faults=tuple(faults))

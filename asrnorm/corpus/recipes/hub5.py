"""NIST's Hub-5 test sets: English telephone conversations, a side on each channel."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from asrnorm.corpus.data import Speaker, Utterance, Words
from asrnorm.corpus.paths import files_below
from asrnorm.corpus.source import GENDERS, WHOLE, Source, gather, speaker_from
from asrnorm.corpus.text.nist import SpellingRules, read_glm, read_stm
from asrnorm.errors import InputError
from asrnorm.wording import counted, listed

_AUDIO_SUFFIXES = (".sph", ".wav", ".flac")


def read_hub5(root: Path, wanted: Collection[str], *, encoding: str | None) -> Source:
    """A single reference is the part `test`. Several are parts under their files' stems."""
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

    glms = [path for path in files if path.suffix.lower() == ".glm"]
    if not glms:
        return replace(source, scoring_rules=SpellingRules(), notes=(f"{root} holds no .glm file of spellings.",))
    # Of several, the newest beside a reference: their names begin with their dates.
    glm = max(glms, key=lambda path: (any(path.parent == stm.parent for stm in chosen), path.name.lower()))
    rules = read_glm(glm, encoding=encoding)
    note = (
        f"Words are scored after the {counted(len(rules.rules), 'plain rule')} of {glm.name}, without its "
        f"{counted(rules.unused, 'other rule')} and without optional words, so rates differ from the official scorer's."
    )
    return replace(source, scoring_rules=rules, notes=(note,))


def _read_reference(path: Path, files: dict[str, Path], root: Path, encoding: str | None) -> Source:
    faults: list[str] = []
    speakers: dict[str, Speaker] = {}
    transcribed: dict[Utterance, Words] = {}
    for segment in read_stm(path, encoding=encoding, faults=faults):
        copies = (files.get(segment.recording.lower() + suffix) for suffix in _AUDIO_SUFFIXES)
        audio = next(filter(None, copies), root / "english" / f"{segment.recording}.sph")
        times = f"{round(100 * segment.start_s):06d}-{round(100 * segment.end_s):06d}"
        name = f"{segment.recording}-{'AB'[segment.channel - 1]}-{times}"
        utterance = Utterance(
            name, segment.speaker, audio, segment.start_s, segment.end_s, segment.channel, segment.origin
        )
        transcribed[utterance] = segment.words
        gender = next((label for label in segment.labels if label in GENDERS), "")
        speakers.setdefault(segment.speaker, speaker_from(segment.speaker, gender, adult=True))
    transcripts = {utterance.id: words for utterance, words in transcribed.items()}
    return Source(speakers, {WHOLE: tuple(transcribed)}, transcripts, faults=tuple(faults))

"""A whole corpus of synthetic speakers, written to disk once."""

import hashlib
import shutil
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
from filelock import FileLock

from asrnorm.corpus.data import Lexicon, Speaker, Utterance, Words
from asrnorm.corpus.synthetic.phones import LEXICON
from asrnorm.corpus.synthetic.speech import speak
from asrnorm.corpus.synthetic.tracks import SAMPLE_RATE_HZ
from asrnorm.corpus.synthetic.voice import POPULATIONS, Group, Voice, draw_voice
from asrnorm.errors import InputError

# For each group and part: how many speakers, and how many utterances from each.
_SIZES: dict[Group, dict[str, tuple[int, int]]] = {
    "men": {"train": (12, 16), "dev": (2, 8), "test": (4, 8)},
    "women": {"train": (4, 8), "dev": (5, 10), "test": (2, 8)},
    "children": {"train": (8, 10), "dev": (2, 8), "test": (10, 12)},
}
_MOST_WORDS = 7


@dataclass(frozen=True)
class Synthetic:
    """Three parts with different speakers, each part with men, women and children."""

    speakers: tuple[Speaker, ...]
    utterances: Mapping[str, tuple[Utterance, ...]]  # by part: train, dev, test
    transcripts: Mapping[str, Words]  # by utterance id
    lexicon: Lexicon
    voices: Mapping[str, Voice]  # by speaker id


def generate(folder: Path, *, seed: int) -> Synthetic:
    """The corpus of this seed. Its audio is written below `folder` unless it is there already."""
    audio = folder / f"synthetic-seed{seed}-{_source_hash()}"
    cast_rng, audio_rng = np.random.default_rng(seed).spawn(2)
    corpus = _cast(audio, cast_rng)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(audio.with_suffix(".lock")):
            if not all(utterance.path.is_file() for utterance in _all_utterances(corpus)):
                _record(corpus, audio, audio_rng)
    except (OSError, soundfile.LibsndfileError) as error:
        raise InputError(
            f"{folder}: cannot write the synthetic corpus ({error}). Choose a writable folder with room."
        ) from error
    return corpus


def _source_hash() -> str:
    """Changes with the synthesizer, so that stored audio never outlives the truth that describes it."""
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:12]


def _cast(audio: Path, rng: np.random.Generator) -> Synthetic:
    """Decide who says what, without making a sound."""
    speakers, voices, transcripts = [], {}, {}
    utterances: dict[str, tuple[Utterance, ...]] = {}
    for group, sizes in _SIZES.items():
        places = [(part, strings) for part, (count, strings) in sizes.items() for _ in range(count)]
        for number, (part, strings) in enumerate(places, start=1):
            voice = draw_voice(group, rng)
            speaker = _speaker(group, number, voice, rng)
            script = {f"{speaker.id}-{take:02}": _digits(rng) for take in range(1, strings + 1)}
            takes = tuple(Utterance(name, speaker.id, audio / f"{name}.wav") for name in script)
            speakers.append(speaker)
            voices[speaker.id] = voice
            transcripts.update(script)
            utterances[part] = utterances.get(part, ()) + takes
    return Synthetic(tuple(speakers), utterances, transcripts, LEXICON, voices)


def _speaker(group: Group, number: int, voice: Voice, rng: np.random.Generator) -> Speaker:
    name = f"synthetic-{group[0]}{number:02}"
    if group == "children":
        # The shorter the tract, the younger the child.
        age = round(np.interp(voice.scale, POPULATIONS[group].scale, (12, 6)))
        return Speaker(name, "m" if number % 2 else "f", age, group)
    return Speaker(name, "m" if group == "men" else "f", int(rng.integers(20, 61)), group)


def _digits(rng: np.random.Generator) -> Words:
    return tuple(rng.choice(list(LEXICON), rng.integers(1, _MOST_WORDS + 1)).tolist())


def _all_utterances(corpus: Synthetic) -> Iterator[Utterance]:
    for part in corpus.utterances.values():
        yield from part


def _record(corpus: Synthetic, audio: Path, rng: np.random.Generator) -> None:
    """Fill a draft folder and rename it, so that an interrupted run leaves no half corpus."""
    draft = audio.with_suffix(".draft")
    draft.mkdir(exist_ok=True)
    for utterance in _all_utterances(corpus):
        samples = speak(corpus.voices[utterance.speaker], corpus.transcripts[utterance.id], rng)
        soundfile.write(draft / utterance.path.name, samples, SAMPLE_RATE_HZ, subtype="PCM_16")
    if audio.exists():
        shutil.rmtree(audio)
    draft.rename(audio)

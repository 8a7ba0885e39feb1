"""Each speaker's linear factor from audio alone, against a UBM of the same recordings or of others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from asrnorm.asr.speaker import SpeakerData
from asrnorm.asr.speaker_set import SpeakerSet
from asrnorm.corpus.audio.checks import survey_all
from asrnorm.corpus.data import Utterance
from asrnorm.corpus.recordings import check_recordings
from asrnorm.errors import InputError
from asrnorm.features.frontend import FrontEnd
from asrnorm.features.settings import FeatureSettings
from asrnorm.normalize.speech_sample import SpeechSample, read_sample
from asrnorm.normalize.ubm import Reference, Ubm
from asrnorm.normalize.ubm_training import FACTORS, find_factor, speech_samples, train_ubm
from asrnorm.runtime.workers import Workers
from asrnorm.wording import Say, counted, listed

METHOD = "ls-ubm"
_RATES_HZ = (8000, 16000)  # the UBM has no use for a wider band
_LEAST_S, _LITTLE_S = 0.1, 1.0  # of speech: less than a syllable, and a word or two
_NO_SPEECH = "only silence, steady noise or less than a syllable"


@dataclass(frozen=True)
class Factor:
    alpha: float = 1.0
    speech_s: float = 0.0  # that it rests on

    @property
    def estimated(self) -> bool:
        return self.speech_s > 0

    @property
    def on_edge(self) -> bool:
        return not FACTORS[0] < self.alpha < FACTORS[-1]


@dataclass(frozen=True, eq=False)
class SpeakerFactors:
    ubm: Ubm
    utterances: Sequence[Utterance]
    by_speaker: Mapping[str, Factor]
    notes: tuple[str, ...]


def find_factors(
    utterances: Sequence[Utterance], reference: Ubm | Sequence[Utterance] | None, workers: Workers
) -> SpeakerFactors:
    """With no reference, the speakers are their own."""
    notes: list[str] = []
    speakers = SpeakerSet.of("the recordings", workers, utterances)
    samples: Mapping[str, SpeechSample] = {}
    if isinstance(reference, Ubm):
        _check(utterances, reference.front_end, notes.append)
        ubm = reference
    else:
        front_end = _front_end([*utterances, *(reference or ())], notes.append)
        _check(utterances, front_end, notes.append)
        _check(reference or (), front_end, notes.append)
        ubm, samples = _train(SpeakerSet.of("the reference", workers, reference or utterances), front_end)
    known = {name: None if reference else samples.get(name) for name in speakers.speakers}
    found = speakers.map("warps", partial(_factor, ubm), known)
    if not (spoken := [name for name, each in found.items() if each.estimated]):
        raise InputError(f"The recordings hold {_NO_SPEECH}, so there is no voice to warp. Check the audio.")
    if reference is None and len(spoken) == 1:
        raise InputError(
            f"There is speech of only one speaker, {spoken[0]}, whose factor against the same voice is 1. Name other "
            "people's recordings as the reference (--reference), or if these are several people, tell them apart."
        )
    if reference is None:
        notes.append("The speakers are their own reference, so their factors centre on 1, even if all are children.")
    return SpeakerFactors(ubm, utterances, found, tuple(dict.fromkeys([*notes, *_doubts(found)])))


def _front_end(utterances: Sequence[Utterance], say: Say) -> FrontEnd:
    """At the lowest rate among them, since a band that only some speakers have would pass for their voice."""
    rates = {found.header.rate for found in survey_all(utterances)[0].values()}
    rate = max(_RATES_HZ[0], min({_RATES_HZ[1], *rates}))
    if rate < min(_RATES_HZ[1], max(rates, default=0)):
        say(f"The sample rates differ, and all audio is taken at {rate:,} Hz.")
    return FrontEnd(FeatureSettings(sample_rate=rate), sample_rate=rate)


def _check(utterances: Sequence[Utterance], front_end: FrontEnd, say: Say) -> None:
    def without_setting(note: str) -> None:
        say(note.replace("recognised and warped badly; lower features.sample_rate", "warped badly"))

    check_recordings(utterances, sample_rate=front_end.sample_rate, say=without_setting)


def _train(speakers: SpeakerSet, front_end: FrontEnd) -> tuple[Ubm, dict[str, SpeechSample]]:
    if not (samples := speech_samples(speakers, front_end, seed=0)):
        raise InputError(f"There is {_NO_SPEECH} in {listed(_files(speakers), limit=3)}. Check the audio.")
    names = list(speakers.speakers)
    reference = Reference.of(f"{counted(len(names), 'speaker')} ({listed(names, limit=3)})", speakers.utterances)
    return train_ubm(samples.values(), front_end, reference, seed=0), samples


def _files(speakers: SpeakerSet) -> list[str]:
    return list(dict.fromkeys(each.path.name for each in speakers.utterances))


def _factor(ubm: Ubm, speaker: SpeakerData, known: SpeechSample | None) -> Factor:
    sample = known or read_sample(ubm.front_end, speaker.utterances)
    return Factor(find_factor(ubm, sample), sample.seconds) if sample and sample.seconds >= _LEAST_S else Factor()


def _doubts(found: Mapping[str, Factor]) -> list[str]:
    concerned = {
        f"No estimate, and so the factor 1, for speakers with {_NO_SPEECH}": [
            name for name, each in found.items() if not each.estimated
        ],
        f"With under {_LITTLE_S:g} s of speech, a factor tells as much of the vowels as of the voice": [
            name for name, each in found.items() if 0 < each.speech_s < _LITTLE_S
        ],
        f"On the edge of the range, {FACTORS[0]:g} to {FACTORS[-1]:g}, and perhaps not speech": [
            name for name, each in found.items() if each.on_edge
        ],
    }
    return [f"{doubt}: {listed(names)}." for doubt, names in concerned.items() if names]

"""What is wrong with a corpus's audio."""

from collections.abc import Callable, Iterable, Iterator, Mapping

import numpy as np

from asrnorm.corpus.audio.recording import audio_place, span
from asrnorm.corpus.audio.survey import BANDS, Survey, survey
from asrnorm.corpus.data import Corpus, Utterance
from asrnorm.errors import InputError

Surveys = Mapping[Utterance, Survey]

CLIPPED_SHARE = 0.001  # of a file's samples; a recording that was scaled up to its peak has one or two
PHONE_S = 0.03  # a frame for each of a phone's three states
_CANCELLED_SHARE = 0.5
_CLIFF = 10**3.5  # 35 dB, from the bands just below an edge to all above it
_LOWEST_EDGE_HZ = 2500
_NARROW_SHARE = 0.8  # of the model's band; a recorder's own filter takes the last tenth


def survey_all(utterances: Iterable[Utterance]) -> tuple[dict[Utterance, Survey], dict[Utterance, str]]:
    """The surveys of the utterances that can be read, and why the others cannot."""
    surveys, refusals = {}, {}
    for utterance in utterances:
        try:
            surveys[utterance] = survey(utterance)
        except InputError as error:
            refusals[utterance] = str(error)
    return surveys, refusals


def doubtful_audio(corpus: Corpus, surveys: Surveys, *, sample_rate: int) -> Iterator[tuple[str, list[str]]]:
    """Each kind of doubt about audio that can be read, with a line for each file or utterance concerned."""
    files: dict[object, Utterance] = {}
    signals: dict[object, Utterance] = {}
    for utterance in surveys:
        files.setdefault((utterance.path, utterance.command), utterance)
        signals.setdefault((utterance.path, utterance.command, utterance.channel), utterance)
    edges_hz = _band_edges_hz(surveys, corpus.person_of)

    def clipped(utterance: Utterance) -> str:
        found = surveys[utterance]
        # Clipping happens before the channels are averaged, and stays in their average.
        heard = (found.signal(utterance.channel),) if utterance.channel else found.channels
        count = sum(signal.clipped_samples for signal in heard)
        share = count / (found.header.frames * len(heard))
        return f"is clipped in {share:.1%} of its samples" if count > 2 and share > CLIPPED_SHARE else ""

    def silent(utterance: Utterance) -> str:
        found = surveys[utterance]
        if not found.signal(utterance.channel).silent or cancelled(utterance):
            return ""
        several = utterance.channel and found.header.channels > 1
        return "is silent throughout" + (f" channel {utterance.channel}" if several else "")

    def cancelled(utterance: Utterance) -> str:
        found = surveys[utterance]
        # Unrelated channels would leave this much.
        unrelated = sum(signal.variance for signal in found.channels) / len(found.channels) ** 2
        if utterance.channel or not found.average.variance < _CANCELLED_SHARE * unrelated:
            return ""
        return f"loses {1 - found.average.variance / (unrelated * len(found.channels)):.0%} of its power"

    def cut_off(utterance: Utterance) -> str:
        found = surveys[utterance]
        return f"is cut off after {found.header.frames / found.header.rate:.2f} s" if found.cut_off else ""

    def narrow(utterance: Utterance) -> str:
        rate = surveys[utterance].header.rate
        edge_hz = edges_hz[corpus.person_of.get(utterance.speaker, utterance.speaker), rate]
        if edge_hz < min(rate, _NARROW_SHARE * sample_rate) / 2:
            return f"is sampled at {rate:,} Hz but holds nothing above about {round(edge_hz, -2):,.0f} Hz"
        return f"is sampled at {rate:,} Hz" if rate < sample_rate else ""

    def crowded(utterance: Utterance) -> str:
        header, words = surveys[utterance].header, corpus.transcripts[utterance.id]
        first, last = span(utterance, header)
        seconds = (last - first) / header.rate
        phones = sum(min(map(len, corpus.lexicon.get(word, ())), default=1) for word in words)
        return f"has {phones:,} phones to say in {seconds:.2f} s" if phones * PHONE_S > seconds else ""

    kinds: tuple[tuple[str, Callable[[Utterance], str], Iterable[Utterance]], ...] = (
        ("Audio that is cut off is used as far as it goes; copy it again", cut_off, files.values()),
        ("Clipped audio is used as it is", clipped, signals.values()),
        ("Empty audio is used as it is", silent, signals.values()),
        (
            "Channels of opposite phase cancel when they are averaged; name one in the manifest's column `channel`, "
            "or save the audio as mono",
            cancelled,
            signals.values(),
        ),
        (
            f"Audio with a narrower band than the model's {sample_rate / 2:,.0f} Hz is recognised and warped badly; "
            "lower features.sample_rate",
            narrow,
            files.values(),
        ),
        (
            "A transcript that is too long for its audio cannot be aligned; check the text and the times",
            crowded,
            surveys,
        ),
    )
    for meaning, doubt, utterances in kinds:
        if lines := [f"{audio_place(utterance)} {said}" for utterance in utterances if (said := doubt(utterance))]:
            yield meaning, lines


def _band_edges_hz(surveys: Surveys, person_of: Mapping[str, str]) -> dict[tuple[str, int], float]:
    """By person and rate, since a single vowel may well have nothing in the upper bands."""
    totals: dict[tuple[str, int], np.typing.NDArray[np.float32]] = {}
    for utterance, found in surveys.items():
        key = person_of.get(utterance.speaker, utterance.speaker), found.header.rate
        totals[key] = totals.get(key, 0) + found.signal(utterance.channel).power
    return {(speaker, rate): _edge_hz(power, rate) for (speaker, rate), power in totals.items()}


def _edge_hz(power: np.typing.NDArray[np.float32], rate: int) -> float:
    """Where the spectrum falls off a cliff, as that of upsampled audio does. Otherwise Nyquist."""
    band_hz = rate / 2 / BANDS
    above = np.maximum.accumulate(power[::-1])[::-1]
    slope = BANDS // 8  # the bands that a resampler's filter takes to fall
    for band in range(max(3, int(_LOWEST_EDGE_HZ / band_hz)), BANDS - slope):
        if power[band - 2 : band].min() > _CLIFF * above[band + slope]:
            return float(band_hz * np.count_nonzero(above > above[band + slope] * _CLIFF**0.5))
    return rate / 2

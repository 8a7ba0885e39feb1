"""What the report shows of the voices: each speaker's measures, their vowels, and the Sg2 detector at work."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from asrnorm.arrays import FloatArray
from asrnorm.asr.extractor import FeatureExtractor
from asrnorm.corpus.audio.samples import read_audio
from asrnorm.corpus.data import Utterance
from asrnorm.corpus.selection import by_speaker
from asrnorm.experiment.context import RunContext
from asrnorm.experiment.split import Split
from asrnorm.features.spectra import POWER_FLOOR, Framing
from asrnorm.report.voices import Sg2Example, VoiceRecord
from asrnorm.voice.measures import Measures, measure_voice
from asrnorm.voice.settings import VoiceSettings
from asrnorm.voice.sg2 import Detection, detect_sg2
from asrnorm.voice.tracks import Tracks

_VOWEL_FRAMES = 1500  # of each split
_WORDS_SEARCHED = 1000
# A short window shows formants rather than harmonics.
_WINDOW_S, _STEP_S, _TOP_HZ = 0.005, 0.002, 4000


def voice_record(context: RunContext, test: Split) -> VoiceRecord:
    extractor = test.training.extractor
    measures: list[dict[str, Any]] = []
    vowels: list[dict[str, Any]] = []
    for split, utterances in (("train", test.training.speakers.utterances), ("test", context.corpus.test)):
        speakers = by_speaker(utterances)
        task = partial(_voice, extractor, context.settings.voice, len(speakers))
        found = context.workers.map(f"voices of {split}", task, speakers.values())
        for speaker, (voice, formants) in zip(speakers, found, strict=True):
            who = {"split": split, "speaker": speaker}
            measures.append(who | (asdict(voice) if voice else {}))
            vowels += [who | {"f1_hz": f1, "f2_hz": f2} for f1, f2, _ in formants]
    table = pd.DataFrame(measures)
    if "f0_hz" not in table:
        table = table.iloc[:0]
    return VoiceRecord(measures=table.round(1), vowels=pd.DataFrame(vowels), examples=_examples(context, test))


def _voice(
    extractor: FeatureExtractor, settings: VoiceSettings, speakers: int, utterances: Sequence[Utterance]
) -> tuple[Measures | None, FloatArray]:
    """One of so many speakers' measures, and their share of the frames that are shown."""
    pieces = [extractor.tracks(utterance) for utterance in utterances]
    formants = np.concatenate([piece.formants_hz[piece.voiced] for piece in pieces]).round()
    return measure_voice(pieces, settings), formants[:: 1 + len(formants) * speakers // _VOWEL_FRAMES].copy()


def _examples(context: RunContext, test: Split) -> tuple[Sg2Example, ...]:
    """The first word that each rule decides, not the best-looking."""
    examples: dict[str, Sg2Example] = {}
    for utterance, word, tracks in islice(_words(test), _WORDS_SEARCHED):
        detection = detect_sg2(tracks, context.settings.voice)
        if detection and detection.rule not in examples:
            examples[detection.rule] = _example(context, utterance, word, tracks, detection)
    return tuple(examples[rule] for rule in ("jump", "dip", "formula") if rule in examples)


def _words(test: Split) -> Iterator[tuple[Utterance, str, Tracks]]:
    for name, speaker in test.speakers.speakers.items():
        for utterance, alignment in zip(speaker.utterances, test.first.alignments[name], strict=True):
            for word, frames in zip(alignment.words, alignment.frames, strict=True):
                yield utterance, word, test.baseline.extractor.tracks(utterance, *frames)


def _example(context: RunContext, utterance: Utterance, word: str, tracks: Tracks, detection: Detection) -> Sg2Example:
    rate = context.sample_rate
    framing = Framing(round(_WINDOW_S * rate), round(_STEP_S * rate), remove_dc=False, preemphasis=0.97)
    first, last = (round(time_s * rate) for time_s in tracks.times_s[[0, -1]])
    power = framing.spectra(read_audio(utterance, sample_rate=rate)[first:last]).power
    bin_hz = np.linspace(0, rate / 2, power.shape[1])
    return Sg2Example(
        label=f"{utterance.id}, heard as “{word}”",
        rule=detection.rule,
        sg2_hz=detection.hz,
        expected_hz=detection.expected_hz,
        time_s=detection.time_s,
        times_s=tracks.times_s,
        f2_hz=np.where(tracks.voiced, tracks.formants_hz[:, 1], np.nan),
        f2_energy_db=np.where(tracks.voiced, tracks.f2_energy_db, np.nan),
        spectrogram_db=10 * np.log10(power[:, bin_hz <= _TOP_HZ] + POWER_FLOOR),
        spectrogram_times_s=(first + framing.length / 2 + framing.shift * np.arange(len(power))) / rate,
        spectrogram_hz=bin_hz[bin_hz <= _TOP_HZ],
    )

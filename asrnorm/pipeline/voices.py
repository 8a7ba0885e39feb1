"""What the report shows of the voices: each speaker's measures, their vowels, and the Sg2 detector at work."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from asrnorm.corpus.audio import read_audio
from asrnorm.corpus.data import Utterance
from asrnorm.features.spectra import POWER_FLOOR, Framing
from asrnorm.pipeline.lab import Lab, by_speaker
from asrnorm.pipeline.panel import Panel
from asrnorm.report.voices import Sg2Example, VoiceRecord
from asrnorm.voice.measures import measure_voice
from asrnorm.voice.sg2 import Detection, detect_sg2
from asrnorm.voice.tracks import Tracks

_VOWEL_FRAMES = 1500  # of each split
_WORDS_SEARCHED = 1000
# A short window shows formants rather than harmonics.
_WINDOW_S, _STEP_S, _TOP_HZ = 0.005, 0.002, 4000


def voice_record(test: Panel) -> VoiceRecord:
    lab = test.training.lab
    measures: list[dict[str, Any]] = []
    vowels: list[dict[str, Any]] = []

    def track(utterances: Sequence[Utterance]) -> list[Tracks]:
        return [lab.tracks(utterance) for utterance in utterances]

    for split, speakers in (("train", by_speaker(test.training.utterances)), ("test", test.speakers)):
        for speaker, pieces in zip(
            speakers, lab.workers.map(f"voices of {split}", track, speakers.values()), strict=True
        ):
            who, voice = {"split": split, "speaker": speaker}, measure_voice(pieces, lab.settings.voice)
            measures.append(who | (asdict(voice) if voice else {}))
            formants = np.concatenate([piece.formants_hz[piece.voiced] for piece in pieces]).round()
            stride = 1 + len(formants) * len(speakers) // _VOWEL_FRAMES
            vowels += [who | {"f1_hz": f1, "f2_hz": f2} for f1, f2, _ in formants[::stride]]
    table = pd.DataFrame(measures)
    if "f0_hz" not in table:
        table = table.iloc[:0]
    return VoiceRecord(measures=table.round(1), vowels=pd.DataFrame(vowels), examples=_examples(test))


def _examples(test: Panel) -> tuple[Sg2Example, ...]:
    """The first word that each rule decides, not the best-looking."""
    lab, examples = test.training.lab, dict[str, Sg2Example]()
    for utterance, word, tracks in islice(_words(test), _WORDS_SEARCHED):
        detection = detect_sg2(tracks, lab.settings.voice)
        if detection and detection.rule not in examples:
            examples[detection.rule] = _example(lab, utterance, word, tracks, detection)
    return tuple(examples[rule] for rule in ("jump", "dip", "formula") if rule in examples)


def _words(test: Panel) -> Iterator[tuple[Utterance, str, Tracks]]:
    front_end, lab = test.training.front_end, test.training.lab
    for speaker, utterances in test.speakers.items():
        for utterance, heard in zip(utterances, test.heard[speaker], strict=True):
            for word, frames in zip(heard.words, heard.frames, strict=True):
                yield utterance, word, lab.tracks(utterance).between(*map(front_end.time_s, frames))


def _example(lab: Lab, utterance: Utterance, word: str, tracks: Tracks, detection: Detection) -> Sg2Example:
    rate = lab.sample_rate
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

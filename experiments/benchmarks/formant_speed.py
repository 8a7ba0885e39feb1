"""Time the formant tracker and Praat's on the same recordings, on one core."""

import argparse
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import parselmouth
import soundfile
from recording import RESULTS, keep, processor
from threadpoolctl import threadpool_limits

from asrnorm.report.cells import Table, cells
from asrnorm.voice.frames import STEP_S
from asrnorm.voice.tracks import track_voice

COMMAND = "python experiments/benchmarks/formant_speed.py --hillenbrand DIR"
ROUNDS = 5
BATCH = 50  # recordings. The programs take turns, so that a change in the machine's load meets them alike.
PROGRAMS: dict[str, Callable[[parselmouth.Sound], object]] = {
    "asrnorm: pitch, formants, energy": lambda sound: track_voice(sound.values[0], round(sound.sampling_frequency)),
    "Praat: formants": lambda sound: sound.to_formant_burg(time_step=STEP_S),
    "Praat: pitch, formants": lambda sound: (sound.to_pitch(STEP_S), sound.to_formant_burg(time_step=STEP_S)),
}


def time_programs(sounds: Sequence[parselmouth.Sound]) -> list[float]:
    """Each program's processor seconds for all the sounds."""
    seconds = [0.0] * len(PROGRAMS)
    for first in range(0, len(sounds), BATCH):
        for index, program in enumerate(PROGRAMS.values()):
            started = time.process_time()
            for sound in sounds[first : first + BATCH]:
                program(sound)
            seconds[index] += time.process_time() - started
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hillenbrand", type=Path, required=True, help="holds the corpus's audio")
    parser.add_argument("--out", type=Path, default=RESULTS)
    options = parser.parse_args()
    paths = sorted(options.hillenbrand.rglob("*.wav"))
    if not paths:
        parser.error(f"{options.hillenbrand} holds no WAV file. Give Hillenbrand's unpacked folder.")

    sounds = [parselmouth.Sound(*soundfile.read(path)) for path in paths]
    audio_s = sum(sound.duration for sound in sounds)
    with threadpool_limits(1):
        time_programs(sounds[:1])  # compiles the kernels
        seconds = np.array([time_programs(sounds) for _ in range(ROUNDS)])
    ratios = seconds / seconds[:, :1]
    table = Table(
        "Speed of formant tracking",
        {
            "Program": list(PROGRAMS),
            "Seconds an hour": cells(np.median(seconds, axis=0) * 3600 / audio_s, ".1f"),
            "Times asrnorm's": cells(np.median(ratios, axis=0), ".1f"),
            "Range": [f"{each.min():.1f}–{each.max():.1f}" for each in ratios.T],
        },
        (
            f"Processor time on one core ({processor()}), median of {ROUNDS} rounds, without compilation.",
            f"{len(sounds)} words of Hillenbrand's, {audio_s:.0f} s in all, in memory, a frame every 10 ms.",
            f"Praat {parselmouth.PRAAT_VERSION}, with its defaults otherwise.",
            f"Command: {COMMAND}",
        ),
    )
    keep(table, options.out / "formant_speed.md")


if __name__ == "__main__":
    main()

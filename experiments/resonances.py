"""Fit β, score the Sg2 detectors on synthetic voices, and report what can be known of them on real speech."""

import argparse
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from asrnorm.corpus.audio.samples import read_audio
from asrnorm.corpus.load import load_corpus
from asrnorm.corpus.settings import CorpusSettings, Selection
from asrnorm.corpus.synthetic.phones import LEXICON
from asrnorm.corpus.synthetic.speech import sing, speak
from asrnorm.corpus.synthetic.voice import POPULATIONS, Voice, draw_voice
from asrnorm.errors import InputError
from asrnorm.report.cells import Table, cell
from asrnorm.report.markup import markdown
from asrnorm.voice.crossings import find_crossings
from asrnorm.voice.measures import Measures, measure_voice
from asrnorm.voice.settings import VoiceSettings
from asrnorm.voice.sg2 import detect_sg2, expected_sg2_hz, fit_beta
from asrnorm.voice.tracks import Tracks, track_voice

COMMAND = "python experiments/resonances.py --hillenbrand DIR --speechocean DIR"
RATE_HZ = 16000
FITTING_SEED, SCORING_SEED = 0, 2009  # nothing was tuned on the second
VOICES_A_GROUP = 100
DETECTORS = {
    "Eq. 14": VoiceSettings(detector="formula"),
    "Sg2DF": VoiceSettings(detector="sg2df"),
    "Sg2DJ": VoiceSettings(detector="sg2dj"),
}
Speakers = Sequence[Sequence[Tracks]]  # each speaker's utterances
Row = Mapping[str, str | float]


def table(title: str, rows: Iterable[Row], *footnotes: str) -> Table:
    frame = pd.DataFrame(rows).map(lambda value: value if isinstance(value, str) else cell(value))
    return Table(title, {heading: list(frame[heading]) for heading in frame}, footnotes)


def rms(values: Iterable[float]) -> float:
    return float(np.sqrt(np.mean(np.square(list(values)))))


def rule_shares(measures: Iterable[Measures | None]) -> str:
    rules = [each.detected_rule if each else None for each in measures]
    return " / ".join(cell(100 * rules.count(rule) / len(rules)) for rule in ("jump", "dip", "formula", None))


def diphthong(voice: Voice, rng: np.random.Generator) -> Tracks:
    """The vowel of "five". Its ends, its length and its pitch vary from one take to the next."""
    ends_hz = voice.scale * np.array([(730, 1150, 2500), (450, 1900, 2500)])
    ends_hz *= rng.lognormal(0, (0.04, 0.04, 0.01), (2, 3))
    voice = replace(voice, f0_hz=voice.f0_hz * rng.lognormal(0, 0.06))
    return track_voice(sing(voice, ends_hz, rng, duration_s=rng.uniform(0.2, 0.35)), RATE_HZ)


def fitted_beta() -> Table:
    rng = np.random.default_rng(FITTING_SEED)
    voices = [draw_voice(group, rng) for group in POPULATIONS for _ in range(5 * VOICES_A_GROUP)]
    takes = [(diphthong(voice, rng), voice.sg2_hz) for voice in voices]
    rows = []
    for name in ("Sg2DF", "Sg2DJ"):
        known = [(found, hz) for take, hz in takes if (found := detect_sg2(take, DETECTORS[name]))]
        beta = fit_beta([found for found, _ in known], [hz for _, hz in known])
        jumps = sum(found.rule == "jump" for found, _ in known)
        rows.append({"Detector": name, "Jumps": jumps, "β": cell(beta, ".2f")})
    return table("β by Eq. 13", rows, f"{len(voices)} synthetic voices, one diphthong each.")


def synthetic_speech(voice: Voice, rng: np.random.Generator) -> dict[str, list[Tracks]]:
    def words(*spoken: str) -> list[Tracks]:
        return [track_voice(speak(voice, [word], rng), RATE_HZ) for word in spoken]

    return {
        "1 diphthong": [diphthong(voice, rng)],
        "5 diphthongs": [diphthong(voice, rng) for _ in range(5)],
        "five": words("five"),
        "five, nine, 3 times": words(*3 * ("five", "nine")),
        "the ten digits": words(*LEXICON),
        **{f"1 diphthong, coupling {hz} Hz": [diphthong(replace(voice, coupling_hz=hz), rng)] for hz in (0, 50, 150)},
    }


def synthetic_errors() -> tuple[Table, Speakers]:
    """The table, and every voice's ten digits."""
    rng = np.random.default_rng(SCORING_SEED)
    voices = [(group, draw_voice(group, rng)) for group in POPULATIONS for _ in range(VOICES_A_GROUP)]
    speech = [synthetic_speech(voice, rng) for _, voice in voices]
    rows = []
    for material in speech[0]:
        for name, settings in DETECTORS.items():
            measures = [measure_voice(each[material], settings) for each in speech]
            errors = [
                (group, found.detected_sg2_hz - voice.sg2_hz)
                for (group, voice), found in zip(voices, measures, strict=True)
                if found
            ]
            rows.append(
                {"Material": material, "Detector": name}
                | {group.title(): rms(hz for each, hz in errors if each == group) for group in POPULATIONS}
                | {"All": rms(hz for _, hz in errors), "Jump / dip / formula / none": rule_shares(measures)}
            )
    footnotes = (
        f"Synthetic speech, {VOICES_A_GROUP} voices a group, with Sg2 up to 100 Hz off Eq. 14.",
        "The coupling is 75–110 Hz unless stated. At 0 Hz there is no Sg2, and every detection is false.",
    )
    digits = [each["the ten digits"] for each in speech]
    return table("RMS error of Sg2 in Hz, and the rules' shares in per cent", rows, *footnotes), digits


def track_speakers(settings: CorpusSettings, names: Mapping[str, str]) -> dict[str, Speakers]:
    """The speakers of the splits that `names` gives a name."""
    with tempfile.TemporaryDirectory() as folder:
        corpus = load_corpus(settings, data_dir=Path(folder), seed=0)
        groups: dict[str, dict[str, list[Tracks]]] = {name: {} for name in names.values()}
        for split, name in names.items():
            for utterance in getattr(corpus, split):
                tracks = track_voice(read_audio(utterance, sample_rate=RATE_HZ), RATE_HZ)
                groups[name].setdefault(utterance.speaker, []).append(tracks)
    return {name: list(speakers.values()) for name, speakers in groups.items()}


def real_speakers(hillenbrand: Path, speechocean: Path) -> dict[str, Speakers]:
    men, women, children = (Selection(group=group) for group in POPULATIONS)
    vowels = CorpusSettings("hillenbrand", hillenbrand, train=men, dev=women, test=children)
    men, children = (replace(each, part=("train", "test")) for each in (men, children))
    digits = CorpusSettings("speechocean-digits", speechocean, train=men, test=children)
    return track_speakers(
        vowels, {"train": "Hillenbrand men", "dev": "Hillenbrand women", "test": "Hillenbrand children"}
    ) | track_speakers(digits, {"train": "speechocean men", "test": "speechocean children"})


def group_means(name: str, speakers: Speakers) -> Row:
    found = [each for pieces in speakers if (each := measure_voice(pieces, VoiceSettings()))]
    means = pd.DataFrame(found).astype({"sg3_hz": float}).mean(numeric_only=True)
    return {
        "Group": name,
        "Measured": f"{len(found)} of {len(speakers)}",
        "Taken for children": sum(each.child for each in found),
        **{key: means[f"{key.lower()}_hz"] for key in ("f0", "F3", "Sg1", "Sg2", "Sg3")},
        "Eq. 14": expected_sg2_hz(means["f3_hz"]),
        "Sg2DJ": means["detected_sg2_hz"],
    }


def agreement(name: str, speakers: Speakers, detector: str) -> Row:
    settings = DETECTORS[detector]
    halves = [[measure_voice(pieces[first::2], settings) for first in (0, 1)] for pieces in speakers]
    pairs = [(one, other) for one, other in halves if one and other]
    hz = np.array([[half.detected_sg2_hz for half in pair] for pair in pairs])
    offsets_hz = hz - [[expected_sg2_hz(half.f3_hz) for half in pair] for pair in pairs]
    return {
        "Group": name,
        "Detector": detector,
        "Speakers": len(pairs),
        "RMS difference, Hz": rms(hz[:, 0] - hz[:, 1]),
        "r": cell(np.corrcoef(hz.T)[0, 1], ".2f"),
        "r of offsets": cell(np.corrcoef(offsets_hz.T)[0, 1] if offsets_hz.any(0).all() else np.nan, ".2f"),
        "Rules, by utterance": rule_shares(measure_voice([piece], settings) for pieces in speakers for piece in pieces),
        "Rules, by speaker": rule_shares(measure_voice(pieces, settings) for pieces in speakers),
    }


def dips_elsewhere(name: str, speakers: Speakers) -> Row:
    """If the dips are Sg2's, they are more frequent at its place than at others."""
    voices = [(pieces, each) for pieces in speakers if (each := measure_voice(pieces, DETECTORS["Eq. 14"]))]
    row = {"Group": name}
    for factor in (0.8, 0.9, 1.0, 1.1, 1.2):
        dips = [
            crossing.dip() is not None
            for pieces, measures in voices
            for piece in pieces
            for crossing in find_crossings(piece, factor * measures.detected_sg2_hz)
        ]
        row[f"{factor} × Eq. 14"] = f"{100 * sum(dips) / max(len(dips), 1):.0f}% of {len(dips)}"
    return row


def real_tables(groups: Mapping[str, Speakers], synthetic: Speakers) -> list[Table]:
    return [
        table(
            "Means over speakers, Hz",
            (group_means(*group) for group in groups.items()),
            "Sg1 to Sg3 are by the estimator of the age class that the voice suggests. Children have no Sg3.",
            "speechocean's men read sentences, and its children digit strings.",
        ),
        table(
            "Agreement between halves of a speaker's utterances, and the rules' shares",
            (agreement(*group, detector) for group in groups.items() for detector in DETECTORS),
            "The halves are alternate utterances. An offset is the estimate less that half's Eq. 14.",
            "Rules: jump / dip / formula / no estimate, in per cent.",
        ),
        table(
            "Crossings that show a dip, when the search is moved",
            (dips_elsewhere(*group) for group in {"Synthetic digits": synthetic, **groups}.items()),
        ),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hillenbrand", type=Path, required=True, help="the corpus's folder")
    parser.add_argument("--speechocean", type=Path, required=True, help="the corpus's folder")
    parser.add_argument("--out", type=Path, default=Path(__file__).parents[1] / "results/resonances")
    options = parser.parse_args()
    try:
        groups = real_speakers(options.hillenbrand, options.speechocean)
    except InputError as error:
        parser.error(str(error))

    errors, digits = synthetic_errors()
    tables = [fitted_beta(), errors, *real_tables(groups, digits)]
    text = "\n".join([f"Command: `{COMMAND}`\n", *map(markdown, tables)])
    options.out.mkdir(parents=True, exist_ok=True)
    (options.out / "tables.md").write_text(text, encoding="utf-8")
    print(text)


if __name__ == "__main__":
    main()

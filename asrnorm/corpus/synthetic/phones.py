"""The ten digits, and how the reference man makes their sounds."""

from dataclasses import dataclass

from asrnorm.corpus.data import Lexicon

Formants = tuple[float, float, float]  # F1 to F3 in Hz

NEUTRAL_HZ: Formants = (500, 1500, 2500)

LEXICON: Lexicon = {
    word: tuple(tuple(pronunciation.split()) for pronunciation in pronunciations)
    for word, pronunciations in {
        "zero": ["Z IH R OW", "Z IY R OW"],
        "one": ["W AH N"],
        "two": ["T UW"],
        "three": ["TH R IY"],
        "four": ["F AO R"],
        "five": ["F AY V"],
        "six": ["S IH K S"],
        "seven": ["S EH V AH N", "S EH V N"],
        "eight": ["EY T"],
        "nine": ["N AY N"],
    }.items()
}


@dataclass(frozen=True)
class Frication:
    """Noise made at a constriction, coloured by the cavity in front of it."""

    level_db: float  # against the vowels
    resonances_hz: tuple[tuple[float, float], ...]  # centre and bandwidth of each


@dataclass(frozen=True)
class Gesture:
    """One state of the tract, or with `glide_hz` a movement. A stop takes several."""

    duration_s: float
    formants_hz: Formants
    glide_hz: Formants | None = None
    voicing: float = 1.0  # amplitude, against a vowel's
    aspiration: float = 0.0
    nasality: float = 0.0
    frication: Frication | None = None
    dominance: float = 1.0  # how firmly the formants resist their neighbours


_LABIAL: Formants = (300, 1050, 2250)
_DENTAL: Formants = (300, 1400, 2600)
_ALVEOLAR: Formants = (290, 1650, 2650)
_VELAR: Formants = (280, 2000, 2400)

_LIP_NOISE = ((1800, 2500), (6500, 6000))
_TEETH_NOISE = ((2600, 2500), (6000, 4000))
_SIBILANCE = ((4400, 700), (5600, 1000), (7200, 1800))
_ALVEOLAR_BURST = ((3300, 900), (4600, 1400))
_VELAR_BURST = ((2100, 300), (4200, 1500))


def _obstruent(
    duration_s: float,
    place_hz: Formants,
    frication: Frication | None = None,
    *,
    voicing: float = 0.0,
    aspiration: float = 0.0,
) -> Gesture:
    return Gesture(duration_s, place_hz, voicing=voicing, aspiration=aspiration, frication=frication, dominance=0.5)


PHONES: dict[str, tuple[Gesture, ...]] = {
    "IY": (Gesture(0.15, (330, 2100, 2750), (290, 2270, 2950)),),
    "IH": (Gesture(0.10, (410, 1950, 2600), (450, 1830, 2560)),),
    "EH": (Gesture(0.11, (570, 1760, 2550)),),
    "AH": (Gesture(0.10, (620, 1230, 2520)),),
    "AO": (Gesture(0.14, (510, 820, 2480)),),
    "UW": (Gesture(0.18, (360, 1400, 2350), (320, 980, 2300)),),
    "EY": (Gesture(0.19, (500, 1900, 2600), (350, 2230, 2800)),),
    "AY": (Gesture(0.24, (730, 1150, 2520), (450, 1900, 2560)),),
    "OW": (Gesture(0.17, (530, 1080, 2380), (400, 830, 2400)),),
    "W": (Gesture(0.08, (310, 660, 2300), voicing=0.6),),
    "R": (Gesture(0.08, (420, 1200, 1650), voicing=0.8),),
    "N": (Gesture(0.08, (270, 1550, 2600), voicing=0.55, nasality=1.0, dominance=0.6),),
    "F": (_obstruent(0.10, _LABIAL, Frication(-25, _LIP_NOISE)),),
    "V": (_obstruent(0.06, _LABIAL, Frication(-28, _LIP_NOISE), voicing=0.25),),
    "TH": (_obstruent(0.10, _DENTAL, Frication(-25, _TEETH_NOISE)),),
    "S": (_obstruent(0.11, _ALVEOLAR, Frication(-12, _SIBILANCE)),),
    "Z": (_obstruent(0.09, _ALVEOLAR, Frication(-16, _SIBILANCE), voicing=0.25),),
    "T": (
        _obstruent(0.045, _ALVEOLAR),
        _obstruent(0.025, _ALVEOLAR, Frication(-13, _ALVEOLAR_BURST)),
        _obstruent(0.035, (380, 1600, 2550), aspiration=0.15),
    ),
    "K": (_obstruent(0.055, _VELAR), _obstruent(0.02, _VELAR, Frication(-17, _VELAR_BURST))),
}


def silence(duration_s: float) -> Gesture:
    """A pause, in which the tract makes ready for the sounds on either side."""
    return Gesture(duration_s, NEUTRAL_HZ, voicing=0.0, dominance=0.01)

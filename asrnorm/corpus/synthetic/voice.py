"""A synthetic speaker's anatomy and habits: the truth that estimators are held to."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

Group = Literal["men", "women", "children"]

# The reference man. At rest his tract is a uniform tube, with resonances at 500, 1500, 2500, ... Hz.
REFERENCE_LENGTH_CM = 17.5
REFERENCE_F3_HZ = 2500.0


@dataclass(frozen=True, kw_only=True)
class Voice:
    """One speaker. Every resonance follows `tract_length_cm`, also after `dataclasses.replace`."""

    tract_length_cm: float
    f0_hz: float  # the middle of the pitch contour
    jitter: float  # relative standard deviation of a period
    open_quotient: float  # the share of a period for which the glottis is open
    tilt_hz: float  # above this, the source falls by a further 6 dB an octave
    breathiness: float  # aspiration's amplitude against the glottal pulses'
    subglottal_offsets_hz: tuple[float, float, float]  # of Sg1 to Sg3 from what their formulas predict
    coupling_hz: float  # about half of F2's jump at Sg2
    tempo: float  # 2 speaks twice as fast as 1
    accent_seed: int  # fixes the speaker's own target for each phone
    accent_spread: float  # relative standard deviation of those targets from the common ones
    token_spread: float  # and of each spoken phone from the speaker's own
    snr_db: float  # vowels against the noise floor

    @property
    def scale(self) -> float:
        """Resonances against the reference man's. The linear warp from A to B is B.scale / A.scale."""
        return REFERENCE_LENGTH_CM / self.tract_length_cm

    @property
    def f3_hz(self) -> float:
        """F3 of the tract at rest."""
        return REFERENCE_F3_HZ * self.scale

    @property
    def sg1_hz(self) -> float:
        """Near the share of Sg2 that Arsikere 2013 gives for adults."""
        return self.sg2_hz * 601 / 1419 + self.subglottal_offsets_hz[0]

    @property
    def sg2_hz(self) -> float:
        """Near Wang 2009, Eq. 14."""
        return 0.636 * self.f3_hz - 103 + self.subglottal_offsets_hz[1]

    @property
    def sg3_hz(self) -> float:
        return 1.079 * self.sg2_hz + 764 + self.subglottal_offsets_hz[2]


@dataclass(frozen=True, kw_only=True)
class Population:
    """The ranges from which a group's voices are drawn, uniformly."""

    scale: tuple[float, float]
    f0_hz: tuple[float, float]
    open_quotient: tuple[float, float]
    tempo: tuple[float, float]
    token_spread: tuple[float, float]


POPULATIONS: dict[Group, Population] = {
    "men": Population(
        scale=(0.94, 1.06),
        f0_hz=(95, 150),
        open_quotient=(0.45, 0.7),
        tempo=(0.9, 1.3),
        token_spread=(0.06, 0.08),
    ),
    "women": Population(
        scale=(1.1, 1.2),
        f0_hz=(175, 235),
        open_quotient=(0.55, 0.75),
        tempo=(0.9, 1.3),
        token_spread=(0.06, 0.08),
    ),
    "children": Population(
        scale=(1.2, 1.38),
        f0_hz=(215, 290),
        open_quotient=(0.5, 0.75),
        tempo=(0.8, 1.2),
        token_spread=(0.07, 0.1),
    ),
}
_ACCENT_SPREAD = 0.04
_SNR_DB = (15.0, 30.0)


def draw_voice(group: Group, rng: np.random.Generator, *, scale: float | None = None) -> Voice:
    """A random voice of the group. A given `scale` replaces the drawn one and changes no other draw."""
    population = POPULATIONS[group]
    drawn_scale = rng.uniform(*population.scale)
    return Voice(
        tract_length_cm=REFERENCE_LENGTH_CM / (drawn_scale if scale is None else scale),
        f0_hz=rng.uniform(*population.f0_hz),
        jitter=rng.uniform(0.004, 0.012),
        open_quotient=rng.uniform(*population.open_quotient),
        tilt_hz=rng.uniform(1500, 6000),
        breathiness=rng.uniform(0.02, 0.08),
        subglottal_offsets_hz=(rng.uniform(-40, 40), rng.uniform(-100, 100), rng.uniform(-100, 100)),
        coupling_hz=rng.uniform(75, 110),
        tempo=rng.uniform(*population.tempo),
        accent_seed=int(rng.integers(2**32)),
        accent_spread=_ACCENT_SPREAD,
        token_spread=rng.uniform(*population.token_spread),
        snr_db=rng.uniform(*_SNR_DB),
    )

"""The settings of the recogniser."""

from dataclasses import dataclass
from typing import Annotated, Literal

from annotated_types import Ge, Gt, Interval

MAX_STATES = 20_000


@dataclass(frozen=True)
class ModelSettings:
    kind: Literal["monophone", "triphone"] = "monophone"
    training: Literal["viterbi", "baum-welch"] = "viterbi"
    iterations: Annotated[int, Ge(1)] = 16
    gaussians: Annotated[int, Interval(ge=1, le=128)] = 16  # the most for a state; one with few frames gets fewer
    states: Annotated[int, Interval(ge=1, le=MAX_STATES)] | None = None  # of triphones; None follows the amount of data
    variance_floor: Annotated[float, Interval(gt=0, le=1)] = 0.01  # as a share of the variance of all the data
    posterior_scale: Annotated[float, Interval(ge=0.1, le=1)] = 0.4  # of a state's Gaussians in training; 1 is plain EM
    lda_mllt: bool = False
    gender_dependent: bool = False


@dataclass(frozen=True)
class DecodeSettings:
    lm_weight: Annotated[float, Interval(gt=0, le=1000)] | None = None  # None: chosen on dev or folds
    word_penalty: Annotated[float, Interval(ge=-1e4, le=1e4)] | None = None  # nats a word; None: likewise
    beam: Annotated[float, Gt(0)] = 150.0  # nats
    max_active: Annotated[int, Ge(1)] = 1000
    nbest: Annotated[int, Interval(ge=0, le=1000)] = 0  # the length of the lists that a run writes
    ngram_order: Annotated[int, Interval(ge=1, le=3)] = 2  # of an n-gram that is estimated from text

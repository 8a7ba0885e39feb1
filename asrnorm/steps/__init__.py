"""The steps that methods are made of, and what a step of your own needs. docs/steps.md describes them."""

from asrnorm.normalize.estimate import Estimate
from asrnorm.normalize.measurement import Measurement
from asrnorm.normalize.speech import Speech
from asrnorm.normalize.step import Step
from asrnorm.steps.fmllr import Fmllr
from asrnorm.steps.given import Given
from asrnorm.steps.grid_search import GridSearch
from asrnorm.steps.map_adaptation import MapAdaptation
from asrnorm.steps.measure_voice import MeasureVoice
from asrnorm.steps.nelder_mead import NelderMead
from asrnorm.steps.regions import Regions
from asrnorm.steps.warp_prior import WarpPrior

__all__ = [
    "Estimate",
    "Fmllr",
    "Given",
    "GridSearch",
    "MapAdaptation",
    "MeasureVoice",
    "Measurement",
    "NelderMead",
    "Regions",
    "Speech",
    "Step",
    "WarpPrior",
]

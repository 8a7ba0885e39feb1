"""An estimate as an entry of warps.json, which is exact, and as a row of warps.csv."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from inspect import isabstract
from typing import Any

import numpy as np
from pydantic import FiniteFloat

from asrnorm.asr.transform import Apply, FeatureTransform
from asrnorm.config.targets import class_named, name_of
from asrnorm.config.validation import adapter
from asrnorm.normalize.estimate import Estimate
from asrnorm.warps import Warp

Row = dict[str, Any]

# A family without a parameter named alpha is summed up by its factor here, amid the second formant.
_FACTOR_AT_HZ = 1500.0


@dataclass(frozen=True)
class _TransformData:
    family: str
    warps: tuple[dict[str, Any], ...]
    apply: Apply
    regions: tuple[int, ...] = ()
    affine: tuple[tuple[FiniteFloat, ...], ...] = ()


def transform_as_data(transform: FeatureTransform) -> dict[str, Any]:
    data: dict[str, Any] = {"family": name_of(type(transform.warps[0])), "warps": list(map(asdict, transform.warps))}
    data["apply"] = transform.apply
    data |= {"regions": list(transform.regions)} if transform.regions else {}
    # As text, a float32 has just the digits that give it back.
    data |= {"affine": fmllr.rows.astype(str).astype(float).tolist()} if (fmllr := transform.fmllr) else {}
    return data


def transform_from_data(data: Mapping[str, Any], *, origin: str) -> FeatureTransform:
    entry = adapter(_TransformData).validate_python(data)
    if isabstract(family := class_named(entry.family, Warp, key=origin, public_name="asrnorm.warps.Warp")):
        raise ValueError(f"{entry.family} is not a family")
    if lacking := [name for each in entry.warps for name in family.default_grid() if name not in each]:
        raise ValueError(f"a warp has no {lacking[0]}")  # it would pass for the identity
    found = tuple(map(adapter(family).validate_python, entry.warps))
    if not all(warp.is_valid() for warp in found):
        raise ValueError("a warp does not increase")
    if max(entry.regions, default=0) >= len(found) or (len(found) > 1 and not entry.regions):
        raise ValueError("the regions do not match the warps")
    if any(len(row) != len(entry.affine) + 1 for row in entry.affine):
        raise ValueError("each row of a transform needs one number more than there are rows")
    return FeatureTransform(found, bytes(entry.regions), entry.apply, np.array(entry.affine, np.float32).tobytes())


def estimate_as_columns(estimate: Estimate) -> Row:
    """An estimate as the columns of warps.csv."""
    return {
        **_parameters(estimate.transform),
        "estimated": bool(estimate.found),
        "on_edge": estimate.on_edge,
        "words_heard": sum(len(each.words) for each in estimate.segments),
        "evaluations": len(estimate.curve.warps) if estimate.curve else 0,
        "rule": estimate.rule,
        **{f"{name.replace('-', '_')}_hz": round(hz, 1) for name, hz in estimate.measured_hz.items()},
    }


def _parameters(transform: FeatureTransform) -> Mapping[str, float]:
    """With regions, the mean over the frames, and then each region's own."""
    regions = [
        own if "alpha" in own else {"alpha": float(warp(np.array([_FACTOR_AT_HZ]))[0]) / _FACTOR_AT_HZ} | own
        for warp, own in ((warp, warp.parameters) for warp in transform.warps)
    ]
    values = regions[0]
    if len(regions) > 1:
        values = {name: float(transform.region_weights @ [each[name] for each in regions]) for name in values}
        values |= {f"{name}_{number}": value for number, each in enumerate(regions, 1) for name, value in each.items()}
    return {name: round(float(value), 6) for name, value in values.items()}

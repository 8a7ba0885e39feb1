"""What to try next, given how some runs came out."""

from collections.abc import Iterator, Sequence

import pandas as pd

from asrnorm.evaluate.columns import BASELINE
from asrnorm.evaluate.statistics import SIGNIFICANCE, smallest_p_value
from asrnorm.report.record import RunRecord
from asrnorm.report.tables import FEW_UNITS
from asrnorm.wording import counted, listed

_MANY_ON_EDGE = 0.05  # as a share of a method's warps; a stray one or two are no fault of the grid
_ENOUGH_REPEATS = 5
_ON_FOLDS = (
    " If the corpus has untested speakers of the same kind, corpus.cross_validate=K tests them too, in K folds."
    " To keep a mismatch, select who trains with corpus.train: otherwise the other folds' speakers do."
)


def advice(records: Sequence[RunRecord], *, pairs: int, is_open: bool) -> list[str]:
    """`pairs` is how many tests were corrected for, and `is_open` whether they left the lowest rate in doubt."""
    results = pd.concat([record.results for record in records])
    folded = all("fold" in record.hypotheses for record in records)
    found = [*_on_edges(results, records), *_on_methods(results), *_on_repeats(results, is_open=is_open)]
    if reason := _why_more_speakers(results, pairs, is_open=is_open):
        found.append(f"Test more speakers: {reason}.{'' if folded else _ON_FOLDS}")
    if all(record.synthetic for record in records):
        found.append("Try real speech, such as corpus=hillenbrand or your own recordings.")
    return found


def _on_edges(results: pd.DataFrame, records: Sequence[RunRecord]) -> Iterator[str]:
    """A method that evaluates no criterion has no grid: its measurements were held within the family's range."""
    sums = results.groupby("method", sort=False)[["on_edge", "estimates"]].sum().query("estimates > 0")
    shares = sums["on_edge"] / sums["estimates"]
    cramped = {method: f"{method} ({share:.0%})" for method, share in shares.items() if share >= _MANY_ON_EDGE}
    measuring = {
        method
        for record in records
        for method, most in record.warps.groupby("method")["evaluations"].max().items()
        if most == 0
    }
    if searched := {method: text for method, text in cramped.items() if method not in measuring}:
        yield (
            f"Widen the grid, since warps lie on its edge for {listed(searched.values())}. Set a parameter's "
            f"[lowest,highest,step] under methods.{next(iter(searched))}.grid, or under child_grid where config.yaml "
            "shows one."
        )
    if measured := [text for method, text in cramped.items() if method in measuring]:
        yield f"Check the measurements in warps.csv: the warp fell beyond its family's range for {listed(measured)}."


def _on_methods(results: pd.DataFrame) -> Iterator[str]:
    if (results["method"] != BASELINE).all():
        yield f"Add {BASELINE} to the methods, to see what normalization gains."
    if not ((results["method"] != BASELINE) & ~results["supervised"].astype(bool)).any():
        yield "Add a method that needs no transcripts, such as ls-ml."


def _on_repeats(results: pd.DataFrame, *, is_open: bool) -> Iterator[str]:
    fewest = int(results["repeats"].min())
    if fewest == 1:
        yield f"Set repeats={_ENOUGH_REPEATS}: with one training, no interval or test covers the chance in training."
    elif fewest < _ENOUGH_REPEATS and is_open:
        yield f"Set repeats={_ENOUGH_REPEATS}: {fewest} trainings measure the chance in training only roughly."


def _why_more_speakers(results: pd.DataFrame, pairs: int, *, is_open: bool) -> str:
    by_speaker = results[results["unit"] == "speaker"]
    if by_speaker.empty:
        return "one speaker says nothing of others"
    speakers = int(by_speaker["units"].max())
    if len(by_speaker) == len(results) and pairs * smallest_p_value(speakers) >= SIGNIFICANCE:
        among = f" once {counted(pairs, 'pair')} are corrected for" * (pairs > 1)
        return f"with {speakers}, no difference of any size can be significant{among}"
    if is_open:
        return f"{speakers:,} leave it open which method is best"
    return f"{speakers} are too few for a reliable interval" if speakers < FEW_UNITS else ""

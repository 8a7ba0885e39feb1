"""The verdicts on the claims of paper_claims.py, from the runs in results/."""

from collections.abc import Sequence
from dataclasses import dataclass

from kept import RESULTS, Row, write
from paper_claims import CLAIMS, Claim, Comparison
from verdicts import TOO_SMALL, UNDECIDED, Judgement

from asrnorm.evaluate.columns import BASELINE, BASELINE_COLUMNS
from asrnorm.evaluate.comparisons import holm
from asrnorm.report.cells import BLANK, Table, p_cell
from asrnorm.report.markup import markdown

NOTES = (
    "These are verdicts on free corpora, not on the papers' own. The claims, comparisons and margins are fixed in "
    "experiments/paper_claims.py.",
    "Change: the first-named method's word errors against its rival's, pooled over the claim's comparisons, with a "
    "95% interval over speakers and trainings. Margin: the effect that the paper reports or, where it gives none, "
    "the one that is named under the claim's table. Both are relative, in per cent.",
    "A claim of a gain is confirmed if the interval lies below 0, and contradicted if above. Otherwise it is too "
    "small to matter if the interval excludes the margin. 'But smaller' excludes both 0 and the margin.",
    "A claim of doing as well is confirmed if the interval excludes a loss of the margin's size, and one of equality "
    "if it also excludes such a gain. Otherwise a loss, or any difference, contradicts it.",
    "An undecided claim has an estimate of the speakers that it needs: so many that the interval is shorter than the "
    "margin, and so decides wherever it lies. It may need more trainings too.",
    "Each interval stands alone. p is against no change, corrected by Holm's method for all the claims.",
    "On Wang's and Arsikere's digits, VTLN removes most errors. On the sentences most have other causes, so a relative "
    "margin is easier to exclude. Rival's gain: all that the rival gains over none, in per cent of its errors, like "
    "the margin. * The margin is larger than that, so the task could hardly have shown the paper's effect.",
    "Smaller tasks: their own verdicts, by the same rule. They do not decide.",
    "Command: python experiments/claims.py",
)
BY_FORMULA = (
    "Sg2 by formula: the share of all test speakers' warps whose Sg2 came from F3. The others' was detected, or they "
    "had no estimate."
)


@dataclass(frozen=True)
class Evidence:
    """Some of a claim's comparisons on one task."""

    label: str
    ours: Row
    theirs: Row
    baseline: Row
    judgement: Judgement

    @property
    def rivals_gain(self) -> float:
        return 100 * (self.baseline.wer / self.theirs.wer - 1)


def read(run: str, method: str, comparison: Comparison) -> Row:
    own = {key: value for key, value in comparison.conditions.items() if method != BASELINE or key in BASELINE_COLUMNS}
    return Row.read(RESULTS / (run + comparison.suffix), method, **own)


def evidence(label: str, claim: Claim, task: str, comparisons: Sequence[Comparison], formula: bool = False) -> Evidence:
    run = claim.runs.format(task)
    ours = Row.pooled(
        [read(run.replace("papers/", "formula/") if formula else run, each.method, each) for each in comparisons]
    )
    theirs = Row.pooled([read(run, each.rival, each) for each in comparisons])
    baseline = Row.pooled([read(run, BASELINE, each) for each in comparisons])
    rates = baseline.errors.sum() / baseline.words
    speakers = list(rates.sort_index().sort_values(ascending=False, kind="stable").index[: claim.worst])
    ours, theirs, baseline = (row.of(speakers) for row in (ours, theirs, baseline))
    errors = (row.errors.to_numpy(float) for row in (ours, theirs))
    judgement = Judgement.of(claim.kind, claim.margin, *errors, among=len(rates))
    return Evidence(label, ours, theirs, baseline, judgement)


def on_each_task(claim: Claim) -> list[Evidence]:
    """The first decides."""
    labels = (f"{claim.tasks[0]}, which decide", *claim.tasks[1:])
    return [evidence(label, claim, task, claim.comparisons) for label, task in zip(labels, claim.tasks, strict=True)]


def change_cell(judgement: Judgement) -> str:
    low, high = judgement.change.interval
    return f"{judgement.change.value:+.1f} ({low:+.1f} to {high:+.1f})"


def verdict_cell(judgement: Judgement) -> str:
    needed = f"; needs {judgement.speakers_to_decide:,} speakers" if judgement.verdict == UNDECIDED else ""
    return judgement.verdict + needed


def is_out_of_reach(found: Evidence) -> bool:
    """Whether a variant was asked to gain more over its rival than all that the rival gains over none."""
    return found.judgement.verdict == TOO_SMALL and bool(found.rivals_gain < found.judgement.margin)


def smaller_tasks_cell(smaller: Sequence[Evidence]) -> str:
    return "; ".join(f"{each.label}: {each.judgement.verdict}" for each in smaller) or BLANK


def part_name(comparison: Comparison) -> str:
    conditions = [f"{key}={value}" for key, value in comparison.conditions.items()]
    noise = [f"noise.source={comparison.suffix[1:]}"] * bool(comparison.suffix)
    return ", ".join([f"… {comparison.method} against {comparison.rival}", *conditions, *noise])


def claim_table(claim: Claim, deciding: Evidence, smaller: Sequence[Evidence]) -> Table:
    task, comparisons = claim.tasks[0], claim.comparisons
    parts = [evidence(part_name(each), claim, task, [each]) for each in comparisons] if len(comparisons) > 1 else []
    rows = [deciding, *parts]
    if claim.formula:
        rows.append(evidence(f"{task}, with Sg2 from F3 by Wang's Eq. 14", claim, task, comparisons, formula=True))
    rows += smaller
    columns = {
        "Task": [row.label for row in rows],
        "Speakers × trainings": [BLANK if row in parts else "{1} × {0}".format(*row.ours.errors.shape) for row in rows],
        "none": [f"{row.baseline.wer:.1f}" for row in rows],
        "Method": [f"{row.ours.wer:.1f}" for row in rows],
        "Rival": [f"{row.theirs.wer:.1f}" for row in rows],
        "Change, %": [change_cell(row.judgement) for row in rows],
        "Verdict": [BLANK if row in parts else verdict_cell(row.judgement) for row in rows],
    }
    if claim.formula:
        columns["Sg2 by formula"] = [f"{row.ours.by_formula:.0%}" for row in rows]
    pairs = ", ".join(dict.fromkeys(f"{each.method} against {each.rival}" for each in comparisons))
    runs = " and ".join(dict.fromkeys(f"results/{claim.runs.format(task)}{each.suffix}" for each in comparisons))
    notes = [f"WER % of {pairs}, from {runs}.", f"The margin is {claim.margin:.1f}%: {claim.source}.", claim.note]
    notes += [BY_FORMULA] * claim.formula
    return Table(claim.text, columns, tuple(filter(None, notes)))


def main() -> None:
    by_task = list(map(on_each_task, CLAIMS))
    found, smaller = [each[0] for each in by_task], [each[1:] for each in by_task]
    judgements = [each.judgement for each in found]
    columns = {
        "Claim": [claim.text for claim in CLAIMS],
        "Task": [claim.tasks[0] for claim in CLAIMS],
        "Margin, %": [f"{claim.margin:.1f}" for claim in CLAIMS],
        "Rival's gain, %": [f"{each.rivals_gain:.1f}" if each.rivals_gain else BLANK for each in found],
        "Change, %": list(map(change_cell, judgements)),
        "p": list(map(p_cell, holm([each.change.p_value for each in judgements]))),
        "Verdict": [verdict_cell(each.judgement) + " *" * is_out_of_reach(each) for each in found],
        "Smaller tasks": list(map(smaller_tasks_cell, smaller)),
    }
    tables = [Table("The papers' claims", columns, NOTES), *map(claim_table, CLAIMS, found, smaller)]
    write(RESULTS / "claims", *map(markdown, tables))


if __name__ == "__main__":
    main()

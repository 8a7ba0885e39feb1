"""The methods on the four tasks, from the runs in results/tasks, and their chart."""

import pandas as pd
from kept import RESULTS, Row, write
from matplotlib.axes import Axes

from asrnorm.evaluate.comparisons import compare, holm
from asrnorm.report.canvas import COLOURS, GREY, Panel
from asrnorm.report.cells import BLANK, Table, cells, intervals, p_cell
from asrnorm.report.markup import markdown

TASKS = {
    "vowels": "Vowels, men to children",
    "digits": "Digits, men to children",
    "sentences": "Sentences, adults to children",
    "an4": "AN4, adults to adults",
}
RIVALS = ("none", "ls-ml")
CHARTED = {"none": GREY, "ls-ml": COLOURS[0], "auto": COLOURS[1]}


def label(method: str, results: pd.DataFrame) -> str:
    return method + "†" * bool(results["supervised"].get(method, False))


def task_table(task: str, results: pd.DataFrame) -> Table:
    results = results.sort_values("wer", kind="stable")
    rows = {method: Row.read(RESULTS / "tasks" / task, method).for_test() for method in results.index}
    columns = {
        "Method": [label(method, results) for method in rows],
        "WER %": cells(results["wer"], ".1f"),
        "SD": cells(results["wer_sd"], ".1f"),
        "95% interval": intervals(results),
    }
    for rival in RIVALS:
        others = [method for method in rows if method != rival and not results["oracle"][method]]
        found = holm([compare(rows[method], rows[rival])["p_value"] for method in others])
        p_values = dict(zip(others, found, strict=True))
        columns[f"p against {rival}"] = [p_cell(p_values[each]) if each in p_values else BLANK for each in rows]
    columns["Seconds"] = cells(results["seconds"] / results["repeats"], ".1f")
    trainings, speakers = rows["none"].counts.shape
    size = f"{rows['none'].words.sum():,.0f} words of {speakers} speakers, {trainings} trainings"
    return Table(f"{TASKS[task]}: {size}", columns, (f"The command and the warps are in results/tasks/{task}.",))


def draw(axes: Axes, tasks: dict[str, pd.DataFrame]) -> None:
    for place, (method, colour) in enumerate(CHARTED.items()):
        found = pd.DataFrame([results.loc[method] for results in tasks.values()])
        rows = [number + 0.27 * (place - 1) for number in range(len(tasks))]
        axes.barh(rows, found["wer"], 0.24, color=colour, label=method)
        axes.hlines(rows, found["ci_low"], found["ci_high"], color="black", linewidth=0.7)
        for row, wer, end in zip(rows, found["wer"], found["ci_high"], strict=True):
            axes.annotate(f"{wer:.1f}", (end, row), xytext=(4, 0), textcoords="offset points", va="center")
    axes.set_yticks(range(len(tasks)), [TASKS[task] for task in tasks])
    axes.tick_params(axis="y", length=0)
    axes.set(xlabel="WER (%)", ylim=(len(tasks) - 0.5, -0.5))
    axes.margins(x=0.1)
    axes.legend(loc="lower right")


def main() -> None:
    tasks = {task: pd.read_csv(RESULTS / "tasks" / task / "results.csv", index_col="method") for task in TASKS}
    first = next(iter(tasks.values())).sort_values("wer", kind="stable")
    overview = {"Method": [label(method, first) for method in first.index]}
    overview |= {TASKS[task]: cells(results["wer"].reindex(first.index), ".1f") for task, results in tasks.items()}
    notes = (
        "Means of five trainings, and of three on the sentences. The two costlier tasks have a few methods only.",
        "† An oracle is the fewest errors on its grid, by the references: a bound, not a method. It keeps the first "
        "pass's decoder weights.",
        "The sentences have a closed language model and the default decoder weights. The digits' weights come from "
        "the other fold's speakers, and AN4's from held-out training speakers.",
        "auto and fmllr use speaker-adaptive training, and auto also adapts to the other test speakers' audio. The "
        "others share their task's baseline.",
        "Below, SD is over trainings, and p is the paired test over speakers and trainings, corrected by Holm's "
        "method for its column. Seconds are on the clock, for a method's own models, warps and decoding in one "
        "training, dev included.",
        "Command: python experiments/leaderboard.py",
    )
    tables = [Table("WER % on the four tasks", overview, notes), *map(task_table, tasks, tasks.values())]
    write(RESULTS / "leaderboard", *map(markdown, tables))
    title, subtitle = "Word error rate with 95% intervals", "Real speech; unsupervised, from all of a speaker's words"
    panel = Panel(draw=lambda axes: draw(axes, tasks), title=title, subtitle=subtitle, width_in=5.6, left_in=1.75)
    (RESULTS / "leaderboard" / "chart.svg").write_text(panel.svg(salt="leaderboard"), encoding="utf-8")


if __name__ == "__main__":
    main()

"""What a run's word error rates do not show, in a sentence for each method."""

from collections import defaultdict

import pandas as pd

from asrnorm.wording import counted

RULES = ("jump", "dip", "formula", "regression", "given")
NO_RULE = "no estimate"


def alerts(results: pd.DataFrame) -> list[str]:
    """A sentence for each method whose search or decoding fell short somewhere."""
    sentences = []
    for method, rows in results.groupby("method", sort=False):
        total = rows[["estimates", "on_edge", "no_estimate", "undecoded", "draws"]].sum().astype(int)
        troubles = {
            "on_edge": f"{total['on_edge']:,} of {counted(total['estimates'], 'warp')} on the grid's edge",
            "no_estimate": f"{total['no_estimate']:,} left unwarped for want of an estimate",
            "undecoded": f"{counted(total['undecoded'], 'utterance')} undecoded, counted as errors",
        }
        parts = {"conditions": len(rows) > 1, "draws": total["draws"] > len(rows), "repeats": rows["repeats"].max() > 1}
        summed = " and ".join(part for part, several in parts.items() if several)
        if found := [text for column, text in troubles.items() if total[column] > 0]:
            sentences.append(f"{method}{f', over all {summed}' if summed else ''}: {'; '.join(found)}.")
    return sentences


def rule_shares(warps: pd.DataFrame) -> dict[str, float]:
    """The per cent of these warps that each rule gave. Empty for a method that measures nothing."""
    if (warps["rule"] == "").all():
        return {}
    shares = 100 * warps["rule"].replace("", NO_RULE).value_counts(normalize=True)
    return {rule: shares[rule] for rule in (*RULES, NO_RULE) if rule in shares}


def rule_lines(warps: pd.DataFrame) -> list[str]:
    """Each method's shares of the rules over all its conditions. Methods that agree share a line."""
    methods = defaultdict(list)
    for method, rows in warps.groupby("method", sort=False):
        if shares := rule_shares(rows):
            methods[", ".join(f"{rule} {share:.0f}%" for rule, share in shares.items())].append(str(method))
    return [f"Rules behind {', '.join(names)}: {shares}." for shares, names in methods.items()]

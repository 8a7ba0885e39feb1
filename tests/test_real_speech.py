"""The headline tasks, on the real speech that `ASRNORM_TEST_DATA` holds."""

import pytest


def test_hillenbrands_children(run, test_data):
    results = run(
        "corpus=hillenbrand", f"corpus.root={test_data / 'corpora' / 'hillenbrand'}", "methods=[none,ls-ml,ls-sg2,auto]"
    ).results
    assert list(results["words"]) == [552] * 4
    assert results["wer"]["none"] > 45
    assert results["wer"]["ls-ml"] <= 12
    assert results["wer"]["auto"] <= 7.5
    assert results["wer"]["ls-sg2"] <= results["wer"]["none"] / 2


@pytest.mark.report("none")
def test_other_children_help_with_a_word_alone(run, test_data):
    root = test_data / "corpora" / "hillenbrand"
    task = ["corpus=hillenbrand", f"corpus.root={root}", "corpus.utterances_alone=true", "methods=auto"]
    pooled, alone = (run(*task, f"methods.auto.pool={pool}").results["wer"]["auto"] for pool in ("true", "false"))
    assert pooled < alone < 16


def test_an4_triphones(run, test_data):
    """In threads, since the small corpora of other tests have one shard."""
    results = run(
        "corpus=an4", f"corpus.root={test_data / 'corpora' / 'an4'}", "model=triphone", "methods=none", "jobs=2"
    ).results
    assert results["words"]["none"] == 773
    assert results["wer"]["none"] <= 10.5

"""From a corpus's text to the figures, the tables and the stored run."""

import json
import re
import shutil
import subprocess

import jiwer
import pandas as pd
import pytest

from asrnorm.cli import main
from asrnorm.corpus.synthetic.speech import LEXICON
from asrnorm.errors import InputError
from asrnorm.store.run import StoredRun
from tests.corpus import discs
from tests.corpus.conftest import write  # noqa: F401

HANZI = {word: chr(0x4E00 + 2 * number) + chr(0x4E01 + 2 * number) for number, word in enumerate(LEXICON)}


@pytest.fixture(scope="module")
def unspaced(digits):
    """Words of two characters each, among tags, with a lexicon that has probabilities."""
    rows = digits.rows.query("id.str.contains('man[0-2]-|(?:girl|boy)-[01]')")
    rows = rows.assign(text=["[noise]" + "".join(map(HANZI.get, text.split())) + "。" for text in rows["text"]])
    lines = (f"{HANZI[word]}\t0.75\t{' '.join(spoken[0])}\n" for word, spoken in LEXICON.items())
    (lexicon := digits.folder / "hanzi.dict").write_text("".join(lines) + f"{HANZI['two']}\t0.25\tT\n", "utf-8")
    return [*digits.manifest(rows), f"corpus.lexicon={lexicon}", "corpus.grammar=loop"]


def test_text_without_spaces_gets_a_cer_and_probabilities_are_stored(run, unspaced):
    found = run(*unspaced, "methods=[none,fixed]", "model.iterations=3", "jobs=1")
    texts = found.table("hypotheses").query("method == 'none'")
    said, heard = (list(texts[name].str.replace(" ", "")) for name in ("reference", "hypothesis"))
    assert found.results.loc["none", ["words", "rate"]].tolist() == [4 * 4 * 2, "CER"]
    assert found.results.loc["none", "wer"] == pytest.approx(100 * jiwer.cer(said, heard))
    for name in ("tables.md", "tables.tex", "report.html"):
        assert "CER" in found.text(name) and not re.search(r"\bWER\b|Word error", found.text(name))

    stored = StoredRun.open(found.path)
    recogniser = stored.recogniser(stored.systems[0], stored.systems[0].first_pass, audio_key="")
    assert recogniser.general.aligner.dictionary.probabilities == {HANZI["two"]: (0.75, 0.25)}
    (found.path / "pronunciation-probabilities.json").write_text(json.dumps({HANZI["two"]: [1]}))
    with pytest.raises(InputError, match="do not suit its pronunciations"):
        stored.recogniser(stored.systems[0], stored.systems[0].first_pass, audio_key="")


@pytest.mark.parametrize(("chance", "word"), [(0.9, "too"), (0.1, "two")])
@pytest.mark.report("none")
def test_the_likelier_pronunciation_wins_in_a_run_an_estimate_and_an_export(run, digits, tmp_path, chance, word):
    """`two` and `too` sound alike, and each has a second pronunciation that nobody says."""
    sounds = {name: " ".join(spoken[0]) for name, spoken in LEXICON.items()}
    entries = [(name, 1, said) for name, said in sounds.items() if name != "two"]
    entries += [("two", 0.5, sounds["two"]), ("too", chance, sounds["two"])]
    entries += [("two", 0.5, "W K W K W K"), ("too", 1 - chance, "W K W K W K")]
    (lexicon := tmp_path / "lexicon").write_text("".join("{} {} {}\n".format(*entry) for entry in entries))
    grams = "".join(f"-1 {name}\n" for name in ("<s>", "</s>", "too", *sounds))
    (lm := tmp_path / "lm").write_text(f"\\data\\\nngram 1={len(sounds) + 3}\n\\1-grams:\n{grams}\\end\\\n")
    rows = digits.rows.query("id.str.match('man[0-2]-')")
    rows = rows.assign(
        split=["test" if "two" in text and "man2" in name else "train" for name, text in rows[["id", "text"]].values]
    )
    settings = (f"corpus.lexicon={lexicon}", f"corpus.lm={lm}", "methods=[none]", "model.iterations=3", "jobs=1")
    found = run(*digits.manifest(rows), *settings)

    audio = rows.query("split == 'test'")["audio"]
    assert main(["estimate", str(found.path), *map(str, audio), "--out", str(tmp_path / "estimate")]) == 0
    assert main(["export", str(found.path), "ctm", "--out", str(tmp_path / "export")]) == 0
    for path in (found.path / "hypotheses.csv", tmp_path / "estimate/hypotheses.csv"):
        assert {"two", "too"} & set(" ".join(pd.read_csv(path)["hypothesis"]).split()) == {word}
    assert {"two", "too"} & set((tmp_path / "export/sclite/hypothesis.ctm").read_text().split()) == {word}


def test_check_ends_with_how_the_corpus_was_understood(unspaced, cache, capsys):
    assert main(["check", *unspaced, f"cache={cache}"]) == 0
    table, ending = capsys.readouterr().out.split("Transcripts, as written and as they will be scored, by characters:")
    assert re.search(r"test +2 +4 +16 ", table)
    written, scored = re.search(r": \[noise\](\w+)。\n +-> (.*)", ending).groups()
    assert scored == " ".join(written)
    assert f"{HANZI['two']}: {' '.join(LEXICON['two'][0])} (0.75) | T (0.25)" in ending
    phones = sorted({phone for spoken in LEXICON.values() for phone in spoken[0]})
    assert f"Phone set, {len(phones)} phones: {' '.join(phones)}" in ending


@pytest.mark.skipif(not shutil.which("sctk"), reason="sctk is not installed")
def test_hub5s_figures_are_hubscrs_for_the_exported_words(run, write, tmp_path):  # noqa: F811
    paths = {"root": discs.hub5(write), "train_root": discs.switchboard(write), "lexicon": discs.lexicon(write)}
    glm, stm = (next(paths["root"].rglob(f"*.{kind}")) for kind in ("glm", "stm"))
    header = "* name \"a\"\n* format = 'NIST1'\n* max_nrules = '9'\n* copy_no_hit = 'T'\n* case_sensitive = 'F'\n"
    rules = ';; INPUT_DEPENDENT_APPLICATION = "ctm"\n[ONE] => [{A UNIT / ONE}] / [ ] __ [ ]\n'
    glm.write_text(glm.read_text().replace("\n", f"\n{header}", 1) + rules)
    labels = "".join(f';; LABEL "{label}" "{label}" ""\n' for label in ("en", "M", "F", "en-M", "en-F"))
    stm.write_text(labels + stm.read_text().replace("TWO ONE", "TWO A UNIT").replace("ZERO ONE", "{ OH / ZERO } WON"))
    settings = (f"corpus.{key}={path}" for key, path in paths.items())
    found = run("corpus=hub5", *settings, "methods=[none]", "jobs=1")
    assert "{ a unit / one } two" in list(found.table("hypotheses")["hypothesis"])

    assert main(["export", str(found.path), "ctm", "--out", str(tmp_path / "export")]) == 0
    command = ["sctk", "hubscr", "-V", "-l", "english", "-h", "hub5", "-g", glm, "-r", stm, "hypothesis.ctm"]
    subprocess.run(command, cwd=tmp_path / "export/sclite", capture_output=True, check=True)
    sums = re.search(r"\| Sum(.*)", (tmp_path / "export/sclite/hypothesis.ctm.filt.raw").read_text())[1]
    _, words, _, *edits = map(int, re.findall(r"\d+", sums)[:7])
    ours = found.results.loc["none", ["words", "substitutions", "deletions", "insertions", "errors"]].tolist()
    assert ours == [words, *edits] and words == 34 and edits[-1] > 0

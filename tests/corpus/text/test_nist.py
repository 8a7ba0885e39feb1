"""NIST's references and rules, and the counts that hubscr.pl makes of them."""

import os
import re
import shutil
import subprocess

import numpy as np
import pytest

from asrnorm.corpus.text.glm import read_glm
from asrnorm.corpus.text.stm import as_said, read_stm
from asrnorm.errors import InputError
from asrnorm.evaluate.sclite import Tally, align

GLM = """;; rules
* name "tiny.glm"
* format = 'NIST1'
* max_nrules = '50'
* copy_no_hit = 'T'
* case_sensitive = 'F'
UM => %HESITATION / [ ] __ [ ] ;; a pause
UH-HUH => %BCACK / [ ] __ [ ]
[AIN'T] => [ARE NOT] / [ ] __ [ ]
GOOD BY => GOOD BYE
COLOUR => COLOR
SMYTH => SMITH / [JO ] __
[GONNA] => [{GONNA / GOING TO}] / [ ] __ [ ]
;; INPUT_DEPENDENT_APPLICATION = "ctm"
[HE'S] => [{HE IS / HE HAS}] / [ ] __ [ ]
[JO'S] => [{JO'S / JO IS / JO HAS }] / [ ] __ [ ]
[WE'RE] => [{WE ARE}] / [ ] __ [ ]
"""
needs_sctk = pytest.mark.skipif(not shutil.which("sctk"), reason="sctk is not installed")


@pytest.mark.parametrize(
    ("text", "reference", "hypothesis"),
    [
        ("um uh-huh well-off th-", *["%hesitation %bcack well off th-"] * 2),
        ("discoloured ain't", *["discolored are not"] * 2),
        ("good by jo smyth smyth", "good bye jo smith smyth", "good by jo smyth smyth"),
        ("he's gonna", "he's { gonna / going to }", "{ he is / he has } { gonna / going to }"),
    ],
)
def test_rules_rewrite_each_side_as_their_sections_say(write, text, reference, hypothesis):
    glm = read_glm(write("a.glm", GLM))
    assert " ".join(glm.reference(text)) == reference
    assert " ".join(glm.hypothesis(tuple(text.split()))) == hypothesis


def test_optional_words_are_counted_and_a_contraction_is_right(write):
    glm = read_glm(write("a.glm", GLM))
    reference = glm.reference("(um) he has (so very) [laughter] gone and we are (th-) { here / there }")
    heard = glm.hypothesis(("he's", "very", "gone", "and", "we're", "there"))
    assert align(reference, heard) == Tally(correct=11)
    assert align(reference, ()) == Tally(deletions=7, correct=4)


def test_what_was_said_has_no_notation():
    assert as_said("(%hesitation) i (th-) { a / an } { @ / the } {x {y / z} / w}") == "[hesitation] i th- a x y"


def test_faulty_lines_are_named(write):
    faults = []
    read_stm(write("a.stm", "r A p 0 1 { A / B\nr C p 0 1 A\nr A p 0 1 " + "(" * 9 + ")" * 9), faults=faults)
    assert [re.search(r"stm:(\d): (\w+ \w+)", fault).groups() for fault in faults] == [
        ("1", "the braces"),
        ("2", "a line"),
        ("3", "the braces"),
    ]
    with pytest.raises(InputError, match=r"a\.glm:2: the braces"):
        read_glm(write("a.glm", ";;\n[A] => [{B / C] / [ ] __ [ ]"))


def test_nists_reference(test_data):
    faults = []
    segments = read_stm(test_data / "formats/nist/lvc_ref.stm", faults=faults)
    assert (len(segments), faults) == (61, [])
    first = segments[0]
    assert (first.recording, first.speaker, first.start_s, first.end_s) == ("2347", "2347-a", 1.06, 3.47)
    assert (first.labels, first.text) == (("o", "wa"), "i've { um / uh } a;s far as i'm concerned")
    assert (segments[2].text, segments[6].text, segments[6].labels) == ("", "", ())
    assert {(segment.speaker[-1], segment.channel) for segment in segments} == {("a", 1), ("b", 2)}


@needs_sctk
@pytest.mark.parametrize("name", ["csrnab.ref", "csrnab.hyp"])
def test_the_rules_rewrite_as_nists_filter_does(test_data, name):
    folder = test_data / "formats/nist"
    glm = read_glm(folder / "example.glm")
    texts = [as_said(line.rpartition("(")[0].lower()) for line in (folder / name).read_text().splitlines()]
    texts += [f"a {rule.old} b" for rule in glm.of_references.rules if not set(rule.old) & set("(){}/")]
    command = ["sctk", "csrfilt", "-dh", "-i", "txt", folder / "example.glm"]
    theirs = subprocess.run(command, input="\n".join(texts) + "\n", capture_output=True, text=True, check=True).stdout
    ours = ["".join(glm.reference(text)) for text in texts]
    assert ours == ["".join(line.lower().split()) for line in theirs.splitlines()]
    assert sum(glm.reference(text) != tuple(text.split()) for text in texts) > 20


WORDS = re.split(" ", "he is has we are not jo jo's he's we're ain't gonna going to um uh-huh good by colours smyth")
WORDS += ["think", "so-so"]


def generated(rng, words):
    """A reference with every kind of notation, and words that are partly its own."""

    def phrase():
        return " ".join(rng.choice(words, rng.integers(1, 3)))

    forms = [
        *[phrase] * 5,
        lambda: f"({phrase()})",
        lambda: f"{{ {phrase()} / {phrase()} }}",
        lambda: f"{{ {phrase()} / @ }}",
        lambda: f"{{ @ / {phrase()} / {phrase()} }}",
        lambda: rng.choice(["th-", "(th-)", "-ink", "(-ink)", "(%hesitation)", "(go-)"]),
    ]
    while "gonna" in "".join(
        re.findall(r"\(.*?\)", text := " ".join(rng.choice(forms)() for _ in range(rng.integers(6))))
    ):
        pass  # hubscr.pl garbles alternatives within brackets
    heard = [word if rng.random() < 0.7 else rng.choice(words) for word in text.split() if word in words]
    return text, (*heard[rng.integers(2) :], *rng.choice(words, rng.integers(3)).tolist())


def by_hubscr(folder, glm, pairs):
    """Each segment has a speaker of its own, by whose number its counts are found."""
    stm, ctm = ';; LABEL "O" "Overall" "All"\n', ""
    for number, (text, heard) in enumerate(pairs):
        stm += f"call A s{number} {30 * number} {30 * number + 30} <O> {text.upper()}\n"
        ctm += "".join(f"call A {30 * number + at + 1}.00 0.50 {word}\n" for at, word in enumerate(heard))
    (folder / "ref.stm").write_text(stm)
    (folder / "hyp.ctm").write_text(ctm)
    command = ["sctk", "hubscr", "-V", "-l", "english", "-h", "hub5", "-g", glm, "-r", "ref.stm", "hyp.ctm"]
    subprocess.run(command, cwd=folder, capture_output=True, check=True, env=os.environ | {"LC_ALL": "C"})
    found = re.findall(r"id: \(s(\d+)-.*?#I\) (\d+) (\d+) (\d+) (\d+)", (folder / "hyp.ctm.filt.pra").read_text(), re.S)
    rows = sorted(tuple(map(int, row)) for row in found)
    return [
        Tally(substitutions, deletions, insertions, right) for _, right, substitutions, deletions, insertions in rows
    ]


@needs_sctk
def test_counts_equal_hubscrs_on_generated_transcripts(write, tmp_path):
    rng, path = np.random.default_rng(0), write("rules.glm", GLM)
    glm, pairs = read_glm(path), [generated(rng, WORDS) for _ in range(400)]
    ours = [align(glm.reference(text), glm.hypothesis(heard)) for text, heard in pairs]
    assert ours == by_hubscr(tmp_path, path, pairs)
    assert min(np.sum(ours, axis=0)) > 100

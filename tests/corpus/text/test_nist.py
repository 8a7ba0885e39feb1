import re
import shutil
import subprocess

import pytest

from asrnorm.corpus.text.nist import read_glm, read_stm, required_words

GLM = """;; rules
* name "tiny.glm"
UH => %HESITATION / [ ] __ [ ] ;; a pause
UH-HUH => %BCACK / [ ] __ [ ]
[AIN'T] => [ARE NOT] / [ ] __ [ ]
GOOD BY => GOOD BYE
GOOD => FINE
FINE => WELL
FALKNER => FAULKNER / [WILLIAM ] __
[HE'S] => [{HE IS / HE HAS}] / [ ] __ [ ]
"""


@pytest.mark.parametrize(
    ("said", "scored"),
    [
        ("uh hesitation %hesitation uh-huh", "hesitation %bcack"),
        ("ain't [laughter] <unk> well-off", "are not well off"),
        ("good by good goods", "good bye fine goods"),
        ("he's william falkner", "he's william falkner"),
        ("u. s.", "u s"),
    ],
)
def test_plain_rules_apply_once_to_whole_words(write, said, scored):
    rules = read_glm(write("a.glm", GLM))
    assert (len(rules.rules), rules.unused) == (6, 2)
    assert rules(tuple(said.split())) == tuple(scored.split())


def test_optional_words_are_left_out():
    text = "(%HESITATION) I (TH-) TH- -INK ((SO SO)) { A / AN } { THE / @ } {X {Y / Z} / W} T-SHIRT"
    assert required_words(text) == ("i", "a", "x", "y", "t-shirt")


def test_nists_reference(test_data):
    faults = []
    segments = read_stm(test_data / "formats/nist/lvc_ref.stm", faults=faults)
    assert (len(segments), faults) == (61, [])
    first, second, third = segments[:3]
    assert (first.recording, first.channel, first.speaker, first.start_s, first.end_s) == (
        "2347",
        1,
        "2347-a",
        1.06,
        3.47,
    )
    assert (first.labels, first.words[:2], first.words[-2:]) == (("o", "wa"), ("i've", "um"), ("i'm", "concerned"))
    assert second.words[-4:] == ("aggressive", "and", "more", "dominating")
    assert third.words == segments[6].words == segments[6].labels == ()
    assert {(segment.speaker[-1], segment.channel) for segment in segments} == {("a", 1), ("b", 2)}


@pytest.mark.skipif(not shutil.which("sctk"), reason="sctk is not installed")
@pytest.mark.parametrize("name", ["csrnab.ref", "csrnab.hyp"])
def test_the_rules_rewrite_as_nists_filter_does(test_data, name):
    folder = test_data / "formats/nist"
    rules = read_glm(folder / "example.glm")
    texts = [" ".join(required_words(line)) for line in (folder / name).read_text().splitlines()]
    texts += [f"a {' '.join(old)} b" for old, _ in rules.rules if len(old) > 1]
    command = ["sctk", "csrfilt", "-dh", "-i", "txt", folder / "example.glm"]
    theirs = subprocess.run(command, input="\n".join(texts) + "\n", capture_output=True, text=True, check=True).stdout
    ours = [rules(tuple(text.split())) for text in texts]
    assert ours == [tuple(re.findall(r"\S+", line.lower())) for line in theirs.splitlines()]
    assert sum(words != tuple(text.split()) for words, text in zip(ours, texts, strict=True)) > 20

"""The stored formats: what must keep opening, and what damage is called."""

import re
import shutil

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from asrnorm import InputError, estimate, load_warps
from asrnorm.store.run import StoredRun
from asrnorm.warps import Band, Knee, Linear

# Version 1, in its least form. Change the reader to suit these, never these to suit the reader.
CONFIG = """
corpus: {name: manifest}
features: {sample_rate: 16000}
methods:
  ls-ml: {family: {_target_: asrnorm.warps.Linear}, search: grid}
  rvtln: {family: {_target_: asrnorm.warps.Knee}, search: grid, regions: 2, scope: utterance}
provenance: {corpus_fingerprint: abc}
"""
KEY = '"features": "mfcc", "enroll_words": "all", "train_fraction": "1", "training": "plain"'
PASSES = """"first_pass": {"models": {"": "model.npz"}, "weights": [1.0, 0.0]},
    "second_pass": {"models": {"": "model.npz"}, "weights": [2.0, 3.0]}, "reference_hz": []"""
SYSTEMS = f"""{{"format_version": 1, "corpus": "manifest", "synthetic": false, "systems": [
    {{"method": "ls-ml", {KEY}, {PASSES}}}, {{"method": "rvtln", {KEY}, {PASSES}}}]}}"""
BAND = '"band": {"low_hz": 20.0, "high_hz": 8000.0, "nyquist_hz": 8000.0}'
WARPS = f"""{{"format_version": 1, "corpus": "manifest", "synthetic": false, "warps": [
    {{"method": "ls-ml", {KEY}, "draw": 1, "speaker": "007", "utterances": ["a", "b"], "apply": "filters",
      "family": "asrnorm.warps.Linear", "warps": [{{{BAND}, "cutoffs_hz": [100, 7000], "alpha": 0.84}}]}},
    {{"method": "rvtln", {KEY}, "draw": 1, "speaker": "007", "utterances": ["a"], "apply": "matrix",
      "family": "asrnorm.warps.Knee", "regions": [0, 1, 1],
      "warps": [{{{BAND}, "knee": 0.9, "alpha": 0.8}}, {{{BAND}, "knee": 0.9, "alpha": 0.9}}]}}]}}"""


@pytest.fixture
def version_1(tmp_path):
    for name, text in {"config.yaml": CONFIG, "systems.json": SYSTEMS, "warps.json": WARPS}.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def everything(folder):
    run = StoredRun.open(folder)
    return [(system, run.transforms(system)) for system in run.systems]


def test_version_1_opens(version_1):
    band = Band(20, 8000, 8000)
    assert load_warps(version_1) == {"007": Linear(0.84, band=band, cutoffs_hz=(100, 7000))}
    system, (saved,) = everything(version_1)[1]
    assert (system.second_pass.weights.lm_weight, system.second_pass.weights.word_penalty) == (2, 3)
    assert (saved.utterances, saved.transform.apply, list(saved.transform.regions)) == (("a",), "matrix", [0, 1, 1])
    assert saved.transform.warps == (Knee(0.8, band=band), Knee(0.9, band=band))


def test_version_1_recognises(version_1, stored, spoken):
    """With a language of one sentence, whose one word is written out here."""
    shutil.copy(stored.path / "model.npz", version_1)
    (version_1 / "pronunciations.json").write_text('{"nine": [["N", "AY", "N"]]}')
    links = {"first_arc": [0, 1, 1], "arc_word": [0], "arc_next": [1], "backoff_state": [-1, -1]}
    scores = {"arc_logp": [0.0], "backoff_logp": [0.0, 0.0], "end_logp": [-np.inf, 0.0]}
    header = '{"format_version": 1, "words": ["nine"], "start": 0}'
    np.savez(version_1 / "language.npz", header=header, **scores, **{k: np.int32(v) for k, v in links.items()})
    assert estimate(version_1, spoken["audio"].iloc[0])[0].words == ("nine",)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("systems.json", '"format_version": 1', '"format_version": 2', "is 2, and this release reads 1. Upgrade"),
        ("warps.json", '"format_version": 1', '"format_version": 2', "is 2, and this release reads 1. Upgrade"),
        ("warps.json", '"format_version": 1,', "", "there is no format_version"),
        ("systems.json", '"ls-ml"', '"pw1"', "pw1 is not among"),
        ("systems.json", '{"": "model.npz"}', "{}", "lacks a model"),
        ("systems.json", '"reference_hz": []', '"reference_hz": [1]', "reference_hz"),
        ("systems.json", '"all"', '"0"', "a condition that no run has"),
        ("warps.json", '"alpha": 0.84', '"alpha": -1', "does not increase"),
        ("warps.json", '"alpha": 0.84', '"alfa": 0.84', "has no alpha"),
        ("warps.json", "[0, 1, 1]", "[0, 2]", "regions do not match"),
        ("warps.json", '"nyquist_hz": 8000', '"nyquist_hz": 9000', "another sample rate"),
        ("warps.json", "asrnorm.warps.Linear", "pathlib.Path", "not a subclass"),
        ("warps.json", "asrnorm.warps.Linear", "asrnorm.warps.Warp", "not a family"),
        ("warps.json", '"ls-ml"', '"other"', "no warps of ls-ml"),
        ("config.yaml", "sample_rate: 16000", "", "no features.sample_rate"),
        ("config.yaml", "provenance", "#", "not a run's settings"),
        ("config.yaml", "name:", "nam:", "no setting corpus.nam"),
    ],
)
def test_an_edit_is_refused_by_the_files_name(version_1, name, old, new, message):
    (version_1 / name).write_text((version_1 / name).read_text().replace(old, new))
    with pytest.raises(InputError, match=f"{name}: .*{re.escape(message)}"):
        everything(version_1)


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.data(), st.sampled_from(["config.yaml", "systems.json", "warps.json"]))
def test_any_value_gives_a_result_or_our_error(version_1, data, name):
    text = (version_1 / name).read_text()
    values = re.finditer(r'(?<=: )("[^"]*"|[\w.]+|\[[^][]*\]|\{[^{}]*\})', text)
    start, stop = data.draw(st.sampled_from([found.span() for found in values]))
    value = data.draw(st.sampled_from(["null", "[]", "{}", '""', "0", "-1", "1e999", "NaN", "[[300]]", "[300]", "\0"]))
    (version_1 / name).write_text(text[:start] + value + text[stop:])
    try:
        assert everything(version_1)
    except InputError as error:
        assert str(version_1) in str(error)
    finally:
        (version_1 / name).write_text(text)


@pytest.mark.parametrize("damage", ["gone", "empty", "cut", "another"])
@pytest.mark.parametrize(
    "name",
    ["systems.json", "warps.json", "config.yaml", "model.npz", "language.npz", "pronunciations.json", "hypotheses.csv"],
)
def test_a_damaged_file_is_named(refusal, copied, name, damage):
    path = copied.path / name
    other = copied.path / ("model.npz" if name == "language.npz" else "language.npz" if "npz" in name else "run.json")
    content = {"empty": b"", "cut": path.read_bytes()[: path.stat().st_size // 2 - 1], "another": other.read_bytes()}
    path.unlink() if damage == "gone" else path.write_bytes(content[damage])
    assert name in refusal("export", copied.path, "numpy")


def test_a_model_that_does_not_fit_the_settings_is_refused(refusal, copied, recordings):
    (copied.path / "config.yaml").write_text(copied.text("config.yaml").replace("cepstra: 12", "cepstra: 10"))
    assert "model.npz: the model has 39 dimensions" in refusal("estimate", copied.path, recordings)


def test_a_sweeps_folder_points_to_its_runs(refusal, copied):
    assert f"such as {copied.path}" in refusal("export", copied.path.parent)

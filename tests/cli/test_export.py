import json
import re
import shutil
import subprocess
from resource import RLIMIT_FSIZE, getrlimit, setrlimit

import kaldi_native_io
import numpy as np
import pandas as pd
import pytest
import soundfile

from asrnorm import compute_features, load_warps
from asrnorm.corpus.synthetic.speech import speak
from asrnorm.evaluate.word_errors import count_errors
from asrnorm.report.storage import read_table
from tests.corpus import discs

pytestmark = pytest.mark.report("none")

AWKWARD = ["<script>", "=1+1", "a_b%|c", "../x", "José M", "Ann", "ann"]


def sclite(folder, reference, hypothesis, *flags):
    """The speakers, sentences, words and errors that it counts."""
    if not shutil.which("sctk"):
        pytest.skip("sctk is not installed")
    files = ["-r", reference, reference[-3:], "-h", hypothesis, hypothesis[-3:]]
    options = [*flags, "-e", "utf-8", "-o", "rsum", "stdout", *["-i", "spu_id"] * reference.endswith("trn")]
    report = subprocess.check_output(["sctk", "sclite", *files, *options], cwd=folder.path / "sclite", text=True)
    *speakers, (sentences, words, _, _, _, _, errors, _) = (
        list(map(int, row.replace("|", " ").split()))
        for row in re.findall(r"(?m)^ *\| *\S+ *\|([ \d]+\|[ \d]+)\|$", report)
    )
    return len(speakers), sentences, words, errors


def ctm(folder):
    lines = [line.split() for line in folder.text("sclite/hypothesis.ctm").splitlines()]
    return [
        (name, channel, float(start), float(start) + float(span), word) for name, channel, start, span, word in lines
    ]


def test_every_format_holds_the_warped_features(command, stored, spoken):
    out = command("export", stored.path).path
    arrays = {path.stem: np.load(path) for path in (out / "numpy").iterdir()}
    assert sorted(arrays) == sorted(spoken["id"])
    for table in (f"ark:{out}/kaldi/feats.ark", f"scp:{out}/kaldi/feats.scp"):
        with kaldi_native_io.SequentialFloatMatrixReader(table) as reader:
            read = {key: matrix.copy() for key, matrix in reader}
        assert list(read) == sorted(arrays)
        np.testing.assert_equal(read, arrays)
    with kaldi_native_io.SequentialFloatReader(f"ark:{out}/kaldi/spk2warp") as reader:
        assert dict(reader) == pytest.approx(stored.alphas("ls-ml"))

    for row in spoken.itertuples():
        samples, rate = soundfile.read(row.audio)
        unnormalized = compute_features(samples, sample_rate=rate, warp=load_warps(stored.path)[row.speaker], cmn="off")
        assert np.ptp(unnormalized - arrays[row.id], axis=0).max() < 1e-3  # they differ by the speaker's mean alone
        in_htk = np.fromfile(out / "htk" / f"{row.id}.htk", ">f4", offset=12).reshape(-1, 39)
        np.testing.assert_array_equal(in_htk[:, :12], arrays[row.id][:, 1:13])
        assert soundfile.info(out / "audio" / f"{row.id}.wav").frames == len(samples)


def test_sclite_counts_the_runs_errors(command, stored):
    out, result = command("export", stored.path, "trn", "ctm", "--method", "none"), stored.results.loc["none"]
    assert result["errors"] > 0
    assert sclite(out, "reference.trn", "hypothesis.trn") == (3, 9, result["words"], result["errors"])
    assert sclite(out, "reference.stm", "hypothesis.ctm") == (3, 9, result["words"], result["errors"])


def test_words_are_timed_in_their_source_file_and_channel(command, stored, digits, tmp_path):
    rng, call, truth = np.random.default_rng(1), np.zeros((8 * 16000, 2)), []
    for channel, start_s, word in [(1, 1, "seven"), (1, 2.5, "nine"), (2, 4, "three"), (2, 5.5, "five")]:
        samples = speak(digits.voices["man0"], [word], rng)
        call[int(start_s * 16000) :, channel - 1][: len(samples)] = samples
        power = np.convolve(samples**2, np.ones(320), "same")
        loud_s = start_s + np.flatnonzero(power > 4 * np.median(power[:1600]))[[0, -1]] / 16000  # above the room
        truth.append((f"call.wav,{channel},{start_s},{start_s + len(samples) / 16000},man\n", word, loud_s))
    soundfile.write(tmp_path / "call.wav", call, 16000)
    (tmp_path / "call.csv").write_text("audio,channel,start,end,speaker\n" + "".join(row for row, *_ in truth[::-1]))
    timed = ctm(command("export", command("estimate", stored.path, tmp_path / "call.csv").path, "ctm"))
    assert [(name, side, word) for name, side, _, _, word in timed] == [
        ("call", side, word) for side, (_, word, _) in zip("AABB", truth, strict=True)
    ]
    np.testing.assert_allclose([each[2:4] for each in timed], [loud_s for *_, loud_s in truth], atol=0.15)


def test_scored_words_that_the_lexicon_lacks_still_get_times(command, copied, capsys):
    before, table = ctm(command("export", copied.path, "ctm")), copied.table("hypotheses", "ls-ml")
    first, *rest = table["hypothesis"][0].split()
    table.loc[[0, 1, 2], "hypothesis"] = [" ".join([f"{first}é", *rest]), "a " * 500, ""]
    table.to_csv(copied.path / "hypotheses.csv", index=False)
    after = ctm(command("export", copied.path, "ctm"))
    assert [each[4] for each in after[:504]] == [f"{first}é", *rest, *["a"] * 500]
    np.testing.assert_allclose([each[2:4] for each in after[1:4]], [each[2:4] for each in before[1:4]], atol=0.1)
    assert "share their time evenly: 007-1." in capsys.readouterr().err


@pytest.mark.report("all")
def test_awkward_names_stay_text_and_distinct(command, run, digits, tmp_path):
    rows = digits.rows
    test = rows[rows["split"] == "test"][: len(AWKWARD)].assign(id=AWKWARD, speaker=AWKWARD)
    stored = run(*digits.task(pd.concat([rows[rows["split"] == "train"], test])), "methods=ls-ml", "jobs=1")
    out = command("export", stored.path)
    index = read_table(out.path / "utterances.csv", ["utterance", "speaker"])
    assert list(index["utterance"]) == list(index["speaker"]) == AWKWARD
    assert ",'=1+1," in out.text("utterances.csv")
    assert list(tmp_path.iterdir()) == [out.path]
    for folder in ("numpy", "htk", "audio"):
        assert len({path.name.lower() for path in (out.path / folder).iterdir()}) == len(AWKWARD)
    with kaldi_native_io.RandomAccessFloatMatrixReader(f"scp:{out.path}/kaldi/feats.scp") as reader:
        for key in index["key"]:
            np.testing.assert_array_equal(reader[key], np.load(out.path / "numpy" / f"{key}.npy"))
    expected = (7, 7, 28, stored.results["errors"]["ls-ml"])
    assert sclite(out, "reference.trn", "hypothesis.trn") == sclite(out, "reference.stm", "hypothesis.ctm") == expected


def test_a_factor_for_each_utterance_is_utt2warp(command, stored):
    lines = command("export", stored.path, "spk2warp", "--method", "cvtln").text("kaldi/utt2warp").splitlines()
    expected = stored.table("warps", "cvtln").set_index("utterance")["alpha"].to_dict()
    assert {key: float(alpha) for key, alpha in map(str.split, lines)} == expected


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["spk2warp", "--method", "ms-sg2"], "holds linear factors, and the family of ms-sg2 is MelShift"),
        (["spk2warp", "--method", "rvtln"], "one for each region"),
        (["audio", "--method", "none"], "none estimates no warp"),
        (["mp3"], "There is no format mp3"),
        (["--draw", "2"], "has no draw 2"),
    ],
)
def test_what_cannot_be_exported_is_refused(refusal, stored, arguments, message):
    assert message in refusal("export", stored.path, *arguments)


def test_by_default_what_does_not_suit_is_left_out_and_said(command, stored, capsys):
    out = command("export", stored.path, "--method", "rvtln").path
    assert "There is no spk2warp" in capsys.readouterr().err
    assert not list(out.glob("kaldi/*warp")) and len(list(out.glob("audio/*"))) == 9


@pytest.mark.parametrize("name", ["numpy", "kaldi", "htk"])
def test_a_disk_that_lacks_the_last_bytes_leaves_no_export(command, refusal, stored, name):
    largest = max(path.stat().st_size for path in command("export", stored.path, name).path.glob("*/*"))
    soft, hard = getrlimit(RLIMIT_FSIZE)
    setrlimit(RLIMIT_FSIZE, (largest - 4, hard))
    try:
        assert "Free some space" in refusal("export", stored.path, name)
    finally:
        setrlimit(RLIMIT_FSIZE, (soft, hard))


def test_the_ctm_of_a_miniature_hub5_is_scored_against_its_own_reference(command, run, tmp_path):
    def write(name, content):
        (path := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    paths = {"root": discs.hub5(write), "train_root": discs.switchboard(write), "lexicon": discs.lexicon(write)}
    keys = (f"corpus.{key}={path}" for key, path in paths.items())
    stored = run("corpus=hub5", *keys, "model.gender_dependent=true", "methods=none", "jobs=1")
    moved = paths["train_root"].rename(tmp_path / "swbd" / "moved")
    out = command("export", stored.path, "ctm", "--train-root", moved)
    assert "zero" in out.text("sclite/hypothesis.ctm")  # not yet the rules' "nought": hubscr.pl applies those itself
    official = next(paths["root"].rglob("*.stm")).read_text()
    (out.path / "sclite" / "official.stm").write_text("".join(sorted(official.splitlines(keepends=True))))
    speakers, sentences, _, errors = sclite(out, "official.stm", "hypothesis.ctm", "-D")
    assert (speakers, sentences, errors) == (2, 8, stored.results["errors"]["none"])


def test_a_corpus_may_move_but_not_change(command, refusal, run, digits, spoken, tmp_path):
    (here := tmp_path / "here").mkdir()
    rows = pd.concat([digits.rows[digits.rows["split"] == "train"], spoken[:2]])
    rows.assign(audio=[shutil.copy(path, here).rpartition("/")[2] for path in rows["audio"]]).to_csv(here / "all.csv")
    lexicon = shutil.copy(digits.folder / "lexicon.txt", here)
    stored = run("corpus=manifest", f"corpus.root={here / 'all.csv'}", f"corpus.lexicon={lexicon}", "methods=none")
    there = here.rename(tmp_path / "déplacé [2]")
    assert "give --root" in refusal("export", stored.path, "numpy")
    assert command("export", stored.path, "trn").text("sclite/reference.trn").count("\n") == 2  # needs no audio
    moved = ["export", stored.path, "numpy", "--root", there / "all.csv"]
    assert len(list(command(*moved).path.glob("numpy/*"))) == 2
    shutil.copy(there / "007-0.wav", there / "007-1.wav")
    assert "is not the one that" in refusal(*moved)


def test_a_stored_consent_runs_no_command(command, refusal, run, digits, spoken, tmp_path):
    ran = tmp_path / "ran"
    for split, rows in (("train", digits.rows[digits.rows["split"] == "train"]), ("test", spoken[:1])):
        (folder := tmp_path / "data" / split).mkdir(parents=True)
        audio = rows["audio"] if split == "train" else f"touch {ran}; cat " + rows["audio"] + " |"
        for name, values in {"wav.scp": audio, "text": rows["text"], "utt2spk": rows["speaker"]}.items():
            (folder / name).write_text("".join(rows["id"] + " " + values + "\n"))
    lexicon = f"corpus.lexicon={digits.folder / 'lexicon.txt'}"
    stored = run(
        "corpus=kaldi", f"corpus.root={tmp_path / 'data'}", lexicon, "corpus.run_commands=true", "methods=none"
    )
    ran.unlink()
    assert "--run-commands runs it" in refusal("export", stored.path)
    found = command("estimate", stored.path, spoken["audio"].iloc[0])
    listing = json.loads(found.text("recordings.json"))
    listing["recordings"][0]["command"] = f"touch {ran}"
    (found.path / "recordings.json").write_text(json.dumps(listing))
    command("export", found.path, "numpy", "--run-commands")
    assert not ran.exists()
    assert ctm(command("export", stored.path, "ctm", "--run-commands"))[0][0] == "007-0"
    assert ran.exists()


def test_warped_audio_keeps_most_of_the_gain_on_hillenbrands_women(command, run, test_data, tmp_path):
    women = ",".join(f"w{number:02}" for number in range(1, 9))
    corpus = ["corpus=hillenbrand", f"corpus.root={test_data / 'corpora' / 'hillenbrand'}"]
    stored = run(*corpus, f"corpus.test.speakers=[{women}]", "methods=[none,ls-ml]", "jobs=1")
    out, said = command("export", stored.path, "audio").path, stored.table("hypotheses", "none")
    said.assign(audio=f"{out}/audio/" + said["utterance"] + ".wav").to_csv(tmp_path / "warped.csv", index=False)
    heard = command("estimate", stored.path, tmp_path / "warped.csv", "--method", "none").table("hypotheses")
    pairs = zip(said["reference"].str.split(), heard["hypothesis"].str.split(), strict=True)
    errors, before = sum(count_errors(*pair).errors for pair in pairs), stored.results["errors"]
    assert before["none"] - errors > 0.8 * (before["none"] - before["ls-ml"]) > 15

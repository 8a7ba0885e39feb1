"""Whatever a file holds, a reader gives a result or an error of our own."""

import json
import zipfile
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asrnorm.corpus.archives import unpack
from asrnorm.corpus.audio.samples import read_audio
from asrnorm.corpus.audio.survey import survey
from asrnorm.corpus.checks import check_corpus
from asrnorm.corpus.data import Utterance
from asrnorm.corpus.recipes.manifest import read_manifest
from asrnorm.corpus.recipes.tidigits import read_ages
from asrnorm.corpus.resonances import read_resonances
from asrnorm.corpus.text.glm import read_glm
from asrnorm.corpus.text.lexicon import read_lexicon
from asrnorm.corpus.text.stm import read_stm
from asrnorm.corpus.text.table import read_table
from asrnorm.corpus.text.textgrid import read_textgrid
from asrnorm.errors import InputError
from tests.corpus.audio.test_formats import contained
from tests.corpus.discs import encoded
from tests.corpus.recipes.test_folder import textgrid
from tests.corpus.recipes.test_manifest import workbook
from tests.corpus.shortening import ULAW, shortened
from tests.corpus.test_download import tarred, zipped

SIGNS = [*",,,\t\n\n\"'#/\\ .|(){}[]<>@%-;", "=>", "__", "é", "x" * 300]
PIECES = st.sampled_from([*SIGNS, "a.wav", "train", "1", "-1", "1e99", "AH1", "(2)", "sox ", "(011c0201)"])
TEXT = st.lists(PIECES, max_size=25).map("".join)
JSON = st.recursive(
    st.none() | st.integers() | st.floats() | st.sampled_from(["", "a\0", "\ud800", 10**400]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.just("age"), inner),
    max_leaves=3,
)
SAMPLES = (3000 * np.sin(np.arange(1200) / 5)).astype(np.int16).reshape(-1, 2)


def damaged(content):
    """Any bytes, and the content with some of its bytes replaced, with text put in, or cut off."""
    content = content.encode() if isinstance(content, str) else content
    places = st.integers(0, len(content) - 1)

    def replaced(changes):
        return bytes(changes.get(index, byte) for index, byte in enumerate(content))

    return st.one_of(
        st.binary(),
        st.dictionaries(places, st.integers(0, 255), min_size=1, max_size=4).map(replaced),
        st.builds(lambda at, text: content[:at] + text.encode() + content[at:], places, TEXT),
        places.map(lambda at: content[:at]),
    )


def holds_for(strategy, attempt, *, examples=60):
    @settings(max_examples=examples)
    @given(strategy)
    def check(content):
        with suppress(InputError):
            attempt(content)

    check()


FILES = {
    "lexicon": (read_lexicon, "a AH1 B\n"),
    "manifest": (read_manifest, "audio,text,split,age,start,end,channel\na.wav,no,train,7,0,1,1\n"),
    "lexicon with columns": (read_lexicon, 'word,prob,phones,note\n"a",0.5,AH1 B,x\n'),
    "HTK's lexicon": (read_lexicon, "\\101 [A] 0.5 a b sp\nb [] sil\n"),
    "tabs": (read_manifest, 'path\tsentence\tage\na.wav\t"no\t7;02.15\n'),
    "JSON lines": (read_manifest, '{"audio_filepath": "a.wav", "text": "no", "offset": 1, "duration": 2}\n'),
    "textgrid": (read_textgrid, textgrid({"a": [(0, 1, "no")]}, short=True)),
    "table": (read_table, "a b\n"),
    "resonances": (read_resonances, "speaker,sg2\np,1400\n"),
    "ages": (read_ages, "AA M 30\n"),
    "glm": (lambda path: read_glm(path).hypothesis(("a", "b")), "[A] => [{B / C}] / [ ] __ [ ]\n"),
    "stm": (lambda path: read_stm(path, faults=[]), "r A p 0 1 <O,F> (A) { B / @ } C\n"),
}


@pytest.mark.parametrize(("read", "sample"), FILES.values(), ids=FILES)
def test_a_text_file(write, read, sample):
    def attempt(content):
        path = write("input", content)
        try:
            read(path)
        except InputError as error:
            assert str(path) in str(error)

    assert read(write("input", sample))
    holds_for(damaged(sample) | TEXT.map(str.encode), attempt)


RECORDING = {"id": "r", "sources": [{"type": "file", "channels": [0], "source": "a.wav"}]}
SUPERVISION = {"id": "1", "recording_id": "r", "start": 0, "duration": 0.2, "channel": 0, "text": "no", "speaker": "p"}
SUPERVISIONS = "".join(json.dumps(SUPERVISION | {"id": name, "speaker": name}) + "\n" for name in "23")
TREES = {
    "kaldi": {
        "wav.scp": "r sox a.wav -t wav - |\n",
        "segments": "1 r 0 0.2\n2 r 0.2 -1 0\n",
        "text": "1 no\n2 no\n",
        "utt2spk": "1 p\n2 q\n",
        "spk2age": "p 7\n",
    },
    "lhotse": {"recordings.jsonl": json.dumps(RECORDING), "supervisions.jsonl": SUPERVISIONS},
    "wsj": {
        "train/tr_s_wv1.ndx": "11_1_1:wsj0/si_tr_s/011/011c0201.wv1\n",
        "nvp/si_et_05.ndx": "11_1_1:wsj0/si_tr_s/011/011c0202\n",
        "011c0200.dot": "[tap] No\\. (011c0201)\nno (011c0202)\n",
        "spkrinfo.txt": "011 F\n",
    },
    "commonvoice": {
        "validated.tsv": "client_id\tpath\tsentence\tage\np\ta.wav\tNo.\tteens\nq\tb.wav\tNo [/] no\n",
    },
    "folder": {"a.lab": "0 1000 no\n", "b.TextGrid": textgrid({"q": [(0, 0.4, "no")]})},
    "an4": {
        "etc/an4.dic": "NO N OW\n",
        "etc/an4_train.transcription": "<s> NO </s> (an1-mabc-b)\n",
        "etc/an4_test.transcription": "NO (an1-fabc-b)\n",
    },
    "librispeech": {
        "train-clean-5/1/7/1-7.trans.txt": "1-7-0 NO\n",
        "dev-clean-2/2/7/2-7.trans.txt": "2-7-0 NO\n",
        "SPEAKERS.TXT": "1 | F | train-clean-5\n",
    },
}


def whole(corpus):
    """The ids of a corpus that was accepted, which must have all that a run looks up."""
    assert corpus.train and corpus.test
    assert all(u.id in corpus.transcripts and u.speaker in corpus.speakers for u in corpus.utterances)
    assert all(problem.message for problem in check_corpus(corpus))
    return {u.id for u in corpus.utterances}


@pytest.mark.parametrize("name", TREES)
def test_a_corpus_with_one_damaged_file(load, write, record, name):
    record("tree/b.wav")
    root, lexicon = record("tree/a.wav").parent, write("lexicon", "no N OW")

    def attempt(changed):
        for file, content in (TREES[name] | changed).items():
            write(f"tree/{file}", content)
        return whole(load(name, root=root, lexicon=lexicon))

    assert len(attempt({})) == 2
    changes = (st.fixed_dictionaries({file: damaged(content)}) for file, content in TREES[name].items())
    holds_for(st.one_of(*changes), attempt)


def test_any_value_in_a_lhotse_entry(load, write, record):
    root = record("a.wav").parent

    def attempt(change):
        key, value = change
        recording = {"id": "r", "sources": [RECORDING["sources"][0] | {key: value}]}
        write("recordings.jsonl", json.dumps(recording))
        write("supervisions.jsonl", SUPERVISIONS + json.dumps(SUPERVISION | {key: value}))
        return whole(load("lhotse", root=root))

    assert attempt(("gender", "f")) == {"1", "2", "3"}
    keys = st.sampled_from([*SUPERVISION, "gender", "custom", "type", "channels", "source"])
    holds_for(st.tuples(keys, JSON), attempt, examples=100)


AUDIO = {
    "shorten": shortened(SAMPLES, version=1),
    "shorten µ-law": shortened(SAMPLES // 30, kind=ULAW, shift=1),
    "sphere": encoded(SAMPLES[:50], format="NIST"),
    "wav": encoded(SAMPLES[:10], format="WAV", subtype="FLOAT"),
    "flac": encoded(SAMPLES, format="FLAC"),
    "mp3": encoded(SAMPLES, format="MP3"),
    "m4a": contained(SAMPLES / 32768, 8000, "ipod", "aac"),
    "webm": contained(SAMPLES / 32768, 8000, "webm", "libopus"),
}


@pytest.mark.parametrize("content", AUDIO.values(), ids=AUDIO)
def test_audio(write, content):
    def attempt(content):
        utterance = Utterance("u", "s", write("a", content))
        survey(utterance)
        assert np.abs(read_audio(utterance, sample_rate=8000)).max() <= 1

    attempt(content)
    holds_for(damaged(content), attempt)


def test_a_workbook(write, tmp_path):
    book = workbook(tmp_path / "a.xlsx", list=[["audio", "text"], ["a.wav", 1.5]])
    with zipfile.ZipFile(book) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}

    def attempt(sheet):
        return read_manifest(write("b.xlsx", zipped(members | {"xl/worksheets/sheet2.xml": sheet}))).transcripts

    assert attempt(members["xl/worksheets/sheet2.xml"]) == {"a": "1.5"}
    holds_for(damaged(members["xl/worksheets/sheet2.xml"]), attempt, examples=30)


@pytest.mark.parametrize(("name", "pack"), [("a.zip", zipped), ("a.tar.gz", tarred)])
def test_an_archive(write, tmp_path, name, pack):
    def attempt(content):
        assert unpack(write(name, content), data_dir=tmp_path).is_relative_to(tmp_path)

    content = pack({"folder/file": b"content"})
    assert (unpack(write(name, content), data_dir=tmp_path) / "folder/file").read_bytes() == b"content"
    holds_for(damaged(content), attempt, examples=50)

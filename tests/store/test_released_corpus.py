"""A run of release 0.1.0 finds its audio again, though its corpus is now read otherwise."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import soundfile

from asrnorm.corpus.settings import CorpusSettings, Selection
from asrnorm.errors import InputError
from asrnorm.store.run import StoredRun
from asrnorm.store.source_audio import Whereabouts, source_utterances

MANIFEST = """audio\ttext\tsplit\tage\tutt_id\ttalker
0.wav\tG. [noise] th- l'an\ttrain\t400\tw\tp
1.wav\t&=coughs İyi 你好。 "\ttest\t86\tx\tq
2.wav\t"Open\ttest\t86\ty\tq
3.wav\tand closed"\ttest\t86\tz\tq
"""
FINGERPRINT = "571d999c3cfd52aed1e29fd8312129bce40b18b3041ba585d50fba5f9a69da01"  # what that release gave


@pytest.fixture
def run(tmp_path):
    for number in range(4):
        soundfile.write(tmp_path / f"{number}.wav", np.arange(800, dtype=np.int16) * number, 8000)
    (tmp_path / "list.tsv").write_text(MANIFEST, encoding="utf-8")
    stored = StoredRun.open(Path(__file__).parent / "released" / "2f12495")
    corpus = CorpusSettings("manifest", tmp_path / "list.tsv", lexicon=tmp_path / "gone.dict")
    return replace(stored, settings=replace(stored.settings, corpus=corpus, cache=tmp_path), fingerprint=FINGERPRINT)


def test_its_own_utterances_are_found_and_verified(run, tmp_path):
    assert run.released and run.verifiable
    found = source_utterances(run, Whereabouts(), pytest.fail)
    assert [(each.id, each.speaker) for each in found] == [("1", "1"), ("2", "2")]
    soundfile.write(tmp_path / "1.wav", np.zeros(800), 8000)
    with pytest.raises(InputError, match="is not the one that"):
        source_utterances(run, Whereabouts(), pytest.fail)


def test_a_corpus_that_cannot_be_verified_is_said_to_be(run):
    said = []
    assert len(source_utterances(replace(run, fingerprint="", verifiable=False), Whereabouts(), said.append)) == 2
    assert "cannot be verified" in said[0]


def test_an_age_that_is_now_refused_selects_as_it_did(run, tmp_path):
    sources = [{"type": "file", "channels": [0], "source": "1.wav"}]
    cut = {"start": 0, "recording": {"id": "r", "sources": sources}}
    cut["supervisions"] = [
        {"id": name, "start": 0, "duration": 0.1, "text": "no", "custom": {"age": age}}
        for name, age in (("child", 7), ("adult", 400))
    ]
    (tmp_path / "cuts.jsonl").write_text(json.dumps(cut))
    corpus = CorpusSettings("lhotse", tmp_path / "cuts.jsonl", test=Selection(group="adults"))
    run = replace(run, settings=replace(run.settings, corpus=corpus), verifiable=False)
    assert [each.id for each in source_utterances(run, Whereabouts(), print)] == ["adult"]

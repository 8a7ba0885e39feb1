"""The free corpora: the real ones against their published sizes, and generated miniatures."""

import re

import pytest

from asrnorm.cli import main
from asrnorm.corpus import recipes
from asrnorm.corpus.checks import check_corpus
from asrnorm.corpus.data import Speaker
from asrnorm.corpus.selection import speakers_of
from asrnorm.corpus.sizes import describe
from asrnorm.errors import InputError
from tests.corpus.conftest import CONFIGS


def sizes(corpus):
    return [(row.speakers, row.utterances, row.words) for row in describe(corpus)]


def test_hillenbrand(load, test_data):
    root = test_data / "corpora/hillenbrand"
    corpus = load("hillenbrand", root=root)
    assert sizes(corpus) == [(45, 540, 540), (48, 576, 576), (46, 552, 552)]
    assert (corpus.transcripts["b01ei"], corpus.transcripts["w01uw"]) == (("hayed",), ("who'd",))
    assert len(set(corpus.lexicon.values())) == len(corpus.language.words) == 12
    assert check_corpus(corpus) == ()
    assert len(speakers_of(load("hillenbrand", "test.group=girls", root=root).test)) == 19


def test_an4(load, test_data):
    corpus = load("an4", root=test_data / "corpora/an4")
    train, dev, test = sizes(corpus)
    assert (train[:2], dev[0], test) == ((74, 948), 11, (10, 130, 773))
    assert set(corpus.dev) < set(corpus.train)
    assert corpus.speakers["fash"] == Speaker("fash", "f", group="women")
    assert corpus.transcripts["an251-fash-b"] == ("yes",)
    assert corpus.language.path.name == "an4.lm"
    [problem] = check_corpus(corpus)
    assert problem.message.startswith("The language model lacks 2 of the 773 words spoken in test")


def test_the_speechocean_sample(load, test_data):
    corpus = load("speechocean", root=test_data / "corpora/speechocean762-sample")
    assert corpus.speakers["0003"].group == "children"
    assert corpus.language.closed
    assert len(corpus.language.sentences) == 18
    assert corpus.lexicon["two"] == (("T", "UW"),)
    assert check_corpus(corpus) == ()


@pytest.fixture
def speechocean(write, tmp_path):
    halves = {
        "train": {"man1": ("m", 20), "woman1": ("f", 30), "counter1": ("m", 6), "reader": ("f", 12)},
        "test": {"man2": ("m", 18), "counter2": ("f", 7)},
    }
    for half, people in halves.items():
        texts = {f"{name}-a": "ONE CAT" for name in people}
        texts |= {f"{name}-b": "ONE TWO" for name in people if name.startswith("counter")}
        tables = {
            "text": texts,
            "wav.scp": {name: f"WAVE/{name}.WAV" for name in texts},
            "utt2spk": {name: name[:-2] for name in texts},
            "spk2gender": {name: gender for name, (gender, _) in people.items()},
            "spk2age": {name: age for name, (_, age) in people.items()},
        }
        for name, table in tables.items():
            write(f"top/{half}/{name}", "".join(f"{key}\t{value}\n" for key, value in table.items()))
    write("top/resource/lexicon.txt", "ONE\tW AH0 N\n")
    return tmp_path


def test_speechocean_digits(load, speechocean):
    corpus = load("speechocean-digits", root=speechocean)
    assert speakers_of(corpus.train) == ["man1", "man2"]
    assert [utterance.id for utterance in corpus.test] == ["counter1-b", "counter2-b"]
    assert (corpus.dev, corpus.folds) == ((), ({"counter1"}, {"counter2"}))
    assert (corpus.language.kind, len(corpus.language.words)) == ("loop", 10)
    girls = load("speechocean-digits", "test.gender=f", "grammar=one-word", root=speechocean)
    assert girls.folds == ()
    assert (girls.language.kind, girls.language.words) == ("one-word", corpus.language.words)


def test_speechocean_sentences(load, speechocean):
    corpus = load("speechocean", root=speechocean)
    splits = [speakers_of(split) for split in (corpus.train, corpus.dev, corpus.test)]
    assert splits == [["man1", "woman1"], ["reader"], ["counter2"]]
    assert speakers_of(load("speechocean", "test.group=adults", root=speechocean).test) == ["man2"]
    assert not load("speechocean", "grammar=ngram", root=speechocean).language.closed


def test_an_utterance_without_a_transcript_is_not_dropped(load, speechocean, write):
    write("top/test/text", "man2-a ONE\n")
    with pytest.raises(InputError, match="text: has no line for counter2-a"):
        load("speechocean", root=speechocean)


@pytest.fixture
def librispeech(write, record, tmp_path):
    parts = {"train-clean-5": (19, 26, 32), "dev-clean-2": (84,), "test-other": (90,)}
    for part, speakers in parts.items():
        for speaker in speakers:
            chapter = f"LibriSpeech/{part}/{speaker}/7/{speaker}-7"
            write(f"{chapter}.trans.txt", f"{speaker}-7-0000 IT'S A CAT\n")
            record(f"{chapter}-0000.flac")
    write("LibriSpeech/SPEAKERS.TXT", ";ID |SEX| SUBSET\n19 | F | x | 25.1 | A\n26 | M | x | 25.0 | |B|C\n")
    return {"root": tmp_path, "lexicon": write("lexicon", "it's IH1 T S\na AH0\ncat K AE1 T\n")}


def test_librispeech(load, librispeech):
    corpus = load("librispeech", **librispeech)
    assert sizes(corpus) == [(3, 3, 9), (1, 1, 3), (1, 1, 3)]
    assert [corpus.speakers[name].group for name in ("19", "26", "32")] == ["women", "men", "adults"]
    assert corpus.language.sentences == (("it's", "a", "cat"),) * 3
    assert check_corpus(corpus) == ()


def test_other_parts_of_librispeech(load, librispeech):
    corpus = load("librispeech", "test.part=[dev-clean-2,test-other]", "train.speakers=19", **librispeech)
    assert (speakers_of(corpus.train), speakers_of(corpus.test)) == (["19"], ["84", "90"])
    with pytest.raises(InputError, match=r"no part test-clean.*dev-clean-2, test-other, train-clean-5"):
        load("librispeech", "test.part=test-clean", **librispeech)
    with pytest.raises(InputError, match="test-clean is not one that is downloaded"):
        load("librispeech", "train.part=test-clean", "test.part=test-other")


YESNO = """
from asrnorm.corpus.data import Speaker, Utterance
from asrnorm.corpus.source import Source

def read(request):
    paths = sorted(request.folder().glob("*/*.wav"))
    parts = {part: tuple(Utterance(p.stem, part, p) for p in paths if p.parent.name == part) for part in request.parts}
    return Source({part: Speaker(part) for part in parts}, parts, {path.stem: path.stem for path in paths})
"""


def test_a_new_corpus_needs_only_its_recipe_and_its_config(write, record, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(recipes, "__path__", [*recipes.__path__, str(write("code/yes_no.py", YESNO).parent)])
    write("configs/corpus/yes-no.yaml", "name: yes-no")
    for name in ("train/yes", "train/no", "test/Yes"):
        record(f"audio/{name}.wav")
    task = ["corpus=yes-no", f"corpus.root={tmp_path}/audio", f"cache={tmp_path}/cache"]
    assert main(["check", *task, "--config-dir", str(tmp_path / "configs")]) == 0
    assert re.search(r"train +1 +2 +2 .*test +1 +1 +1 ", capsys.readouterr().out, re.DOTALL)


@pytest.mark.parametrize("setting", ["name=timit", "train_name=wavscp", "name=..download"])
def test_an_unknown_name_is_refused_with_the_known_ones(load, setting):
    with pytest.raises(InputError, match=f"corpus.{setting}: there is no such corpus") as refusal:
        load("manifest", setting)
    offered = str(refusal.value).partition("Choose from ")[2].rstrip(".").split(", ")
    assert sorted(offered) == sorted(path.stem for path in CONFIGS.glob("*.yaml"))

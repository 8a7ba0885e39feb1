import re
from dataclasses import replace

import pytest

from asrnorm.corpus.checks import check_corpus
from asrnorm.corpus.data import Language
from asrnorm.errors import InputError


@pytest.fixture
def manifest(write):
    def manifest(first="no", test="maybe"):
        rows = f"a.wav,{first},p,train\nb.wav,on,p,train\nc.wav,{test},q,test\n"
        return write("list.csv", "audio,text,speaker,split\n" + rows)

    return manifest


def test_one_word_transcripts_give_a_choice_of_spelt_words(load, manifest):
    corpus = load("manifest", root=manifest())
    assert corpus.language == Language("one-word", words=("no", "on"))
    assert corpus.lexicon == {"no": (("n", "o"),), "on": (("o", "n"),)}
    assert corpus.spelt
    assert corpus.dev == ()
    assert "spelt by their letters" in corpus.notes[0]
    assert "one of the training words" in corpus.notes[1]


def test_sentences_give_an_ngram(load, manifest):
    corpus = load("manifest", root=manifest("no [cough] n- no"))
    assert corpus.language == Language("ngram", sentences=(("no", "no"), ("on",)))
    assert set(corpus.lexicon) == {"no", "on"}
    assert "n-gram of the training text" in corpus.notes[1]


def test_the_users_grammar_lexicon_and_language_model(load, manifest, write):
    corpus = load("manifest", "grammar=loop", root=manifest(), lexicon=write("lexicon", "NO N OW1"))
    assert corpus.language == Language("loop", words=("no", "on"))
    assert (corpus.lexicon, corpus.spelt, corpus.notes) == ({"no": (("N", "OW"),)}, False, ())
    arpa = write("model.arpa", "")
    assert load("manifest", "grammar=loop", root=manifest(), lm=arpa).language == Language("arpa", path=arpa)


@pytest.mark.parametrize("grammar", ["null", "one-word", "loop", "ngram"])
def test_test_transcripts_change_nothing_else(load, manifest, grammar):
    one, other = (load("manifest", f"grammar={grammar}", root=manifest(test=t)) for t in ("no", "quite new words"))
    assert one.transcripts != other.transcripts
    assert replace(one, transcripts={}, written={}) == replace(other, transcripts={}, written={})


@pytest.mark.parametrize(
    "name",
    ["hillenbrand", "an4", "speechocean", "librispeech", "tidigits", "wsj", "kaldi", "lhotse", "commonvoice", "folder"],
)
def test_a_wrong_root_is_named(load, tmp_path, name):
    with pytest.raises(InputError, match=r"corpus\.root: .*absent does not exist"):
        load(name, root=tmp_path / "absent")
    with pytest.raises(InputError, match=r"corpus\.root: .* holds no "):
        load(name, root=tmp_path)


def test_settings_that_cannot_work(load, manifest, tmp_path):
    with pytest.raises(InputError, match="needs a table"):
        load("manifest")
    with pytest.raises(InputError, match="corpus=manifest"):
        load("synthetic", root=manifest())
    with pytest.raises(InputError, match=r"corpus\.lm: there is no file .*absent"):
        load("manifest", root=manifest(), lm=tmp_path / "absent")


def test_the_synthetic_corpus(load, cache):
    corpus = load("synthetic", data_dir=cache / "corpora")
    groups = [{corpus.speakers[u.speaker].group for u in split} for split in (corpus.train, corpus.dev, corpus.test)]
    assert groups == [{"men"}, {"women"}, {"children"}]
    assert corpus.synthetic
    assert "synthetic" in corpus.notes[0]
    assert corpus.language.kind == "loop"
    assert check_corpus(corpus) == ()


def test_the_code_page_serves_the_manifest_and_the_lexicon(load, write):
    root = write("list.csv", "audio;text;split\na.wav;да;train\nb.wav;да;test".encode("cp1251"))
    corpus = load("manifest", "encoding=cp1251", root=root, lexicon=write("lexicon", "ДА д а".encode("cp1251")))
    assert (corpus.transcripts["a"], corpus.lexicon) == (("да",), {"да": (("д", "а"),)})
    for name in ("cp0", "rot13", "utf-16", "unicode_escape"):
        with pytest.raises(ValueError, match="is not a code page"):
            load("manifest", f"encoding={name}", root=root)


def test_unreadable_training_audio_is_skipped_only_on_request_and_listed(load, manifest, record):
    record("b.wav")
    errors = [problem.message for problem in check_corpus(load("manifest", root=manifest()))]
    assert ["skip_unreadable" in error for error in errors[:2]] == [True, False]
    corpus = load("manifest", "skip_unreadable=true", root=manifest())
    assert [u.id for u in corpus.train] == ["b"]
    assert corpus.language.words == ("on",)
    assert re.match(r"Training skips 1 unreadable utterance of 2:\n  a: .*list.csv:2: .*a.wav cannot", corpus.notes[0])
    [error] = [problem.message for problem in check_corpus(corpus) if problem.severity == "error"]
    assert "c.wav cannot be opened" in error


def test_another_corpus_trains(load, manifest, write):
    other = write("other.csv", "audio,text,speaker,gender\nx.wav,up,m1,m\ny.wav,down,f1,f\n")
    corpus = load("manifest", "train.gender=f", root=manifest(), train_root=other)
    assert ([u.id for u in corpus.train], [u.id for u in corpus.test]) == (["y"], ["c"])
    assert corpus.language.words == ("down",)
    corpus = load("manifest", root=other, train_root=manifest())
    assert ([u.id for u in corpus.train], [u.id for u in corpus.test]) == (["a", "b"], ["x", "y"])
    with pytest.raises(InputError, match=r"corpus\.train_root: .* holds no wav.scp"):
        load("manifest", "train_name=kaldi", root=other, train_root=other.parent)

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
    corpus = load("manifest", root=manifest("no [cough] no"))
    assert corpus.language == Language("ngram", sentences=(("no", "[cough]", "no"), ("on",)))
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
    assert replace(one, transcripts={}) == replace(other, transcripts={})


@pytest.mark.parametrize("name", ["hillenbrand", "an4", "speechocean", "librispeech"])
def test_a_wrong_root_is_named(load, tmp_path, name):
    with pytest.raises(InputError, match=r"corpus\.root: .*absent does not exist"):
        load(name, root=tmp_path / "absent")
    with pytest.raises(InputError, match=r"corpus\.root: .* holds no "):
        load(name, root=tmp_path)


def test_settings_that_cannot_work(load, manifest, tmp_path):
    with pytest.raises(InputError, match="needs a CSV file"):
        load("manifest")
    with pytest.raises(InputError, match="corpus=manifest"):
        load("synthetic", root=manifest())
    with pytest.raises(InputError, match=r"corpus\.lm: there is no file .*absent"):
        load("manifest", root=manifest(), lm=tmp_path / "absent")


def test_the_synthetic_corpus(load):
    corpus = load("synthetic")
    groups = [{corpus.speakers[u.speaker].group for u in split} for split in (corpus.train, corpus.dev, corpus.test)]
    assert groups == [{"men"}, {"women"}, {"children"}]
    assert corpus.synthetic
    assert "synthetic" in corpus.notes[0]
    assert corpus.language.kind == "loop"
    assert check_corpus(corpus) == ()

import io
import re
import sys
from dataclasses import replace

import pytest

from asrnorm.cli import main
from asrnorm.corpus.checks import check_corpus
from asrnorm.corpus.data import Utterance
from asrnorm.corpus.fingerprint import fingerprint
from asrnorm.corpus.sizes import SplitSize, commonest_rate, describe


@pytest.fixture
def corpus_of(load, write, record):
    record("a.wav", seconds=1)
    record("b.wav", seconds=2, rate=16000)
    lexicon = write("lexicon", "yes Y EH S\nno N OW\n")

    def corpus_of(*rows, lexicon=lexicon):
        text = "\n".join(("id,audio,text,speaker,split,end", *rows))
        return load("manifest", root=write("list.csv", text), lexicon=lexicon)

    return corpus_of


def assert_problems(corpus, *patterns):
    problems = [f"{problem.severity}: {problem.message}" for problem in check_corpus(corpus)]
    assert len(problems) == len(patterns), problems
    for problem, pattern in zip(problems, patterns, strict=True):
        assert re.match(pattern, problem), problem


def test_all_problems_at_once(corpus_of, write, record):
    write("text.wav", "not audio")
    record("empty.wav", seconds=0)
    corpus = corpus_of(
        "1,absent.wav,yes,p,train",
        "2,text.wav,yes,p,train",
        "3,empty.wav,yes,p,train",
        "4,a.wav,yes,p,train,5",
        "4,a.wav,yes,p,train",
        "5,a.wav,yes um,p,train",
        "6,a.wav,,p,train",
        "7,b.wav,no perhaps yes,p,test",
    )
    assert_problems(
        corpus,
        "error: .*list.csv:2: .*absent.wav cannot be opened",
        "error: .*list.csv:3: .*text.wav is not readable",
        "error: .*list.csv:4: .*empty.wav holds no samples",
        "error: .*list.csv:5: .*past its end",
        "error: .*list.csv:6: the id 4 is also that of .*list.csv:5",
        "warning: No words.*list.csv:8",
        "warning: The lexicon lacks 1 of the 7 words .* noise: um .*list.csv:7",
        "warning: The lexicon lacks 1 of the 3 words .* errors: perhaps .*list.csv:9",
        "warning: The language model lacks 1 of the 3 words .* errors: no ",
        "warning: 67% of the test words cannot be recognised",
        "warning: .*list.csv:9: train and test share 1 speaker.*: p",
    )
    assert describe(corpus)[0].hours == pytest.approx(3 / 3600)


def test_an_unsuitable_lexicon_and_a_test_without_words_are_errors(corpus_of):
    assert_problems(
        corpus_of("1,a.wav,oui non yes non,p,train", "2,b.wav,,q,test"),
        "error: The test split has no words",
        "error: The lexicon lacks 3 of the 4 words spoken in train: non, oui",
    )


def test_without_a_lexicon_the_training_text_is_what_lacks_a_word(corpus_of):
    corpus = corpus_of("1,a.wav,oui,p,train", "2,b.wav,non,q,test", lexicon=None)
    assert_problems(corpus, "warning: The training text lacks 1 of the 1 word .*: non", "warning: 100% of the test")


def test_sizes_and_rates(corpus_of):
    corpus = corpus_of("1,a.wav,yes no,p,train", "2,b.wav,no,q,train,0.5", "3,b.wav,no,r,test")
    assert describe(corpus) == (
        SplitSize("train", 2, 2, 3, 2, 1.5 / 3600, (8000, 16000)),
        SplitSize("dev", 0, 0, 0, 0, 0, ()),
        SplitSize("test", 1, 1, 1, 1, 2 / 3600, (16000,)),
    )
    assert commonest_rate(corpus.train) == 8000
    assert commonest_rate(corpus.train + corpus.test) == 16000


def test_the_fingerprint_follows_the_content_and_not_the_place(record):
    utterance, words = Utterance("u", "p", record("a.wav")), {"u": ("yes", "no"), "v": ("yes", "no")}
    original = fingerprint([utterance], words)
    assert fingerprint([replace(utterance, path=record("moved/b.wav"), origin="x:1")], words) == original

    changes = {"id": "v", "speaker": "q", "start_s": 0.01, "end_s": 0.05, "channel": 1}
    others = {fingerprint([replace(utterance, **{key: value})], words) for key, value in changes.items()}
    others.add(fingerprint([utterance], {"u": ("yesno",)}))
    record("a.wav", seconds=0.2)
    others.add(fingerprint([utterance], words))
    assert len(others - {original}) == 7


def test_the_command_lists_an_empty_split_and_faulty_lines_with_the_rest(write, tmp_path, monkeypatch):
    root = write("list.csv", "audio,text,split\nabsent.wav,no,train\na.wav,no,très")
    lexicon = write("lexicon", "no N OW\nyes\nmaybe")
    monkeypatch.setattr(sys, "stdout", terminal := io.TextIOWrapper(io.BytesIO(), encoding="ascii"))
    assert (
        main(["check", "corpus=manifest", f"corpus.root={root}", f"corpus.lexicon={lexicon}", f"cache={tmp_path}"]) == 2
    )
    terminal.seek(0)
    said = terminal.read()
    for problem in ("list.csv:3: the split is 'tr", "no utterance to test on", "lexicon:2", "lexicon:3", "absent.wav"):
        assert re.search(f"error: .*{problem}", said), said


def test_every_unknown_word_has_its_place(corpus_of):
    corpus = corpus_of("1,b.wav,no no no um,p,train", "2,b.wav,no er um,p,train", "3,b.wav,no,q,test,1")
    [problem] = check_corpus(corpus)
    assert [place.rpartition("list.csv:")[2] for place in problem.places] == ["2: um, 2 times", "3: er, 1 time"]


def test_test_words_that_an_arpa_file_lacks(load, write, corpus_of):
    corpus_of("1,a.wav,yes no,p,train", "2,b.wav,No [cough] no yes,q,test")
    lm = write("lm", "\\data\\\nngram 1=3\n\n\\1-grams:\n-1 <s>\n-1 </s>\n-1 YES\n\n\\end\\\n")
    for lexicon in (None, lm.with_name("lexicon")):
        corpus = load("manifest", root=lm.with_name("list.csv"), lm=lm, lexicon=lexicon)
        assert_problems(corpus, "warning: The language model lacks 2 of the 3 words .*: no ", "warning: 67% of the")


def test_what_makes_a_rate_meaningless(corpus_of):
    assert_problems(
        corpus_of("1,a.wav,yes,p,train", "2,a.wav,yes yes,q,test"),
        "warning: The grammar allows one word.*list.csv:3",
        "warning: Test audio that is also trained on.*list.csv:3 has the audio of .*list.csv:2",
    )
    assert_problems(
        corpus_of("1,a.wav,yes,p,train", "2,b.wav,[noise] ye-,q,test"), "error: The test split has no words"
    )

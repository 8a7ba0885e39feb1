from dataclasses import replace

from asrnorm.cli import main
from asrnorm.corpus.alone import each_alone
from asrnorm.corpus.checks import check_corpus

ROWS = """id,audio,text,speaker,split,age
1,a.wav,no,p,train,30
2,a.wav,no,q,dev,31
3,a.wav,no,r,test,7
p,a.wav,no,r,test,7
5,a.wav,no,p,test,30
"""


def test_each_utterance_is_a_speaker_with_its_persons_traits(load, write, record):
    record("a.wav")
    root = write("list.csv", ROWS)
    together, alone = load("manifest", root=root), load("manifest", "utterances_alone=true", root=root)
    assert together.person_of == {}
    assert (alone.train, alone.transcripts) == (together.train, together.transcripts)
    assert alone.person_of == {"2": "q", "3": "r", "p'": "r", "5": "p"}
    assert [alone.speakers[u.speaker].age for u in alone.dev + alone.test] == [31, 7, 7, 30]
    assert check_corpus(alone) == check_corpus(together) != ()
    folded = each_alone(replace(together, dev=(), folds=(frozenset("r"), frozenset("p"))))
    assert folded.folds == ({"3", "p'"}, {"5"})


def test_check_names_an_utterance_that_train_and_test_share(write, tmp_path, capsys):
    corpus = ["corpus=manifest", f"corpus.root={write('list.csv', ROWS)}", "corpus.utterances_alone=true"]
    assert main(["check", *corpus, "corpus.test.part=[train,test]", f"cache={tmp_path}"]) == 2
    assert "share 1 utterance, of p." in capsys.readouterr().out

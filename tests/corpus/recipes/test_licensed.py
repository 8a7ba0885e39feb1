"""The licensed corpora, on miniatures of their discs."""

import pytest

from asrnorm.corpus.checks import check_corpus
from asrnorm.corpus.data import Speaker
from asrnorm.corpus.recipes.wsj import dot_words
from asrnorm.corpus.selection import speakers_of
from asrnorm.errors import InputError
from tests.corpus import discs


def errors_of(corpus):
    return [problem.message for problem in check_corpus(corpus) if problem.severity == "error"]


@pytest.mark.parametrize("upper", [False, True])
def test_tidigits_in_either_release(load, write, upper):
    corpus = load("tidigits", root=discs.tidigits(write, upper=upper))
    splits = [speakers_of(split) for split in (corpus.train, corpus.dev, corpus.test)]
    assert splits == [["rm"], ["rb", "rg"], ["eb", "eg"]]
    assert corpus.speakers["eg"] == Speaker("eg", "f", 9, "children")
    assert corpus.transcripts["eb-z1a"] == ("zero", "one")
    assert (corpus.language.kind, len(corpus.language.words)) == ("loop", 11)
    assert errors_of(corpus) == []


def test_tidigits_speakers_with_the_same_letters_stay_apart(load, write):
    for file in ("train/man/aa/oa.wav", "test/boy/aa/oa.wav", "test/boy/ab/ob.wav"):
        root = write(file, "").parents[3]
    corpus = load("tidigits", root=root)
    assert list(corpus.speakers) == ["ab", "test-boy-aa", "train-man-aa"]
    assert set(corpus.transcripts.values()) == {("oh",)}


@pytest.mark.parametrize(("experiment", "trained"), [("wang2009", "1 speaker"), ("arsikere2013", "2 speakers")])
@pytest.mark.report("tables")
def test_each_paper_has_its_split_of_tidigits(run, write, experiment, trained):
    root = discs.tidigits(write)
    folder = run(f"experiment={experiment}", "corpus=tidigits", f"corpus.root={root}", "methods=[none]", "jobs=1")
    assert f"by {trained}" in folder.text("run.json")
    assert set(folder.table("hypotheses")["speaker"]) == {"eb", "eg"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (r"Mr\. O\'Neil of the U\. S\. \,COMMA \"DOUBLE\-QUOTE", """mr. o'neil of the u. s. ,comma "double-quote"""),
        (r"[tap] [<cough] [hum/] one [/hum] [door_slam>] . ~ two \.PERIOD", "[noise] one two .period"),
        (r"<the> *nuclear* !very so: mis(take)- -(mis)take \-\-DASH", "the nuclear very so mis- -take --dash"),
    ],
)
def test_wsjs_transcripts(text, words):
    assert dot_words(text) == tuple(words.split())


def test_wsj(load, write):
    root = discs.wsj(write)
    corpus = load("wsj", root=root, lexicon=discs.lexicon(write))
    assert (speakers_of(corpus.train), speakers_of(corpus.test)) == (["011", "01a", "01b", "01c"], ["440"])
    assert corpus.transcripts["011c0201"] == ("[noise]", "one", "two")
    assert corpus.reference("440c0201") == ("one", "two")
    assert [corpus.speakers[name].group for name in ("011", "01a", "440")] == ["women", "adults", "men"]
    assert corpus.language.path.name == "bcb05cnp.z"
    assert errors_of(corpus) == []
    next(root.rglob("440c0200.dot")).unlink()
    with pytest.raises(InputError, match=r"si_et_05.ndx:2: no 440c0200.dot under .* Add its disc"):
        load("wsj", root=root, lexicon=discs.lexicon(write))


def test_wsjs_lists_are_told_apart_and_get_their_own_bigram(load, write):
    root, lexicon = discs.wsj(write), discs.lexicon(write)
    lexicon.write_text(lexicon.read_text() + "question K W\nmark M AA K\ncomma K AA M\n")
    write("cmudict.vp", ",comma K AA1 M AH0\n")
    dot = next(root.rglob("440c0200.dot"))
    dot.write_text(dot.read_text() + r"One \,COMMA two \?QUESTION\-MARK (440c0205)")
    for name, number in (("vp/si_et_05", 5), ("nvp/si_et_20", 2), ("vp/si_et_20", 5)):
        write(f"wsj/11-13.1/wsj0/doc/indices/test/{name}.ndx", f"11_14_1:wsj0/si_et_05/440/440c020{number}\n")
    for name in ("bcb05cvp", "bcb20onp"):
        write(f"wsj/11-13.1/wsj0/doc/lng_modl/base_lm/{name}.z", "")

    def tested(part):
        corpus = load("wsj", f"test.part={part}", root=root, lexicon=lexicon)
        return corpus, (corpus.test[0].id[-1], corpus.language.path and corpus.language.path.stem)

    assert tested("si_et_05")[1] == tested("nvp/si_et_05")[1] == ("1", "bcb05cnp")
    assert tested("si_et_20")[1] == ("2", "bcb20onp")
    corpus, found = tested("vp/si_et_05")
    assert (found, corpus.reference("440c0205")) == (("5", "bcb05cvp"), ("one", ",comma", "two", "?question-mark"))
    assert corpus.lexicon[",comma"] == (("K", "AA", "M", "AH"),)
    assert corpus.lexicon["?question-mark"] == (("K", "W", "M", "AA", "K"),)
    corpus, found = tested("vp/si_et_20")
    assert found == ("5", None) and "holds no base_lm/bcb20ovp.z" in corpus.notes[0]


def test_switchboard_without_genders_is_named_by_the_checks(load, write):
    paths = {"root": discs.hub5(write), "lexicon": discs.lexicon(write), "train_root": discs.switchboard(write)}
    assert check_corpus(load("hub5", **paths), by_gender=True) == ()
    (paths["train_root"] / "spk2gender").unlink()
    [problem] = check_corpus(load("hub5", **paths), by_gender=True)
    assert "one model will serve all" in problem.message and "spk2gender" in problem.message


def test_hub5(load, write):
    paths = {"root": discs.hub5(write), "lexicon": discs.lexicon(write)}
    with pytest.raises(InputError, match=r"Hub-5 is a test set.*corpus\.train_root"):
        load("hub5", **paths)
    corpus = load("hub5", train_root=discs.switchboard(write), **paths)
    assert (len(corpus.train), len(corpus.test)) == (16, 8)
    last = corpus.test[-1]
    assert (last.speaker, last.path.stem, last.channel, last.start_s, last.end_s) == ("en_4156_B", "en_4156", 2, 6, 8)
    assert corpus.speakers["en_4156_B"].gender == "f"
    assert corpus.as_scored(("two", "[noise]", "zero", "t._v.")) == ("two", "nought", "t", "v")
    assert corpus.reference(last.id) == ("(%hesitation)", "two", "nought", "(t-)")
    assert corpus.transcripts[last.id] == ("[hesitation]", "two", "zero", "t-")
    assert corpus.transcripts["sw02001-A_3"] == ("two", "zero")
    assert check_corpus(corpus) == ()


def test_several_hub5_sets_are_parts(load, write):
    paths = {"root": discs.hub5(write), "lexicon": discs.lexicon(write), "train_root": discs.switchboard(write)}
    write("hub5/eval01.stm", "sw_1 B sw_1_B 0 1 ONE\n")
    with pytest.raises(InputError, match=r"corpus\.test\.part: .*eval01, hub5e00\.english\.000405"):
        load("hub5", **paths)
    corpus = load("hub5", "test.part=eval01", "dev.part=hub5e00.english.000405", **paths)
    assert (len(corpus.dev), [u.id for u in corpus.test]) == (8, ["sw_1-B-000000-000100"])


def test_wsj_runs(run, write):
    folder = run(
        "corpus=wsj",
        f"corpus.root={discs.wsj(write)}",
        f"corpus.lexicon={discs.lexicon(write)}",
        "methods=[none]",
        "jobs=1",
    )
    assert folder.results.loc["none", ["words", "errors"]].tolist() == [8, 0]
